//! What an API needs to keep a shape that it already has.

use http::Request;
use serde_json::json;
use thisproblem::catalog::Catalog;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, storage, throttled};
use thisproblem_tests::log;
use thisproblem_tests::servers::SERVERS;

#[test]
fn a_failure_gives_its_grpc_code_and_its_ancestors_codes() {
    let body = Pipeline::new()
        .body_with(|it| {
            Reply::text(format!(
                "{:?} {}",
                it.grpc_code(),
                Vec::from_iter(it.ancestor_codes()).join(" ")
            ))
        })
        .map(kind!(Forbidden), Mapping::from(404).with_code("HIDDEN"));
    let cases: [(AppError, _); 6] = [
        (OrderError::Missing { id: 7 }.into(), "NotFound NOT_FOUND BAD_REQUEST"),
        (NotFound::default().into(), "NotFound BAD_REQUEST"),
        (
            AppError::new(409, "TAKEN", "Taken", "").with_grpc_code(GrpcCode::Aborted),
            "Aborted CONFLICT BAD_REQUEST",
        ),
        (Forbidden::default().into(), "NotFound NOT_FOUND BAD_REQUEST"),
        (storage().into(), "Internal "),
        (Unavailable::default().into(), "Unavailable INTERNAL_SERVER_ERROR"),
    ];
    for (error, expected) in cases {
        assert_eq!(Answer::through(&body, error).text, expected);
    }
    let respelt = body.rename_built_in_codes(str::to_lowercase);
    assert_eq!(
        Answer::through(&respelt, OrderError::Missing { id: 7 }).text,
        "NotFound not_found bad_request"
    );
}

#[test]
fn a_rule_for_a_status_runs_after_those_for_kinds_and_before_that_for_every_4xx() {
    let says = |text: &'static str| {
        move |_: &AppError, _: &pipeline::FailedRequest| Some(Reply::text(text))
    };
    let pipeline = (Pipeline::new().catch(kind!(ClientError), says("any 4xx")))
        .catch(On::status(404), says("404"))
        .catch(kind!(OrderError::Missing), says("missing"));
    let errors: [AppError; 3] =
        [OrderError::Missing { id: 7 }.into(), NotFound::default().into(), throttled().into()];
    assert_eq!(errors.map(|it| Answer::through(&pipeline, it).text), ["missing", "404", "any 4xx"]);
    let never = Pipeline::new().map(On::status(http::StatusCode::OK), 400).check().unwrap_err();
    assert!(never.to_string().contains("the status 200 never runs"));
}

#[tokio::test]
async fn the_frameworks_failures_are_a_group_and_one_setting_respells_their_codes() {
    let pipeline = (Pipeline::new().rename_built_in_codes(str::to_lowercase))
        .map(On::framework(), Mapping::new().with_title("Framework"));
    let post = |path, label| Request::post(path).header("content-type", label);
    for server in SERVERS {
        for (request, code, is_frameworks) in [
            (Request::get("/nowhere"), "not_found", true),
            (Request::get("/inner/echo"), "method_not_allowed", true),
            (post("/own-json", "application/json"), "bad_request", true),
            (post("/json", "application/json"), "bad_request", true),
            (post("/json", "text/xml"), "unsupported_media_type", true),
            (Request::get("/fail/invalid"), "validation_error", false),
            (Request::get("/fail/panic"), "internal_server_error", false),
            (Request::get("/derived"), "ORDER_MISSING", false),
        ] {
            log::take();
            let answer = server.send(&pipeline, request, "{").await;
            assert_eq!(
                (&*answer.member("errorCode"), answer.member("title") == "Framework"),
                (code, is_frameworks)
            );
            assert_eq!(&log::only()["code"], code);
        }
    }
    let rejection = axum::Json::<u8>::from_bytes(b"{").unwrap_err();
    assert_eq!(Answer::through(&pipeline, rejection).member("title"), "Framework");
    assert_ne!(Answer::through(&pipeline, NotFound::default()).member("title"), "Framework");
    let page = Catalog::for_pipeline(&pipeline).with_framework_errors().to_markdown("Errors");
    assert!(page.contains("method_not_allowed") && !page.contains("METHOD_NOT_ALLOWED"));
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("The card was declined.")]
#[problem(status = 402, extension("type" = "card_error"))]
struct Declined {
    #[problem(extension)]
    status: &'static str,
}

#[test]
fn under_an_own_body_type_and_status_are_extensions_like_any_other() {
    let declined = || Declined { status: "failed" };
    let own = Pipeline::new().body_with(|it| Reply::json(it.extensions()));
    log::take();
    assert_eq!(
        Answer::through(&own, declined()).json(),
        json!({"type": "card_error", "status": "failed"})
    );
    assert_eq!(&log::only()["faults"], "");

    let as_problem = Pipeline::new().body_with(|it| Reply::json(ProblemDetails::from(it)));
    for pipeline in [as_problem, Pipeline::new()] {
        log::take();
        let body = Answer::through(&pipeline, declined()).json();
        assert_eq!([&body["type"], &body["status"]], [&json!("about:blank"), &json!(402)]);
    }
    assert!(log::only()["faults"].contains("extension `status` was left out"));

    let names = |it: &Pipeline| {
        Catalog::for_pipeline(it)
            .with::<Declined>()
            .entries()
            .iter()
            .flat_map(|it| it.extensions())
            .map(|it| it.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (names(&own), names(&Pipeline::new())),
        (vec!["status".to_owned(), "type".into()], vec![])
    );
}

#[tokio::test]
async fn one_switch_adds_no_header() {
    let bare = Pipeline::new().default_language("en").html_pages(true).no_built_in_headers();
    for server in SERVERS {
        for path in ["/fail/storage", "/fail/signed-out", "/nowhere", "/envelope/ok"] {
            let answer = server.get(&bare, path).await;
            assert!(
                answer.headers.keys().all(|it| it == "content-type" || it == "content-length"),
                "{answer:?}"
            );
        }
        assert_eq!(server.get(&bare, "/fail/throttled").await.header("retry-after"), "30");
    }
}
