//! What `relay()` keeps of an upstream's failure.

use thisproblem::client::{RemoteError, error_for_response};
use thisproblem::i18n::Table;
use thisproblem::{AppError, Pipeline, ProblemDetails, Unauthorized};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::log;

const FRENCH: &str = r#"{"detail":"Jeton expiré.","messageKey":"Expired"}"#;

fn relayed(status: u16, headers: &[(&str, &str)], body: &str) -> AppError {
    error_for_response(status, headers.iter().copied(), body.as_bytes()).unwrap_err().relay()
}

#[test]
fn the_challenges_are_kept_and_no_other_header() {
    let headers = [
        ("WWW-Authenticate", "Token"),
        ("WWW-Authenticate", r#"Basic realm="shop""#),
        ("Set-Cookie", "session=1"),
    ];
    for status in [401, 403] {
        let answer = Answer::through(&Pipeline::new(), relayed(status, &headers, FRENCH));
        assert_eq!(answer.header("www-authenticate"), r#"Token, Basic realm="shop""#);
        assert_eq!(answer.header("set-cookie"), "");
    }
    let unreadable = Answer::through(&Pipeline::new(), relayed(401, &headers, "No."));
    assert_eq!((unreadable.status, &*unreadable.header("www-authenticate")), (502, ""));

    let own = || Unauthorized::default().with_challenge("Token");
    let over_grpc = tonic::Status::from(own());
    let over_grpc =
        tonic::Status::with_metadata(over_grpc.code(), "No.", over_grpc.metadata().clone());
    for remote in [RemoteError::from(over_grpc), ProblemDetails::from(&own()).into()] {
        assert_eq!(Answer::problem(remote.relay()).header("www-authenticate"), "Token");
    }
}

#[test]
fn the_language_is_that_of_the_text_that_is_sent() {
    let translating =
        Pipeline::new().translator(Table::new().with("de", [("Expired", "Abgelaufen.")]));
    let sent = |pipeline: &Pipeline, accepted, body| {
        let error = relayed(401, &[("content-language", "fr")], body).with_log_context("asking");
        let answer = Answer::with_headers(pipeline, &[("accept-language", accepted)], error);
        [answer.member("detail"), answer.header("content-language"), answer.header("vary")]
    };
    assert_eq!(sent(&Pipeline::new(), "fr", FRENCH), ["Jeton expiré.", "fr", ""]);
    assert_eq!(sent(&translating, "fr", FRENCH), ["Jeton expiré.", "fr", "Accept-Language"]);
    assert_eq!(sent(&translating, "de", FRENCH), ["Abgelaufen.", "de", "Accept-Language"]);
    assert_eq!(sent(&translating, "fr", "{}")[1], "en");
    assert_eq!(sent(&Pipeline::new(), "fr", "{}")[1], "");
}

#[test]
fn the_upstreams_trace_id_goes_to_the_log_alone() {
    let body = r#"{"success":false,"statusCode":409,"message":"No.","traceId":"theirs"}"#;
    let envelope: thisproblem::Response = serde_json::from_str(body).unwrap();
    for error in [
        relayed(409, &[], body),
        relayed(409, &[("x-request-id", "theirs")], FRENCH),
        envelope.relay().into_result().unwrap_err(),
    ] {
        assert!(error.location().unwrap().file().ends_with("gateways.rs"));
        log::take();
        let answer = Answer::through(&Pipeline::new(), error);
        assert_eq!((answer.status, answer.mentions("theirs")), (409, false));
        assert!(log::only()["context"].contains("its trace id: theirs"));
    }
}
