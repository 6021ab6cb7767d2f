use std::convert::Infallible;
use std::net::SocketAddr;

use axum::body::Body;
use axum::extract::Path;
use axum::routing::get;
use axum::{Json, Router};
use futures_util::{StreamExt, stream};
use serde_json::json;
use thisproblem::pipeline::Reply;
use thisproblem::{AppError, Pipeline, Problem, Reporter, Response, StoredFailure};

use crate::{Outcome, SECRET};

#[derive(Debug, thiserror::Error, Problem)]
enum Failure {
    #[error("{SECRET}")]
    #[problem(status = 404, message = "No order {0}.")]
    Missing(usize),
    #[error("That coupon has expired.")]
    #[problem(field = "coupon")]
    Expired,
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

async fn handle(Path((case, number)): Path<(String, usize)>) -> Result<String, AppError> {
    match case.as_str() {
        "missing" => Err(Failure::Missing(number))?,
        "invalid" => Err(Failure::Expired)?,
        "storage" => Err(Failure::from(std::io::Error::other(SECRET)))?,
        "panic" => {
            tokio::task::yield_now().await;
            // Unlike `panic!`, this prints nothing.
            std::panic::resume_unwind(Box::new(SECRET))
        }
        "hang" => {
            crate::ledger::arrive(number);
            std::future::pending().await
        }
        _ => Ok(number.to_string()),
    }
}

/// Failures whose bodies someone else writes: a proxy, or the application.
fn others() -> Router {
    type Chunk = Result<&'static str, Infallible>;
    let stalled = || Body::from_stream(stream::iter([Chunk::Ok(SECRET)]).chain(stream::pending()));
    let late = || {
        Body::from_stream(stream::once(tokio::task::yield_now()).map(|()| Chunk::Ok("Too late.")))
    };
    let labelled = |status: u16, label, body: Body| {
        let response = axum::response::Response::builder().status(status);
        response.header("content-type", label).body(body).unwrap_or_default()
    };
    let own = Pipeline::new().body_with(|failure| {
        if failure.instance().is_some_and(|path| path.contains("unwritable")) {
            std::panic::resume_unwind(Box::new(SECRET));
        }
        Reply::json(json!({"status": failure.status().as_u16(), "traceId": failure.trace_id()}))
    });
    let missing = get(async |Path(number)| Failure::Missing(number)).layer(own.layer());
    Router::new()
        .route(
            "/unlabelled/{n}",
            get(async move || labelled(500, "", format!("[db] {SECRET}").into())),
        )
        .route("/stalled/{n}", get(async move || labelled(502, "text/plain", stalled())))
        .route("/late/{n}", get(async move || labelled(409, "text/plain", late())))
        .route("/empty/{n}", get(async move || labelled(500, "application/json", Body::empty())))
        .route("/own/{n}", missing.clone())
        .route("/unwritable/{n}", missing)
}

/// Failures that are not a response in JSON.
fn parts() -> Router {
    let storage = || Failure::from(std::io::Error::other(SECRET));
    let job = async move |request: Reporter| {
        // Not `Pipeline::job`, since the ledger knows an event by its request's id.
        let column = serde_json::to_string(&request.store(storage()))?;
        Err::<(), AppError>(serde_json::from_str::<StoredFailure>(&column)?.into())
    };
    let broken =
        move || stream::once(tokio::task::yield_now()).map(move |()| Err::<&str, _>(storage()));
    Router::new()
        .route("/item/{n}", get(async move |it: Reporter| Json([it.report(storage())])))
        .route("/embedded/{n}", get(async move || Json([Response::<()>::error(storage())])))
        .route("/job/{n}", get(job))
        .route("/page/{n}", get(async move || storage()))
        .route("/interrupted/{n}", get(async move || Body::from_stream(broken())))
}

pub fn start() -> Outcome<SocketAddr> {
    let inner = Router::new()
        .route("/{case}/{number}", get(async |path| Response::from(handle(path).await)));
    let app = Router::new()
        .route("/plain/{case}/{number}", get(handle))
        .nest("/others", others())
        .nest("/parts", parts())
        .nest("/envelope", inner.layer(Pipeline::new().layer()))
        .layer(Pipeline::new().default_language("en").html_pages(true));

    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))?;
    let address = listener.local_addr()?;
    std::thread::spawn(move || runtime.block_on(async { axum::serve(listener, app).await }));
    Ok(address)
}
