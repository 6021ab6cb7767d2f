use std::time::Duration;

use thisproblem::client::{RemoteError, ResponseExt, error_for_response};
use thisproblem::{Pipeline, http};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::log;
use thisproblem_tests::scratch::utf16;

const NO_HEADERS: [(&str, &str); 0] = [];

fn read(content_type: &str, body: impl AsRef<[u8]>) -> RemoteError {
    error_for_response(400, [("content-type", content_type)], body.as_ref()).unwrap_err()
}

#[test]
fn text_is_the_message_however_it_is_labelled() {
    for (content_type, body, message) in [
        ("text/plain; charset=utf-8", "page must be positive\n".into(), "page must be positive"),
        ("text/plain", "[E1] {id} is <nil>".into(), "[E1] {id} is <nil>"),
        ("text/html", "Not yours".into(), "Not yours"),
        ("", "\u{feff}404".into(), "404"),
        ("application/json", r#""Not \"yours\"""#.into(), "Not \"yours\""),
        ("text/plain;charset=ISO-8859-1", b"Ung\xfcltig".to_vec(), "Ungültig"),
        ("application/json", utf16("\u{feff}{\"message\":\"Ungültig\"}"), "Ungültig"),
    ] {
        let error = read(content_type, &body);
        assert_eq!((error.message(), error.body()), (Some(message), &body[..]));
        assert_eq!(
            error.to_string(),
            format!("the other server answered 400 Bad Request: {message}")
        );
    }
}

#[test]
fn a_page_or_binary_data_is_no_message() {
    for (content_type, body, why) in [
        ("text/html", &b" <html>Bad</html>"[..], "labelled text/html"),
        ("application/json", br#"{"message":"Cu"#, "cut off"),
        ("application/json", b"null", "not a JSON object"),
        ("text/plain", b"Ung\xfcltig", "not UTF-8"),
        ("text/plain", b"\n", "empty"),
        ("application/x-protobuf", b"\x08\x03\x12\0", "not a JSON object"),
    ] {
        let error = read(content_type, body);
        assert_eq!((error.message(), error.body()), (None, body));
        assert!(error.to_string().contains(why), "{error}");
    }
    let zipped = error_for_response(400, [("content-encoding", "gzip")], b"\x1f\x8b\x08");
    assert_eq!(zipped.unwrap_err().unreadable(), Some("the body is still compressed with gzip"));
}

#[test]
fn text_reaches_the_log_on_one_line_and_never_the_caller() {
    let error = read("text/plain", format!("{SECRET}\nforged"));
    assert!(error.to_string().ends_with("hunter2\\nforged"));
    for error in [error.clone().relay(), error.into()] {
        log::take();
        let answer = Answer::through(&Pipeline::new(), error);
        assert_eq!((answer.status, answer.mentions(SECRET)), (502, false));
        assert!(log::only()["error"].contains(SECRET));
    }
}

#[tokio::test]
async fn text_and_body_are_bounded() {
    let text = "ệ".repeat(1 << 20);
    let response = http::Response::builder().status(400).body(text.clone()).unwrap();
    let by_reqwest = reqwest::Response::from(response).or_remote_error().await.unwrap_err();
    for error in [by_reqwest, read("text/plain", &text)] {
        assert_eq!(error.message().unwrap(), "ệ".repeat(341) + "…");
        assert!(error.body() == &text.as_bytes()[..1 << 20]);
        assert!(error.unreadable().unwrap().contains("larger than"));
        assert!(format!("{error} {error:?}").len() < 3000);
    }
}

#[tokio::test]
async fn any_status_from_400_on_is_a_failure() {
    for status in [200, 204, 304, 399] {
        error_for_response(status, NO_HEADERS, b"{}").unwrap();
    }
    let response = http::Response::builder().status(999).body(r#"{"detail":"Go away"}"#).unwrap();
    let error = reqwest::Response::from(response).or_remote_error().await.unwrap_err();
    assert_eq!(error.to_string(), "the other server answered 999: Go away");
    let relayed = Answer::problem(error.relay());
    assert_eq!((relayed.status, relayed.mentions("Go away")), (502, false));

    for impossible in [0, 1000, -1] {
        let error = error_for_response(impossible, NO_HEADERS, b"").unwrap_err();
        assert_eq!(error.unreadable(), Some("the status is not 100 to 999"));
    }
}

#[test]
fn the_types_of_either_version_of_http_are_taken() {
    let new = http::Response::builder().status(429).header("retry-after", "3").body(()).unwrap();
    let old = actix_web::HttpResponse::TooManyRequests().insert_header(("retry-after", 3)).finish();
    for outcome in [
        error_for_response(new.status(), new.headers(), b""),
        error_for_response(old.status(), old.headers(), b""),
        error_for_response(429, vec![("Retry-After".to_owned(), b" 3".to_vec())], b""),
    ] {
        let error = outcome.unwrap_err();
        assert_eq!(
            (error.status().as_u16(), error.retry_after()),
            (429, Some(Duration::from_secs(3)))
        );
    }
}

#[test]
fn the_headers_say_what_the_body_does_not() {
    let headers = [
        ("WWW-Authenticate", r#"Basic realm="error=no""#),
        (
            "WWW-Authenticate",
            r#"Bearer error_description="It's \"old\", sorry",error=invalid_token"#,
        ),
        ("Request-Id", "req_1"),
    ];
    let error = error_for_response(401, headers, b"").unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"the other server answered 401 invalid_token: It's "old", sorry (its trace id: req_1)"#
    );
}
