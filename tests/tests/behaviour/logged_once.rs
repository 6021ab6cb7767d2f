//! Code that makes a response twice, drops one, or calls a service of its own, and the one event.

use std::convert::Infallible;
use std::io;

use axum::body::Body;
use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use axum::routing::any;
use axum::{Json, Router};
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use http::{HeaderMap, StatusCode};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use thisproblem::pipeline::Untouched;
use thisproblem::rules::On;
use thisproblem::{AppError, Pipeline, Problem, Reporter};
use thisproblem_tests::counter::Counter;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::log;
use tower::ServiceExt;

/// Reads the answer to its end, and gives the `error` of each event.
async fn logged(app: Router, pipeline: Pipeline) -> Vec<String> {
    log::take();
    let response = app.layer(pipeline).oneshot(Request::new(Body::empty())).await.unwrap();
    _ = response.into_body().collect().await;
    log::take().iter().map(|event| event["error"].to_owned()).collect()
}

fn broken(text: &'static str) -> Body {
    Body::from_stream(stream::iter([Ok("{}\n"), Err(io::Error::other(text))]))
}

#[tokio::test]
async fn a_rule_that_makes_a_response_is_not_run_for_it() {
    let app = Router::new().fallback(async |reporter: Reporter| {
        Json(["one", "two"].map(|text| reporter.report(AppError::internal(text))))
    });
    let own = Pipeline::new().observe(On::any(), |_, it| drop(it.error().clone().into_response()));
    assert_eq!(logged(app.clone(), own).await, ["one", "two"]);

    let other =
        Pipeline::new().observe(On::any(), |_, _| drop(AppError::internal("new").into_response()));
    assert_eq!(logged(app, other).await, ["one", "new", "two", "new"]);
}

#[tokio::test]
async fn an_error_that_a_middleware_raises_again_is_one_failure() {
    let again = from_fn(async |request: Request, next: Next| {
        let error = next.run(request).await.extensions().get::<AppError>().cloned().unwrap();
        drop(error.clone().into_response());
        error.with_log_field("user", 7)
    });
    let app = Router::new().fallback(async || AppError::internal("once"));
    for app in [app.clone(), app.layer(Pipeline::new())] {
        let counter = Counter::default();
        assert_eq!(logged(app.layer(again.clone()), counter.pipeline()).await, ["once"]);
        assert_eq!(counter.take(), ["500 sent"]);
    }
}

#[tokio::test]
async fn a_5xx_envelope_in_an_extension_of_another_error_is_logged() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("The batch failed.")]
    #[problem(status = 422)]
    struct Batch(#[problem(extension = "item")] thisproblem::Response<u8>);

    let batch = async || Batch(thisproblem::Response::error(AppError::internal("item")));
    let events = logged(Router::new().fallback(batch), Pipeline::new()).await;
    assert_eq!(events, ["item", "The batch failed."]);
}

#[tokio::test]
async fn an_error_that_ends_the_stream_of_a_failure_is_logged() {
    let label = [("content-type", "application/x-ndjson")];
    let app =
        Router::new().fallback(move || async move { (StatusCode::CONFLICT, label, broken("cut")) });
    assert_eq!(logged(app, Pipeline::new()).await, ["cut"]);
}

#[tokio::test]
async fn a_dropped_response_is_counted_also_where_no_failure_follows() {
    let lose = || drop(AppError::internal("lost").into_response());
    let in_stream = move || async move {
        Body::from_stream(stream::iter([Ok::<_, Infallible>("a")]).inspect(move |_| lose()))
    };
    let before_untouched = move || async move {
        lose();
        (Untouched, "a")
    };
    for handler in [any(in_stream), any(before_untouched)] {
        let counter = Counter::default();
        assert_eq!(logged(Router::new().route("/", handler), counter.pipeline()).await, ["lost"]);
        assert_eq!(counter.take(), ["500 replaced"]);
    }
}

/// Passes the request on to a service with a pipeline of its own, and reads its answer.
async fn forward(request: Request, answer: impl Fn() -> Response + Clone + Send + Sync + 'static) {
    let service =
        Router::new().fallback(move || std::future::ready(answer())).layer(Pipeline::new());
    _ = service.oneshot(request).await.unwrap().into_body().collect().await;
}

#[tokio::test]
async fn the_end_of_an_inner_services_body_is_not_that_of_the_response() {
    let app = Router::new().fallback(async |request: Request| {
        forward(request, || broken("inner").into_response()).await;
        broken("outer")
    });
    assert_eq!(logged(app, Pipeline::new()).await, ["inner", "outer"]);
}

fn grpc_stream(
    before: impl Future<Output = ()> + Send + 'static,
    status: u8,
    message: &str,
) -> Response {
    let mut trailers = HeaderMap::new();
    trailers.insert("grpc-status", u16::from(status).into());
    trailers.insert("grpc-message", message.parse().unwrap());
    let frames = stream::once(before)
        .map(move |()| Ok::<_, Infallible>(Frame::<Bytes>::trailers(trailers.clone())));
    ([("content-type", "application/grpc")], Body::new(StreamBody::new(frames))).into_response()
}

#[tokio::test]
async fn the_trailers_of_an_inner_service_do_not_let_a_private_status_pass() {
    for inner_status in [0, 13] {
        let app = Router::new().fallback(move |request: Request| async move {
            let inner = forward(request, move || grpc_stream(async {}, inner_status, "inner"));
            grpc_stream(inner, 13, SECRET)
        });
        let request = Request::post("/a.B/C").header("content-type", "application/grpc");
        let request = request.header("te", "trailers").body(Body::empty()).unwrap();
        log::take();
        let response = app.layer(Pipeline::new()).oneshot(request).await.unwrap();
        let trailers = response.into_body().collect().await.unwrap().trailers().cloned().unwrap();
        assert!(trailers["grpc-status"] == "13" && !format!("{trailers:?}").contains(SECRET));
        assert_eq!(&log::take().pop().unwrap()["error"], SECRET);
    }
}
