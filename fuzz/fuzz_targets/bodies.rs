//! Any body of a failure reads or says why not, stays private, and relays as a whole body.

#![no_main]

use bytes::Bytes;
use serde_json::Value;
use thisproblem::client::error_for_response;
use thisproblem::{AppError, ProblemDetails, Response, http};

fn sent(response: impl Into<http::Response<Bytes>>, status_member: &str) -> Value {
    let response = response.into();
    let body: Value = serde_json::from_slice(response.body()).unwrap();
    assert_eq!(body[status_member], response.status().as_u16());
    body
}

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    for content_type in
        ["application/problem+json", "application/json", "text/plain; charset=iso-8859-1"]
    {
        let headers = [
            ("content-type", content_type.as_bytes()),
            ("www-authenticate", body),
            ("retry-after", body),
        ];
        let remote = error_for_response(400, headers, body).unwrap_err();
        assert_eq!((remote.status().as_u16(), remote.body()), (400, body));
        assert!(!remote.to_string().contains(char::is_control));

        let private = sent(AppError::from(remote.clone()), "status");
        assert_eq!(private, sent(AppError::from(thisproblem::BadGateway::default()), "status"));
        let is_unreadable = remote.unreadable().is_some();
        let relayed = sent(remote.relay(), "status");
        assert!(if is_unreadable { relayed == private } else { relayed["status"] == 400 });
    }
    if let Ok(problem) = serde_json::from_slice::<ProblemDetails>(body) {
        let again: ProblemDetails = serde_json::from_str(&problem.to_string()).unwrap();
        assert_eq!((again.status(), again.detail()), (problem.status(), problem.detail()));
        // What is not written back is not relayed either.
        let [again, problem] = [again, problem].map(|it| sent(it.relay(), "status"));
        assert_eq!(again["errors"], problem["errors"]);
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
