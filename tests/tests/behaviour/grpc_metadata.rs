//! The headers of a failed gRPC call: their size, the wait, and those that gRPC forbids.

use axum::body::Body;
use thisproblem::pipeline::Reply;
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, Pipeline, Unauthorized, ValidationErrors};
use thisproblem_tests::errors::throttled;
use thisproblem_tests::grpc::{CALLS, Caller, failing};
use thisproblem_tests::log;
use tonic::service::Routes;
use tonic::{Code, Status};
use tonic_types::StatusExt;
use tower::ServiceExt;

const PUSHBACK: &str = "grpc-retry-pushback-ms";

async fn head_of(router: axum::Router, pipeline: &Pipeline) -> http::response::Parts {
    let request = http::Request::post("/shop.Orders/Get")
        .header("content-type", "application/grpc")
        .header("te", "trailers")
        .header("x-request-id", "7".repeat(128))
        .body(Body::from(&[0u8; 5][..]));
    router.layer(pipeline.layer()).oneshot(request.unwrap()).await.unwrap().into_parts().0
}

#[tokio::test]
async fn the_whole_head_stays_under_the_limit() {
    let errors = || ValidationErrors::from_iter((0..500).map(|at| (format!("lines[{at}]"), "No.")));
    for (pipeline, sizes) in [
        (Pipeline::new(), 2500..3500),
        (Pipeline::new().grpc_head_limit(8192), 6000..7600),
        (Pipeline::new().grpc_head_limit(0), 0..1024),
        (Pipeline::new().grpc_head_limit(usize::MAX), 10_000..20_000),
    ] {
        let head = head_of(Routes::new(failing(errors)).into_axum_router(), &pipeline).await;
        let size = head.headers.iter().map(|(name, value)| name.as_str().len() + value.len() + 32);
        let size: usize = size.sum();
        assert!(sizes.contains(&size), "{size} is not in {sizes:?}");
        let status = Status::from_header_map(&head.headers).unwrap();
        assert_eq!(status.get_details_error_info().unwrap().reason, "VALIDATION_ERROR");
    }
}

fn waiting(retry_after: &'static str) -> AppError {
    AppError::from(Conflict::default()).with_header("retry-after", retry_after)
}

#[tokio::test]
async fn a_wait_is_also_a_pushback() {
    let by_hand = || {
        let mut status = Status::from(throttled());
        status.metadata_mut().insert(PUSHBACK, "-1".parse().unwrap());
        status
    };
    let cases: [(fn() -> Status, _); 7] = [
        (|| throttled().into(), Some("30000")),
        (|| waiting("9999999999").into(), Some("2147483647")),
        (|| waiting("Sun, 06 Nov 1994 08:49:37 GMT").into(), Some("0")),
        (|| waiting("30").with_header(PUSHBACK, 250).into(), Some("250")),
        (by_hand, Some("-1")),
        (|| waiting("soon").into(), None),
        (|| Conflict::default().into(), None),
    ];
    for pipeline in [None, Some(&Pipeline::new())] {
        for (error, expected) in cases {
            let mut caller = Caller::of(failing(error), pipeline).await;
            for call in CALLS {
                let status = caller.fail(call, &[]).await;
                let sent = status.metadata().get_all(PUSHBACK);
                assert!(sent.iter().eq(expected), "{sent:?} is not {expected:?}");
            }
        }
    }
}

#[tokio::test]
async fn the_pushback_follows_a_mapper() {
    let replaced = Pipeline::new().map_with(On::any(), |_, _| Some(Conflict::default().into()));
    let longer = Pipeline::new().map_with(On::any(), |_, _| Some(waiting("60")));
    for wait in ["30", "Sat, 06 Nov 2094 08:49:37 GMT"] {
        for (pipeline, expected) in [(&replaced, None), (&longer, Some("60000"))] {
            let mut caller = Caller::of(failing(move || waiting(wait)), Some(pipeline)).await;
            for call in CALLS {
                let status = caller.fail(call, &[]).await;
                assert_eq!(
                    status.metadata().get(PUSHBACK).map(|it| it.to_str().unwrap()),
                    expected
                );
            }
        }
    }
}

#[tokio::test]
async fn a_forbidden_header_is_left_out_and_logged() {
    for (name, value) in [
        ("connection", "close"),
        ("keep-alive", "timeout=5"),
        ("proxy-connection", "close"),
        ("te", "trailers"),
        ("upgrade", "h2c"),
        ("x-a+b", "1"),
        ("x-tab", "a\tb"),
        ("x-padded", "a "),
        ("x-trash-bin", "not base64!"),
    ] {
        let error = move || waiting("30").with_header(name, value).with_header("x-key-bin", "AQI=");
        for pipeline in [None, Some(&Pipeline::new())] {
            let mut caller = Caller::of(failing(error), pipeline).await;
            for call in CALLS {
                log::take();
                let status = caller.fail(call, &[]).await;
                assert_eq!(status.code(), Code::FailedPrecondition, "{name}");
                assert!(!status.metadata().as_ref().contains_key(name), "{name}");
                assert_eq!(status.metadata().get_bin("x-key-bin").unwrap(), &[1, 2][..]);
                assert_eq!(
                    status.get_details_error_info().unwrap().metadata["omittedEntries"],
                    "1"
                );
                assert!(log::only()["faults"].contains(&format!("header `{name}` was left out")));
            }
        }
    }
}

#[tokio::test]
async fn a_forbidden_header_of_the_applications_own_status_is_left_out_too() {
    let pipeline = Pipeline::new().grpc_status_with(|_, mut status| {
        status.metadata_mut().insert("connection", "close".parse().unwrap());
        status
    });
    let mut caller = Caller::of(failing(throttled), Some(&pipeline)).await;
    for call in CALLS {
        log::take();
        assert_eq!(caller.fail(call, &[]).await.code(), Code::ResourceExhausted);
        assert!(log::only()["faults"].contains("header `connection` was left out"));
    }
}

#[tokio::test]
async fn a_forbidden_header_of_a_catchers_reply_is_left_out_too() {
    let reply = || Reply::empty().with_status(200).with_header("grpc-status", 10);
    let pipeline = Pipeline::new().catch(On::any(), move |_, _| {
        Some(reply().with_header("x-trash-bin", "not base64!").with_header("x-kept", "1"))
    });
    let mut caller = Caller::of(failing(throttled), Some(&pipeline)).await;
    for call in CALLS {
        log::take();
        let status = caller.fail(call, &[]).await;
        let has = ["x-trash-bin", "x-kept"].map(|it| status.metadata().as_ref().contains_key(it));
        assert_eq!((status.code(), has), (Code::Aborted, [false, true]));
        assert!(log::take()[1]["fault"].contains("header `x-trash-bin` was left out"));
    }
}

#[tokio::test]
async fn a_middleware_that_answers_with_a_status_sends_a_200() {
    let refuse = async || Status::from(Unauthorized::default()).into_http::<Body>();
    log::take();
    let head = head_of(axum::Router::new().fallback(refuse), &Pipeline::new()).await;
    assert_eq!((head.status.as_u16(), &log::only()["status"]), (200, "401"));
    assert_eq!(Status::from_header_map(&head.headers).unwrap().code(), Code::Unauthenticated);
}
