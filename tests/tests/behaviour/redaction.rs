//! Secrets that other crates print in their errors.

use std::time::Duration;

use http::Request;
use thisproblem::{AppError, BadGateway, ClientError, Pipeline, Problem};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, report_of};
use thisproblem_tests::log;
use thisproblem_tests::servers::{SERVERS, client, serve};

fn sent_and_logged(error: impl Into<AppError>) -> (String, String) {
    log::take();
    let detail = Answer::through(&Pipeline::new(), error).member("detail");
    (detail, log::only()["error"].to_owned())
}

#[test]
fn a_rejected_value_goes_wherever_its_report_is_cut() {
    let report = report_of(&format!("\"}}] }} \\ {}", "§".repeat(3)));
    let quoted = report.to_string();
    for text in [format!("{report:?}"), format!("{report:#?}"), format!("{quoted:?}"), quoted] {
        assert!(text.contains('§'));
        for (end, _) in text.char_indices() {
            let (sent, logged) = sent_and_logged(ClientError::new(text[..end].to_owned()));
            assert!(!sent.contains('§') && !logged.contains('§'), "{sent}");
        }
    }
    let (sent, _) = sent_and_logged(ClientError::new(format!("Before. {} After.", report_of("§"))));
    assert!(sent.starts_with("Before. ") && sent.ends_with(": validation failed After."), "{sent}");
}

#[tokio::test]
async fn a_plain_body_that_is_cut_inside_a_value_keeps_none_of_it() {
    for (server, status) in SERVERS.into_iter().flat_map(|it| [(it, "400"), (it, "500")]) {
        let request = Request::post("/echo").header("x-status", status);
        let request = request.header("x-set", "content-type: text/plain");
        log::take();
        let report = report_of(&format!("}}]{SECRET}").repeat(600)).to_string();
        let answer = server.send(&Pipeline::new(), request, report).await;
        let event = log::only();
        assert!(event["error"].ends_with("validation failed"), "{event:?}");
        assert!(!answer.mentions(SECRET) && !format!("{event:?}").contains(SECRET));
    }
}

#[test]
fn an_applications_own_message_is_sent_as_written() {
    for message in [
        r#"Validation error: `tags` must look like [{"id": 1}]."#,
        r#"Validation error: send [{"id": "a", "to": null}], not [{}]."#,
        r#"ValidationError { params: {"max": 3} }"#,
        "See (https://docs.example/errors?code=7#top).",
    ] {
        assert_eq!(sent_and_logged(ClientError::new(message)).0, message);
    }
}

#[tokio::test]
async fn the_log_has_no_query_of_a_reqwest_error() {
    #[derive(Debug, thiserror::Error, Problem)]
    enum Search {
        #[error("searching: {0:?}")]
        Private(#[source] reqwest::Error),
        #[error(transparent)]
        #[problem(status = 424)]
        Public(reqwest::Error),
        #[error("{0:?}")]
        #[problem(status = 424)]
        Printed(reqwest::Error),
    }
    let url = serve(axum::Router::new()).await;
    let failed = async || {
        let request = client().get(format!("{url}/search?token={SECRET})&b#{SECRET}"));
        let response = request.timeout(Duration::from_secs(20)).send().await.unwrap();
        response.error_for_status().unwrap_err()
    };
    let errors: [AppError; 6] = [
        failed().await.into(),
        anyhow::Error::new(failed().await).context("searching").into(),
        BadGateway::default().with_source(failed().await).into(),
        Search::Private(failed().await).into(),
        Search::Public(failed().await).into(),
        Search::Printed(failed().await).into(),
    ];
    for error in errors {
        log::take();
        assert!(!Answer::through(&Pipeline::new(), error).mentions(SECRET));
        let logged = log::text();
        assert!(logged.contains(&format!("{url}/search")) && !logged.contains(SECRET), "{logged}");
    }
}

#[test]
fn any_url_in_the_log_has_only_its_scheme_host_and_path() {
    for (text, logged) in [
        (
            "at postgres://app:pw@db:5432/shop?password=pw: refused",
            "at postgres://db:5432/shop: refused",
        ),
        (
            "redis://:p/w#?@cache/0, then http://[::1]/a@b?c@d.",
            "redis://cache/0, then http://[::1]/a@b.",
        ),
        ("\"https://u@a.example?x\" and file:///a/b", "\"https://a.example\" and file:///a/b"),
        ("cut at postgres://app:hunt…", "cut at postgres://"),
        ("http://a/x,redis://u:pw@b http://c?to=http://u:pw@d", "http://a/x,redis://b http://c"),
        ("what? a@b://", "what? a@b://"),
    ] {
        assert_eq!(sent_and_logged(AppError::internal(text)).1, logged);
    }
    let url =
        reqwest::Url::parse(&format!("https://{SECRET}:{SECRET}@a.example/b?{SECRET}#{SECRET}"));
    for text in [format!("{url:?}"), format!("{url:#?}"), format!("{:?}", format!("{url:?}"))] {
        let (_, logged) = sent_and_logged(AppError::internal(text));
        assert!(
            logged.contains("a.example") && logged.contains("/b") && !logged.contains(SECRET),
            "{logged}"
        );
    }
}

#[test]
fn a_url_with_no_scheme_loses_its_secrets_too() {
    for (url, kept) in [
        (format!("localhost:8080/search?token={SECRET}"), "localhost:8080/search"),
        (format!("app:{SECRET}@db.example/search#{SECRET}"), "db.example/search"),
    ] {
        let error = || client().get(&url).build().unwrap_err();
        let printed = [format!("{:?}", error()), format!("{:#?}", error())];
        let quoted = format!("{:?}", printed[0]);
        for text in printed.into_iter().chain([quoted, error().to_string()]) {
            assert!(text.contains(SECRET), "{text}");
            let (sent, logged) = sent_and_logged(ClientError::new(text));
            assert!(!sent.contains(SECRET), "{sent}");
            assert!(logged.contains(kept) && !logged.contains(SECRET), "{logged}");
        }
        assert!(!sent_and_logged(error()).1.contains(SECRET));
    }
}

#[test]
fn a_field_error_that_quotes_a_broken_rule_has_no_value() {
    let report = report_of(SECRET);
    let rules = report.field_errors()["name"].iter().map(|rule| ("name", rule.to_string()));
    log::take();
    let answer = Answer::through(&Pipeline::new(), thisproblem::ValidationErrors::from_iter(rules));
    assert_eq!(answer.json()["errors"]["name"][0], "validation failed");
    assert!(!answer.mentions(SECRET) && !log::text().contains(SECRET));
}
