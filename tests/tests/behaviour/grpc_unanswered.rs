//! A status that tonic's client made is no answer, and one that a mock made is.
//!
//! tonic makes each status here itself, so a change in its words fails these tests.

use std::convert::Infallible;
use std::time::Duration;

use bytes::Bytes;
use http::HeaderMap;
use http_body_util::{BodyExt, Full};
use shop::rpc::orders_client::OrdersClient;
use thisproblem::client::RemoteError;
use thisproblem::{AppError, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET, storage, throttled, two_field_errors};
use thisproblem_tests::grpc::{Call, Caller, failing};
use thisproblem_tests::log;
use tonic::transport::Endpoint;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

/// What tonic makes of this response.
async fn made_of(status: u16, headers: &[(&str, &str)], body: &'static [u8], ends: bool) -> Status {
    let upstream = tower::service_fn(|_| {
        let head = http::Response::builder().status(status);
        let head = headers.iter().fold(head, |head, (name, value)| head.header(*name, *value));
        let ok = HeaderMap::from_iter([(Status::GRPC_STATUS, 0.into())]);
        let trailers = std::future::ready(ends.then_some(Ok::<_, Infallible>(ok)));
        std::future::ready(head.body(Full::new(Bytes::from(body)).with_trailers(trailers)))
    });
    OrdersClient::new(upstream).get(String::new()).await.unwrap_err()
}

#[track_caller]
fn assert_private(status: Status, expected: u16) {
    let remote = RemoteError::from(status.clone());
    assert_eq!((remote.status().as_u16(), remote.code()), (expected, None), "{status:?}");
    for error in [remote.relay(), status.clone().into(), anyhow::Error::from(status.clone()).into()]
    {
        log::take();
        let answer = Answer::through(&Pipeline::new(), error);
        assert_eq!((answer.status, answer.mentions(status.message())), (expected, false));
        let event = log::only();
        assert!(event["error"].contains(&status.message()[..12]), "{event:?}");
        assert!(!event["error"].contains("answered"), "{event:?}");
    }
}

#[tokio::test]
async fn an_answer_that_tonic_cannot_read_is_a_private_502() {
    for status in [400, 401, 403, 404, 429, 503, 500] {
        assert_private(made_of(status, &[], b"", false).await, 502);
    }
    for (headers, body, ends) in [
        (&[][..], &b"\0\x7f\0\0\0"[..], true),
        (&[], b"\0\0\0\0\x01\xff", true),
        (&[], b"\0\0\0\0\x09a", false),
        (&[], b"\x01\0\0\0\0", true),
        (&[], b"\x02\0\0\0\0", true),
        (&[], b"", true),
        (&[], b"", false),
        (&[("grpc-encoding", "lz9")], b"", true),
        (&[("grpc-status", "5"), ("grpc-message", "%ff")], b"", false),
    ] {
        assert_private(made_of(200, headers, body, ends).await, 502);
    }
}

#[tokio::test]
async fn a_message_over_our_own_limits_is_a_private_502() {
    let Caller(client) = Caller::of(failing(storage), None).await;
    let limited =
        [client.clone().max_decoding_message_size(8), client.max_encoding_message_size(8)];
    for mut client in limited {
        assert_private(client.place("a".repeat(99)).await.unwrap_err(), 502);
    }
}

#[tokio::test]
async fn a_timeout_is_a_private_504_and_a_broken_connection_a_502() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let endpoint = Endpoint::new(format!("http://{}", listener.local_addr().unwrap())).unwrap();
    let call = async |it: Endpoint| OrdersClient::new(it.connect_lazy()).get(String::new()).await;
    assert_private(
        call(endpoint.clone().timeout(Duration::from_millis(20))).await.unwrap_err(),
        504,
    );

    tokio::spawn(async move { while listener.accept().await.is_ok() {} });
    assert_private(call(endpoint).await.unwrap_err(), 502);
}

#[tokio::test]
async fn a_status_from_a_mock_reads_as_it_would_from_a_socket() {
    fn caused() -> Status {
        let mut status = Status::not_found("No such item.");
        status.set_source(std::sync::Arc::new(std::io::Error::other(SECRET)));
        status
    }
    let mocks: [fn() -> Status; 7] = [
        || OrderError::Missing { id: 7 }.into(),
        || throttled().into(),
        || two_field_errors().into(),
        || storage().into(),
        || Status::out_of_range("The page is past the end."),
        || Status::deadline_exceeded("Too slow."),
        caused,
    ];
    let seen = |status| {
        let remote = RemoteError::from(status);
        let chain = AppError::from(remote.clone()).chain().count();
        format!("{remote} {remote:?} {chain} {:?}", Answer::problem(remote.clone().relay()))
    };
    for mock in mocks {
        let sent = Caller::of(failing(mock), None).await.fail(Call::Unary, &[]).await;
        assert_eq!(seen(mock()), seen(sent));
        assert!(seen(mock()).starts_with("the other server answered"));
    }
}

#[test]
fn another_stacks_metadata_never_replaces_its_reason() {
    let code = |reason: &str, metadata: &str| {
        let names = ["errorCode", "code", "reason", "messageKey"];
        let metadata = names.map(|name| (name.to_owned(), metadata.to_owned()));
        let details = ErrorDetails::with_error_info(reason, "bank.example", metadata);
        let remote = RemoteError::from(Status::with_error_details(Code::NotFound, "No.", details));
        [remote.code().unwrap().to_owned(), remote.relay().code().to_owned()]
    };
    assert_eq!(code("CARD_UNKNOWN", "E-1017"), ["CARD_UNKNOWN"; 2]);
    assert_eq!(code("", "E-1017"), ["NOT_FOUND"; 2]);
    assert_eq!(code("CARDS_UNKNOWN", "Cards:Unknown"), ["Cards:Unknown"; 2]);
}
