//! The pipeline as an extension of an async-graphql schema.

use std::num::ParseIntError;
use std::sync::{Arc, Mutex};

use async_graphql::{Data, Error, ErrorExtensions, Request};
use futures_util::StreamExt;
use serde_json::{Value, json};
use thisproblem::i18n::Table;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::{AppError, ClientError, NotFound, Pipeline, ProblemDetails, kind};
use thisproblem_tests::errors::{OrderError, SECRET, report_of, storage, two_field_errors};
use thisproblem_tests::graphql::Failing;
use thisproblem_tests::{house_styles, log};

const GENERIC: &str = "An unexpected error occurred.";

type BoxError = Box<dyn std::error::Error + Send + Sync>;

fn missing() -> OrderError {
    OrderError::Missing { id: 7 }
}

fn head(headers: &[(&str, &str)]) -> http::request::Parts {
    let request =
        headers.iter().fold(http::Request::post("/graphql"), |it, (k, v)| it.header(*k, *v));
    request.body(()).unwrap().into_parts().0
}

async fn error_of(pipeline: &Pipeline, fail: fn() -> Error) -> Value {
    log::take();
    Failing::new(pipeline, fail).ask("{ fail }").await["errors"][0].take()
}

#[tokio::test]
async fn a_declared_error_has_its_members_and_keeps_the_data_path_and_locations() {
    log::take();
    let request = Request::new("{ fine\n  mine: fail }").data(head(&[("x-request-id", "r-7")]));
    let answer = Failing::new(&house_styles::flat(), missing).ask(request).await;
    let extensions = json!({
        "code": "ORDER_MISSING", "messageKey": "OrderMissing", "status": 404, "orderId": 7, "traceId": "r-7",
    });
    let error = json!({
        "message": "Order 7 does not exist.", "path": ["mine"], "locations": [{"line": 2, "column": 3}],
        "extensions": extensions,
    });
    assert_eq!(answer, json!({"data": {"fine": 0}, "errors": [error]}));
    let event = log::only();
    let fields = ["graphql.path", "status", "trace_id", "method", "path"].map(|it| &event[it]);
    assert_eq!(fields, ["mine", "404", "r-7", "POST", "/graphql"]);
}

#[tokio::test]
async fn an_error_means_what_it_does_with_the_question_mark() {
    let cases: [(fn() -> Error, u16); 15] = [
        (|| NotFound::new("Order", 7).into(), 404),
        (|| AppError::from(missing()).with_log_context(SECRET).into(), 404),
        (|| Box::new(missing()).into(), 404),
        (|| Arc::new(missing()).into(), 404),
        (|| Arc::new(AppError::from(missing())).into(), 404),
        (|| BoxError::from(missing()).into(), 404),
        (|| anyhow::Error::from(missing()).context(SECRET).into(), 404),
        (|| Arc::new(eyre::Report::from(missing()).wrap_err(SECRET)).into(), 404),
        (|| ProblemDetails::new(410).into(), 410),
        (|| report_of(SECRET).into(), 400),
        (|| tonic::Status::from(missing()).into(), 404),
        (|| sqlx::Error::PoolTimedOut.into(), 503),
        (|| Arc::new(sqlx::Error::PoolTimedOut).into(), 503),
        (|| tonic::Status::not_found(SECRET).into(), 502),
        (|| thisproblem::client::RemoteError::from(tonic::Status::not_found(SECRET)).into(), 502),
    ];
    for (at, (fail, status)) in cases.into_iter().enumerate() {
        let error = error_of(&Pipeline::new(), fail).await;
        assert_eq!(error["extensions"]["status"], status, "{at}");
        assert!(!error.to_string().contains(SECRET), "{at}");
        assert_eq!(log::only()["status"], status.to_string());
    }
    error_of(&Pipeline::new(), || report_of(SECRET).into()).await;
    assert!(!log::text().contains(SECRET));
}

#[tokio::test]
async fn anything_else_with_a_source_is_generic_and_its_text_is_logged() {
    let cases: [fn() -> Error; 7] = [
        || storage().into(),
        || std::io::Error::other(SECRET).into(),
        || SECRET.to_owned().into(),
        || anyhow::anyhow!(SECRET).context("loading").into(),
        || Error::new_with_source(std::env::VarError::NotUnicode(SECRET.into())),
        || Error::from(SECRET.to_owned()).extend_with(|_, it| it.set("why", SECRET)),
        || panic!("{SECRET}"),
    ];
    for fail in cases {
        let error = error_of(&Pipeline::new(), fail).await;
        assert_eq!(
            [&error["message"], &error["extensions"]["code"]],
            [GENERIC, "INTERNAL_SERVER_ERROR"]
        );
        assert_eq!(
            [&error["path"], &error["locations"]],
            [&json!(["fail"]), &json!([{"line": 1, "column": 3}])]
        );
        assert!(!error.to_string().contains(SECRET));
        let event = log::only();
        assert!(format!("{event:?}").contains(SECRET), "{event:?}");
        assert!(
            !event["error_type"].contains("Erased") && !event["exception.type"].contains("dyn")
        );
        assert_eq!([&event["graphql.path"], &event["method"], &event["path"]], ["fail", "", ""]);
    }
}

#[tokio::test]
async fn a_deliberate_error_stays_and_is_not_logged() {
    let pipeline = Pipeline::new();
    let by_hand =
        error_of(&pipeline, || Error::new("No.").extend_with(|_, it| it.set("code", "NO"))).await;
    assert_eq!(
        [&by_hand["message"], &by_hand["extensions"]],
        [&json!("No."), &json!({"code": "NO"})]
    );
    assert_eq!(error_of(&pipeline, || "No.".into()).await["message"], "No.");

    let schema = Failing::new(&pipeline, missing);
    for (query, text) in
        [("{", "expected"), ("{ nothing }", "Unknown field"), ("{ fine(number: -1) }", "Invalid")]
    {
        let error = schema.ask(query).await["errors"][0].take();
        assert!(
            error["message"].as_str().unwrap().contains(text) && error["extensions"].is_null(),
            "{error}"
        );
    }
    assert!(log::take().is_empty());
}

#[tokio::test]
async fn each_error_is_logged_at_its_path_under_one_trace_id() {
    let cases: [fn() -> Error; 2] = [|| missing().into(), || panic!("{SECRET}")];
    for fail in cases {
        log::take();
        let answer = Failing::new(&Pipeline::new(), fail).ask("{ list { fine fail } }").await;
        assert_eq!(answer["data"], json!({"list": [{"fine": 0}, {"fine": 0}]}));
        let events = log::take();
        assert_eq!(events.len(), 2);
        for (event, error) in events.iter().zip(answer["errors"].as_array().unwrap()) {
            assert_eq!(event["graphql.path"], format!("list.{}.fail", error["path"][1]));
            assert_eq!(error["extensions"]["traceId"], &events[0]["trace_id"]);
        }
        assert_ne!(events[0]["graphql.path"], events[1]["graphql.path"]);
    }
}

#[tokio::test]
async fn the_language_comes_from_the_head_or_the_headers_of_a_request_or_its_session() {
    let german = [("ValidationError", "Ungültig."), ("FieldMin", "Mindestens {min}.")];
    let schema = Failing::new(
        &Pipeline::new().translator(Table::new().with("de", german)),
        two_field_errors,
    );
    let (head, query) = (head(&[("accept-language", "de")]), || Request::new("{ fail }"));
    let mut session = Data::default();
    session.insert(head.clone());
    let of_session =
        schema.0.execute_stream_with_session_data(query(), session.into()).next().await;
    for answer in [
        schema.ask(query().data(head.clone())).await,
        schema.ask(query().data(head.headers)).await,
        serde_json::to_value(of_session).unwrap(),
    ] {
        let error = &answer["errors"][0];
        assert_eq!(error["message"], "Ungültig.");
        let errors = json!({"lines[1].qty": ["Mindestens 1."], "prices.a.b/c": ["is taken"]});
        assert_eq!(error["extensions"]["errors"], errors);
    }
}

#[tokio::test]
async fn mappers_and_hooks_run_and_what_is_for_http_does_not() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let (by_action, by_hook) = (seen.clone(), seen.clone());
    let pipeline = Pipeline::new()
        .map(kind!(NotFound), 410)
        .map_with(On::foreign::<ParseIntError>(), |_, _| {
            Some(ClientError::new("No number.").into())
        })
        .catch(On::any(), |_, _| Some(Reply::text("Caught.")))
        .edit(|body, _| body.set("message", "Edited."))
        .observe(On::problem::<OrderError>(), move |error, _| {
            by_action.lock().unwrap().push(error.to_string())
        })
        .on_failure(move |report| by_hook.lock().unwrap().push(report.status().to_string()));

    assert_eq!(error_of(&pipeline, || missing().into()).await["extensions"]["status"], 410);
    assert_eq!(
        error_of(&pipeline, || "x".parse::<u8>().unwrap_err().into()).await["message"],
        "No number."
    );
    assert_eq!(*seen.lock().unwrap(), ["Order 7 does not exist.", "410 Gone", "400 Bad Request"]);
}

#[tokio::test]
async fn what_a_resolver_added_to_a_public_error_stays() {
    let fail = || Error::from(missing()).extend_with(|_, it| it.set("shard", 3));
    let error = error_of(&Pipeline::new(), fail).await;
    assert_eq!([&error["extensions"]["shard"], &error["extensions"]["status"]], [3, 404]);
}

#[tokio::test]
async fn no_mapper_shows_what_a_resolver_added_to_a_private_error() {
    let pipeline = Pipeline::new().map(On::any(), Mapping::new().with_message("Try later."));
    let fail = || Error::from(storage()).extend_with(|_, it| it.set("why", SECRET));
    let error = error_of(&pipeline, fail).await;
    assert!(error["message"] == "Try later." && !error.to_string().contains(SECRET));
}

#[tokio::test]
async fn a_failure_is_logged_although_its_request_is_dropped() {
    log::take();
    let schema = Failing::new(&Pipeline::new(), storage);
    let asked =
        tokio::time::timeout(std::time::Duration::from_millis(50), schema.ask("{ fail hang }"));
    assert!(asked.await.is_err());
    assert_eq!(&log::only()["graphql.path"], "fail");
}

#[tokio::test]
async fn the_field_of_an_interface_has_its_path() {
    log::take();
    let answer = Failing::new(&Pipeline::new(), storage).ask("{ node { fail } }").await;
    assert_eq!(answer["errors"][0]["path"], json!(["node", "fail"]));
    assert_eq!(&log::only()["graphql.path"], "node.fail");
}

#[tokio::test]
async fn an_extension_cannot_take_a_reserved_name() {
    let fail =
        || AppError::from(missing()).with_extension("code", 1).with_extension("http", 2).into();
    let error = error_of(&Pipeline::new(), fail).await;
    assert_eq!(
        [&error["extensions"]["code"], &error["extensions"]["http"]],
        [&json!("ORDER_MISSING"), &Value::Null]
    );
    assert!(log::only()["faults"].contains("extension `http` was left out"));
}

#[tokio::test]
async fn a_subscription_is_answered_wherever_it_fails() {
    let [failing, panicking]: [fn() -> Error; 2] = [|| storage().into(), || panic!("{SECRET}")];
    // A stream that has panicked cannot go on.
    for (fail, field, path, items, errors) in [
        (failing, "refused", "refused", 1, 1),
        (failing, "numbers", "numbers", 3, 1),
        (failing, "roots { fail }", "roots.fail", 2, 2),
        (panicking, "refused", "refused", 1, 1),
        (panicking, "numbers", "numbers", 2, 1),
        (panicking, "roots { fail }", "roots.fail", 2, 2),
    ] {
        log::take();
        let answers = Failing::new(&Pipeline::new(), fail)
            .subscribe(format!("subscription {{ {field} }}"))
            .await;
        let sent: Vec<_> = answers.iter().filter_map(|it| it["errors"].get(0)).collect();
        assert_eq!((answers.len(), sent.len()), (items, errors), "{field}");
        assert!(
            sent.iter().all(|it| it["message"] == GENERIC
                && it["path"] == json!(Vec::from_iter(path.split('.'))))
        );
        assert!(!format!("{answers:?}").contains(SECRET));
        assert_eq!(
            Vec::from_iter(log::take().iter().map(|it| &it["graphql.path"])),
            vec![path; errors]
        );
    }
}

#[tokio::test]
async fn extend_on_a_reference_bypasses_us_as_the_manual_warns() {
    let error = error_of(&Pipeline::new(), || (&std::io::Error::other(SECRET)).extend()).await;
    assert_eq!(error["message"], SECRET);
}

#[tokio::test]
async fn one_cause_is_one_event_with_a_count_and_each_failure_is_counted() {
    let counter = thisproblem_tests::counter::Counter::default();
    let (shared, in_arc) = (AppError::from(missing()), Arc::new(missing()));
    let schemas = [
        Failing::new(&counter.pipeline(), storage),
        Failing::new(&counter.pipeline(), || SECRET.to_owned()),
        Failing::new(&counter.pipeline(), move || shared.clone()),
        Failing::new(&counter.pipeline(), move || in_arc.clone()),
    ];
    let rows: String = (0..250).map(|row| format!("r{row}: list {{ fail }} ")).collect();
    for schema in schemas {
        for _operation in 0..2 {
            log::take();
            let answer = schema.ask(format!("{{ {rows} }}")).await;
            assert_eq!(answer["errors"].as_array().unwrap().len(), 500);
            assert_eq!((&log::only()["count"], counter.take().len()), ("500", 500));
        }
    }
}

#[tokio::test]
async fn an_alias_stays_out_of_the_exceptions_type() {
    let schema = Failing::new(&Pipeline::new(), || SECRET.to_owned());
    log::take();
    schema.ask("{ chosen: fail }").await;
    schema.ask("{ node { chosen: fail } }").await;
    schema.subscribe("subscription { chosen: refused }").await;
    let events = log::take();
    assert_eq!(
        Vec::from_iter(events.iter().map(|it| &it["exception.type"])),
        ["Error@fail", "Error@fail", "Error@refused"]
    );
    assert!(events.iter().all(|it| it["graphql.path"].ends_with("chosen")));
}

#[tokio::test]
async fn a_resolvers_own_code_is_never_replaced_silently() {
    let cases: [fn() -> Error; 2] = [
        || Error::from(missing()).extend_with(|_, it| it.set("code", "MINE")),
        || Error::from(storage()).extend_with(|_, it| it.set("code", "MINE")),
    ];
    for fail in cases {
        assert_ne!(error_of(&Pipeline::new(), fail).await["extensions"]["code"], "MINE");
        assert!(log::only()["faults"].contains("MINE"));
    }
    let same = || Error::from(missing()).extend_with(|_, it| it.set("code", "ORDER_MISSING"));
    error_of(&Pipeline::new(), same).await;
    assert_eq!(&log::only()["faults"], "");
}
