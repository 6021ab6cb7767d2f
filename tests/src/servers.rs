//! The same application on each adapter, so that one table of cases holds for all.

use std::cell::Cell;
use std::collections::HashMap;

use actix_web::web;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use bytes::Bytes;
use http::{Request, StatusCode};
use http_body_util::BodyExt;
use thisproblem::extract::{GardeJson, Json, ValidatorJson};
use thisproblem::pipeline::Untouched;
use thisproblem::{AppError, Pipeline, Response, Unauthorized};
use tower::{Layer, ServiceExt};

use crate::answer::Answer;
use crate::errors::{OrderError, SECRET, Unwritable, storage, throttled, two_field_errors};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Server {
    /// The layer is on the router.
    Axum,
    /// The layer is around the router, as around any service.
    Tower,
    Actix,
}

/// A request extension that reaches each server, as if a layer further out had put it there.
#[derive(Clone)]
pub struct User(pub &'static str);

pub const SERVERS: [Server; 3] = [Server::Axum, Server::Tower, Server::Actix];

#[derive(serde::Deserialize, validator::Validate, garde::Validate)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[garde(allow_unvalidated)]
pub struct SignUp {
    #[validate(length(min = 12))]
    #[garde(length(min = 12))]
    pub new_password: String,
    #[serde(default)]
    pub pets: Vec<Pet>,
}

#[derive(serde::Deserialize)]
pub struct Pet {
    pub age: u8,
    pub sort: Option<Sort>,
}

#[derive(Debug, serde::Deserialize)]
pub enum Sort {
    Cat,
    Dog,
}

thread_local! {
    /// What `/fail/planted` fails with.
    pub static PLANTED: Cell<Option<AppError>> = const { Cell::new(None) };
}

async fn fail(case: String) -> Result<&'static str, AppError> {
    match case.as_str() {
        "shipped" => Err(OrderError::Shipped.into()),
        "throttled" => Err(throttled().into()),
        "invalid" => Err(two_field_errors().into()),
        "planted" => Err(PLANTED.take().unwrap()),
        "storage" => Err(storage().into()),
        "signed-out" => Err(Unauthorized::default().into()),
        "other-task" => tokio::spawn(async { Err(OrderError::Shipped.into()) }).await.unwrap(),
        "panic" => panic!("{SECRET}"),
        "late-panic" => {
            tokio::task::yield_now().await;
            panic!("{SECRET}")
        }
        "hang" => std::future::pending().await,
        _ => Ok("fine"),
    }
}

/// `x-set` asks for response headers, and `x-status` for a status, as a handler's tuple would.
fn wishes<'a>(
    headers: impl Iterator<Item = (&'a str, &'a [u8])>,
) -> (Option<u16>, Vec<(String, String)>) {
    let (mut status, mut set) = (None, Vec::new());
    for (name, value) in headers {
        let value = str::from_utf8(value).unwrap_or_default();
        match (name, value.split_once(": ")) {
            ("x-status", _) => status = value.parse().ok(),
            ("x-set", Some((name, value))) => set.push((name.to_owned(), value.to_owned())),
            _ => {}
        }
    }
    (status, set)
}

fn router(inner: &Pipeline) -> axum::Router {
    use axum::extract::{Path, Request};
    let grant = async |request: Request, next: axum::middleware::Next| {
        let (status, set) =
            wishes(request.headers().iter().map(|(k, v)| (k.as_str(), v.as_bytes())));
        let mut response = next.run(request).await;
        *response.status_mut() = status.map_or(response.status(), |it| it.try_into().unwrap());
        for (name, value) in set {
            response
                .headers_mut()
                .append(http::HeaderName::try_from(name).unwrap(), value.parse().unwrap());
        }
        response
    };
    let routes = axum::Router::new()
        .route("/fail/{case}", get(async |Path(case)| fail(case).await))
        .route("/envelope/{case}", get(async |Path(case)| Response::from(fail(case).await)))
        .route("/derived", get(async || Err::<(), _>(OrderError::Missing { id: 7 })))
        .route("/unwritable", get(async || Response::ok(Unwritable)))
        .route("/list", get(async || Json([1])))
        .route("/unwritable-json", get(async || Json(Unwritable)))
        .route("/echo", post(async |body: Bytes| axum::body::Body::from(body).into_response()))
        .route("/text", get(async || "Some text."))
        .route("/untouched", get(async || (StatusCode::GONE, Untouched, "Moved away.")))
        .route("/number/{n}", get(async |_: Path<u8>| ""))
        .route("/own-json", post(async |_: axum::Json<HashMap<String, u8>>| ""))
        .route("/json", post(async |_: Json<SignUp>| "fine"))
        .route("/validator", post(async |_: ValidatorJson<SignUp>| "fine"))
        .route("/garde", post(async |_: GardeJson<SignUp>| "fine"))
        .layer(axum::middleware::from_fn(grant));
    routes.clone().nest("/inner", routes.layer(inner.layer()))
}

fn actix_routes(config: &mut web::ServiceConfig) {
    use actix_web::HttpResponse;
    use web::{Path, get, post};
    let untouched = async || {
        let mut response = HttpResponse::Gone().content_type("text/plain").body("Moved away.");
        response.extensions_mut().insert(Untouched);
        response
    };
    let routes = [
        ("/fail/{case}", get().to(async |case: Path<String>| fail(case.into_inner()).await)),
        (
            "/envelope/{case}",
            get().to(async |it: Path<String>| Response::from(fail(it.into_inner()).await)),
        ),
        ("/derived", get().to(async || Err::<&str, _>(OrderError::Missing { id: 7 }))),
        ("/unwritable", get().to(async || Response::ok(Unwritable))),
        ("/list", get().to(async || Json([1]))),
        ("/unwritable-json", get().to(async || Json(Unwritable))),
        ("/echo", post().to(async |body: Bytes| HttpResponse::Ok().body(body))),
        ("/text", get().to(async || "Some text.")),
        ("/untouched", get().to(untouched)),
        ("/file", get().to(async || Err::<&str, _>(missing_file()))),
        ("/number/{n}", get().to(async |_: Path<u8>| "")),
        ("/own-json", post().to(async |_: web::Json<HashMap<String, u8>>| "")),
        ("/json", post().to(async |_: Json<SignUp>| "fine")),
        ("/validator", post().to(async |_: ValidatorJson<SignUp>| "fine")),
        ("/garde", post().to(async |_: GardeJson<SignUp>| "fine")),
    ];
    for (path, route) in routes {
        let head = web::head().to(async |case: Path<String>| fail(case.into_inner()).await);
        let resource = web::resource(path).route(route);
        config.service(if path == "/fail/{case}" { resource.route(head) } else { resource });
    }
}

fn missing_file() -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::NotFound, SECRET)
}

async fn actix_grant(
    request: actix_web::dev::ServiceRequest,
    next: actix_web::middleware::Next<actix_web::body::BoxBody>,
) -> actix_web::Result<actix_web::dev::ServiceResponse> {
    if request.path().ends_with("/refused") {
        return Err(OrderError::Shipped.into());
    }
    if request.path().ends_with("/refused-file") {
        return Err(missing_file().into());
    }
    let (status, set) = wishes(request.headers().iter().map(|(k, v)| (k.as_str(), v.as_bytes())));
    let mut response = next.call(request).await?;
    let status = status.map_or(response.status(), |it| it.try_into().unwrap());
    *response.response_mut().status_mut() = status;
    for (name, value) in set {
        response.headers_mut().append(name.parse().unwrap(), value.parse().unwrap());
    }
    Ok(response)
}

impl Server {
    pub async fn get(self, pipeline: &Pipeline, path: &str) -> Answer {
        self.send(pipeline, Request::get(path), "").await
    }

    pub async fn send(
        self,
        pipeline: &Pipeline,
        request: http::request::Builder,
        body: impl AsRef<[u8]>,
    ) -> Answer {
        self.send_nested([pipeline, &Pipeline::new()], request, body).await
    }

    /// Drops the request while its handler waits, as a server does when the client leaves.
    pub async fn abandon(self, pipelines: [&Pipeline; 2], request: http::request::Builder) {
        let sent = self.send_nested(pipelines, request, "");
        assert!(tokio::time::timeout(std::time::Duration::from_millis(1), sent).await.is_err());
    }

    /// The second pipeline is on the routes under `/inner`.
    pub async fn send_nested(
        self,
        [outer, inner]: [&Pipeline; 2],
        request: http::request::Builder,
        body: impl AsRef<[u8]>,
    ) -> Answer {
        let request = request.body(Bytes::copy_from_slice(body.as_ref())).unwrap();
        let to_axum = |request: Request<Bytes>| request.map(axum::body::Body::from);
        match self {
            Self::Axum => {
                collect(router(inner).layer(outer.layer()).oneshot(to_axum(request)).await.unwrap())
                    .await
            }
            Self::Tower => {
                collect(outer.layer().layer(router(inner)).oneshot(to_axum(request)).await.unwrap())
                    .await
            }
            Self::Actix => send_to_actix(outer, inner, request).await,
        }
    }
}

pub async fn collect<B: http_body::Body<Error: std::fmt::Debug>>(
    response: http::Response<B>,
) -> Answer {
    let (head, body) = response.into_parts();
    Answer::of(http::Response::from_parts(head, body.collect().await.unwrap().to_bytes()))
}

async fn send_to_actix(outer: &Pipeline, inner: &Pipeline, request: Request<Bytes>) -> Answer {
    use actix_web::middleware::from_fn;
    use actix_web::{App, test};
    let scope = |path| web::scope(path).configure(actix_routes).wrap(from_fn(actix_grant));
    let app = App::new().service(scope("/inner").wrap(inner.middleware())).service(scope(""));
    let app = test::init_service(app.wrap(outer.middleware())).await;

    let (head, body) = request.into_parts();
    let start = test::TestRequest::with_uri(&head.uri.to_string())
        .method(head.method.as_str().parse().unwrap());
    let request =
        head.headers.iter().fold(start, |it, (k, v)| it.append_header((k.as_str(), v.as_bytes())));
    let request = request.set_payload(body).to_request();
    if let Some(user) = head.extensions.get::<User>() {
        actix_web::HttpMessage::extensions_mut(&request).insert(user.clone());
    }
    let response = match test::try_call_service(&app, request).await {
        Ok(response) => response.into_parts().1.map_into_boxed_body(),
        Err(error) => error.error_response(),
    };
    let start = http::Response::builder().status(response.status().as_u16());
    let head =
        response.headers().iter().fold(start, |it, (k, v)| it.header(k.as_str(), v.as_bytes()));
    Answer::of(head.body(actix_web::body::to_bytes(response.into_body()).await.unwrap()).unwrap())
}

/// Serves on a free loopback port until the test's runtime ends, and gives the base URL.
pub async fn serve(app: axum::Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, app).await });
    url
}

pub fn client() -> reqwest::Client {
    reqwest::Client::builder()
        .no_proxy()
        .timeout(std::time::Duration::from_secs(20))
        .build()
        .unwrap()
}
