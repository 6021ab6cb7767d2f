use std::time::Duration;

use thisproblem::client::{RemoteError, ResponseExt};
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::log;
use thisproblem_tests::servers::client;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

async fn read(response: http::Response<impl Into<reqwest::Body>>) -> RemoteError {
    reqwest::Response::from(response).or_remote_error().await.unwrap_err()
}

fn failure(content_type: &str) -> http::response::Builder {
    http::Response::builder().status(503).header("content-type", content_type)
}

#[tokio::test]
async fn both_formats_read_the_same() {
    let formats: [fn(OrderError) -> http::Response<bytes::Bytes>; 2] =
        [|it| AppError::from(it).into(), |it| Response::<()>::error(it).into()];
    for send in formats {
        let error = read(send(throttled())).await;
        assert_eq!(
            (error.status().as_u16(), error.retry_after()),
            (429, Some(Duration::from_secs(30)))
        );
        assert!(error.is(kind!(OrderError::Throttled)) && !error.is(kind!(OrderError::Shipped)));
        assert_eq!(Answer::problem(error.relay()).header("retry-after"), "30");

        let errors = read(send(OrderError::CouponExpired)).await.validation_errors();
        assert_eq!(errors, Some(invalid("coupon", "That coupon has expired.")));
        assert_eq!(
            read(send(OrderError::Missing { id: 3 })).await.problem().extension("orderId").unwrap(),
            Some(3)
        );
    }
}

#[tokio::test]
async fn passed_on_it_is_a_private_502() {
    let error = read(http::Response::from(AppError::from(Unauthorized::new(SECRET)))).await;
    log::take();
    let answer = Answer::through(&Pipeline::new(), error);
    assert_eq!(
        (answer.status, answer.header("www-authenticate").as_str(), answer.mentions(SECRET)),
        (502, "", false)
    );
    assert!(log::only()["error"].contains("401 UNAUTHORIZED: hunter2"));
}

#[tokio::test]
async fn an_unreadable_body_gives_the_status_and_the_reason() {
    for (content_type, body, reason) in [
        ("text/html; charset=utf-8", "<h1>Bad gateway</h1>".to_owned(), "labelled text/html"),
        ("application/json", String::new(), "empty"),
        ("application/json", r#"{"title":"Cu"#.to_owned(), "cut off"),
        (
            "application/json",
            format!(r#"{{"a":"{}"}}"#, "a".repeat(1 << 20)),
            "larger than 1048576 bytes",
        ),
        ("application/json", r#"{"a":"#.repeat(10_000), "recursion limit"),
    ] {
        let error = read(failure(content_type).body(body).unwrap()).await;
        assert!(error.status() == 503 && error.unreadable().unwrap().contains(reason), "{error}");
        assert_eq!(error.relay().status(), 502);
    }
    assert_eq!(
        read(failure("text/plain").body("\u{feff}{\"errorCode\":\"A\"}").unwrap()).await.code(),
        Some("A")
    );
}

#[tokio::test]
async fn retry_after_may_be_a_date() {
    let wait = async |value| {
        read(failure("a/b").header("retry-after", value).body("").unwrap()).await.retry_after()
    };
    assert_eq!(wait("Sun, 06 Nov 1994 08:49:37 GMT").await, Some(Duration::ZERO));
    assert!(wait("Fri, 31 Dec 9999 23:59:59 GMT").await > Some(Duration::from_secs(1 << 30)));
    assert_eq!([wait("-1").await, wait("soon").await], [None, None]);
}

#[tokio::test]
async fn retry_after_may_have_a_fraction() {
    let wait = async |value| {
        read(failure("a/b").header("retry-after", value).body("").unwrap()).await.retry_after()
    };
    for (value, nanos) in [("1.5", 1_500_000_000), ("0.025", 25_000_000), ("0.0000000019", 1)] {
        assert_eq!(wait(value).await, Some(Duration::from_nanos(nanos)));
    }
    for value in ["", ".", "1.", "-1.5", "1e3", "1.5.1", "1,5", "NaN", "18446744073709551616.5"] {
        assert_eq!(wait(value).await, None, "{value}");
    }
}

#[tokio::test]
async fn a_connection_that_breaks_midway_keeps_the_status() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        let (mut socket, _) = listener.accept().await.unwrap();
        assert!(socket.read(&mut [0; 1024]).await.unwrap() > 0);
        socket.write_all(b"HTTP/1.1 500 Oops\r\ncontent-length: 99\r\n\r\n{").await.unwrap();
    });
    let error = client().get(url).send().await.unwrap().or_remote_error().await.unwrap_err();
    assert!(error.status() == 500 && error.unreadable().unwrap().contains("cut off"), "{error}");
}

#[tokio::test]
async fn a_success_comes_back_unread() {
    let response = reqwest::Response::from(http::Response::new("fine")).or_remote_error().await;
    assert_eq!(response.unwrap().text().await.unwrap(), "fine");
}

#[tokio::test]
async fn a_request_that_gets_no_answer_is_a_private_5xx() {
    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/{SECRET}", silent.local_addr().unwrap());
    let timed_out = client().get(&url).timeout(Duration::from_millis(20)).send().await;
    let unbuilt = client().get(&url).header("a", "\n").send().await;
    let refusal = failure("text/plain").body("").unwrap();
    let refused = reqwest::Response::from(refusal).error_for_status();
    for (outcome, status) in [(timed_out, 504), (unbuilt, 500), (refused, 502)] {
        let answer = Answer::problem(outcome.unwrap_err());
        assert_eq!((answer.status, answer.mentions(SECRET)), (status, false));
    }
}
