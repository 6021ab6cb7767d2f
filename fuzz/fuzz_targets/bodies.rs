//! Any body of a failure reads or says why not, stays private, and relays as a whole body.

#![no_main]

use bytes::Bytes;
use futures_util::FutureExt;
use serde_json::Value;
use thisproblem::client::ResponseExt;
use thisproblem::{AppError, ProblemDetails, Response, http};

fn sent(response: impl Into<http::Response<Bytes>>, status_member: &str) -> Value {
    let response = response.into();
    let body: Value = serde_json::from_slice(response.body()).unwrap();
    assert_eq!(body[status_member], response.status().as_u16());
    body
}

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    for content_type in ["application/problem+json", "application/json"] {
        let response = http::Response::builder().status(409).header("content-type", content_type);
        let response = reqwest::Response::from(response.body(body.to_vec()).unwrap());
        let remote = response.or_remote_error().now_or_never().unwrap().unwrap_err();
        assert_eq!(remote.status(), 409);

        let private = sent(AppError::from(remote.clone()), "status");
        assert_eq!(private, sent(AppError::from(thisproblem::BadGateway::default()), "status"));
        let status = if remote.unreadable().is_some() { 502 } else { 409 };
        assert_eq!(sent(remote.relay(), "status")["status"], status);
    }
    if let Ok(problem) = serde_json::from_slice::<ProblemDetails>(body) {
        let again: ProblemDetails = serde_json::from_str(&problem.to_string()).unwrap();
        assert_eq!((again.status(), again.detail()), (problem.status(), problem.detail()));
        assert_eq!(again.validation_errors().is_some(), problem.validation_errors().is_some());
    }
    if let Ok(envelope) = serde_json::from_slice::<Response<Value>>(body) {
        let again: Response<Value> =
            serde_json::from_str(&serde_json::to_string(&envelope).unwrap()).unwrap();
        assert_eq!((again.status(), again.message()), (envelope.status(), envelope.message()));
        assert_eq!(again.timestamp(), envelope.timestamp());
        let relayed = http::Response::from(envelope.relay());
        let read: Response<Value> = serde_json::from_slice(relayed.body()).unwrap();
        assert_eq!(read.status(), relayed.status());
    }
});
