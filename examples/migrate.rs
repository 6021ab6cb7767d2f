//! A service with clients moves over, and no byte changes: `cargo run --example migrate`.

use axum::body::{Body, to_bytes};
use axum::extract::{Path, Request};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::{Failure, Pipeline, Problem};
use tower::ServiceExt;

/// What the clients already read.
#[derive(serde::Serialize)]
struct ErrorJson {
    code: String,
    message: String,
}

#[derive(Debug, thiserror::Error, Problem)]
enum ApiError {
    #[error("User {0} was not found.")]
    #[problem(status = 404, code = "no_user")]
    NoUser(u64),
    #[error("Sign in first.")]
    #[problem(status = 401, code = "signed_out")]
    SignedOut,
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

async fn find(Path(id): Path<u64>) -> Result<&'static str, ApiError> {
    match id {
        0 => Err(ApiError::SignedOut),
        1 => Ok("Mai"),
        2 => Err(std::io::Error::other("disk full").into()),
        _ => Err(ApiError::NoUser(id)),
    }
}

/// The hand-written `match`, which stays until the comparison passes.
fn by_hand(error: ApiError) -> Response {
    let (status, code, message) = match error {
        ApiError::NoUser(_) => (StatusCode::NOT_FOUND, "no_user", error.to_string()),
        ApiError::SignedOut => (StatusCode::UNAUTHORIZED, "signed_out", error.to_string()),
        ApiError::Storage(_) => (StatusCode::INTERNAL_SERVER_ERROR, "internal", "Sorry.".into()),
    };
    (status, Json(ErrorJson { code: code.into(), message })).into_response()
}

fn before() -> Router {
    Router::new().route("/users/{id}", get(async |id| find(id).await.map_err(by_hand)))
}

impl From<&Failure<'_>> for ErrorJson {
    fn from(failure: &Failure<'_>) -> Self {
        Self { code: failure.code().into(), message: failure.message().into() }
    }
}

fn after() -> Router {
    let pipeline = Pipeline::new()
        // `.body::<ErrorJson>()` would give the router's own 404 and 405 a body too.
        .body_with(
            |it| if it.had_no_body() { Reply::empty() } else { Reply::json(ErrorJson::from(it)) },
        )
        .map(On::code("INTERNAL_SERVER_ERROR"), Mapping::new().with_code("internal"))
        .server_error_message("Sorry.")
        .request_id_header(None)
        .built_in_header("cache-control", None)
        .built_in_header("www-authenticate", None);
    Router::new().route("/users/{id}", get(find)).layer(pipeline.layer())
}

async fn sent(app: Router, method: &str, path: &str) -> anyhow::Result<String> {
    let request = Request::builder().method(method).uri(path).body(Body::empty())?;
    let (head, body) = app.oneshot(request).await?.into_parts();
    let body = to_bytes(body, usize::MAX).await?;
    Ok(format!("{} {:?} {}", head.status, head.headers, str::from_utf8(&body)?))
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    for method in ["GET", "HEAD", "POST"] {
        for path in ["/users/0", "/users/1", "/users/2", "/users/3", "/nowhere"] {
            let old = sent(before(), method, path).await?;
            assert_eq!(sent(after(), method, path).await?, old, "{method} {path}");
            println!("unchanged: {method} {path}: {old}");
        }
    }
    Ok(())
}
