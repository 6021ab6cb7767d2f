//! A successful request through a router.

use axum::Router;
use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Request, Uri};
use axum::routing::get;
use futures_util::FutureExt;
use thisproblem::Pipeline;
use tower::Service;
use tower_http::catch_panic::CatchPanicLayer;

use crate::compare;

const HEADERS: [(&str, &str); 6] = [
    ("host", "shop.example"),
    ("accept", "application/json"),
    ("accept-language", "vi, en;q=0.8"),
    ("user-agent", "bench"),
    ("x-request-id", "7b1f0c52"),
    ("traceparent", "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01"),
];

pub fn success(has_headers: bool) {
    let headers = HEADERS.into_iter().filter(|_| has_headers);
    let headers: HeaderMap = headers
        .map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value)))
        .collect();
    let send = |router: Router| {
        // As `axum::serve` does, so that routes are built once.
        let (mut router, headers) = (router.with_state(()), headers.clone());
        move || {
            let mut request = Request::new(Body::empty());
            (*request.uri_mut(), *request.headers_mut()) =
                (Uri::from_static("/orders"), headers.clone());
            let Ok(response) =
                router.call(request).now_or_never().expect("the handler never waits");
            response
        }
    };
    let router = || Router::new().route("/orders", get(async || "[]"));
    compare(
        if has_headers { "A success with six headers, trace ids among them" } else { "A success" },
        &mut [
            ("CatchPanicLayer", &mut send(router().layer(CatchPanicLayer::new()))),
            ("thisproblem", &mut send(router().layer(Pipeline::new().layer()))),
            ("no layer", &mut send(router())),
        ],
    );
}
