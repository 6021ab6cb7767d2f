//! A request through a router, to the last byte of its answer.

use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Request, StatusCode, Uri};
use axum::response::Response;
use axum::routing::get;
use axum::{Json, Router};
use futures_util::FutureExt;
use thisproblem::i18n::Table;
use thisproblem::{Failure, Pipeline};
use tower::{Service, ServiceBuilder};
use tower_http::ServiceBuilderExt;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::request_id::MakeRequestUuid;

use crate::bodies::{missing, missing_by_hand};
use crate::{Contender, bytes, compare, time};

const HEADERS: [(&str, &str); 6] = [
    ("accept-language", "vi, en;q=0.8"),
    ("host", "shop.example"),
    ("accept", "application/json"),
    ("user-agent", "bench"),
    ("x-request-id", "7b1f0c52"),
    ("traceparent", "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01"),
];

#[derive(serde::Serialize)]
struct ApiError {
    message: String,
    code: String,
    link: String,
}

impl From<&Failure<'_>> for ApiError {
    fn from(failure: &Failure<'_>) -> Self {
        let (message, code) = (failure.message().to_owned(), failure.code().to_owned());
        Self { message, link: format!("https://docs.example/errors#{code}"), code }
    }
}

/// Sends `GET /orders/42` with the first few of the headers.
pub fn client(router: Router, headers: usize) -> impl FnMut() -> Response {
    let headers: HeaderMap = HEADERS[..headers]
        .iter()
        .map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value)))
        .collect();
    // As `axum::serve` does, so that routes are built once.
    let mut router = router.with_state(());
    move || {
        let mut request = Request::new(Body::empty());
        *request.uri_mut() = Uri::from_static("/orders/42");
        *request.headers_mut() = headers.clone();
        let Ok(response) = router.call(request).now_or_never().expect("the handler never waits");
        response
    }
}

/// What the pipeline does beside the body and the log: an id for each request, and no panic.
pub fn under_tower_http(router: Router) -> Router {
    let ids = ServiceBuilder::new().set_x_request_id(MakeRequestUuid).propagate_x_request_id();
    router.layer(ids.catch_panic())
}

// A route with no parameter does the least work of its own, which is hardest on a layer.
pub const ROUTE: &str = "/orders/42";

pub fn success(headers: usize) {
    let router = || Router::new().route(ROUTE, get(async || "[]"));
    compare(
        &format!("A success, with {headers} request headers"),
        &mut [
            ("CatchPanicLayer", &mut client(router().layer(CatchPanicLayer::new()), headers)),
            ("thisproblem", &mut client(router().layer(Pipeline::new().layer()), headers)),
            ("no layer", &mut client(router(), headers)),
        ],
    );
}

/// Every contender gets `Accept-Language`, and `headers` in all.
pub fn failure(headers: usize) {
    let by_hand = || {
        Router::new().route(ROUTE, get(async || (StatusCode::NOT_FOUND, Json(missing_by_hand()))))
    };
    let under = |pipeline: Pipeline| {
        let router = Router::new().route(ROUTE, get(async || Err::<(), _>(missing())));
        client(router.layer(pipeline.layer()), headers)
    };
    let edit = Pipeline::new().edit(|body, _| body.rename("errorCode", "code"));
    let table = Table::new().with("vi", [("OrderMissing", "Đơn hàng {id} không tồn tại.")]);

    let contenders: &mut [Contender<'_>] = &mut [
        ("hand-written", &mut client(by_hand(), headers)),
        ("Pipeline::new()", &mut under(Pipeline::new())),
        ("its own body", &mut under(Pipeline::new().body::<ApiError>())),
        ("with an edit", &mut under(edit)),
        ("translated", &mut under(Pipeline::new().translator(table))),
        ("tower-http", &mut client(under_tower_http(by_hand()), headers)),
    ];
    for (name, send) in &mut *contenders {
        let response = send();
        assert_eq!(response.status(), 404, "{name}");
        let body = String::from_utf8_lossy(&bytes(response)).into_owned();
        let message = if *name == "translated" { "Đơn hàng 42" } else { "Order 42 does not" };
        assert!(body.contains(message) && body.contains("ORDER_MISSING"), "{name}: {body}");
    }
    time(&format!("A 404 through a router, with {headers} request headers"), contenders);
}
