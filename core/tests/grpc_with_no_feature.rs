//! The workspace's tests have every feature, and with `tonic` the answer is a gRPC status.

#![cfg(not(feature = "tonic"))]

use thisproblem::{Pipeline, Unauthorized, http};

#[test]
fn a_failure_of_a_grpc_request_has_its_http_status_and_no_body() {
    let request = http::Request::post("/a.B/C").header("content-type", "application/grpc");
    let (request, ()) = request.body(()).unwrap().into_parts();
    let response = Pipeline::new().respond(&request, Unauthorized::default());
    assert_eq!((response.status().as_u16(), response.body().len()), (401, 0));
    assert!(!response.headers().contains_key("content-type"));
}
