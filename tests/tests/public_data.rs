//! Tests over other people's files, which are not in this repository.
//!
//! Set `THISPROBLEM_DATA` to their folder and pass `--ignored`; `.ci/run` does.

use std::path::PathBuf;
use std::{env, fs};

use serde_json::Value;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;

fn data(name: &str) -> PathBuf {
    PathBuf::from(env::var_os("THISPROBLEM_DATA").expect("THISPROBLEM_DATA is not set")).join(name)
}

fn json(name: &str) -> Value {
    serde_json::from_slice(&fs::read(data(name)).unwrap()).unwrap()
}

#[test]
#[ignore = "needs THISPROBLEM_DATA"]
fn problems_fit_the_schema_of_rfc_9457() {
    let schema = jsonschema::options()
        .should_validate_formats(true)
        .build(&json("rfc9457.schema.json"))
        .unwrap();
    assert!(!schema.is_valid(&serde_json::json!({"status": "404"})));
    let errors: [AppError; 6] = [
        NotFound::new("Order", "\"\n").into(),
        OrderError::CouponExpired.into(),
        PaymentError::Declined.into(),
        throttled().into(),
        storage().into(),
        AppError::new(599, "ệ /", "K", "M"),
    ];
    let pipeline = Pipeline::new().type_template("https://errors.example/{code}");
    for error in errors {
        for answer in [Answer::problem(error.clone()), Answer::through(&pipeline, error)] {
            assert!(schema.is_valid(&answer.json()), "{answer:?}");
        }
    }
}

#[test]
#[ignore = "needs THISPROBLEM_DATA"]
fn traceparent_is_read_as_the_w3c_says() {
    let cases = json("traceparent-cases.json");
    assert!(cases.as_array().unwrap().len() > 20);
    for case in cases.as_array().unwrap() {
        let headers =
            [("traceparent", case["header"].as_str().unwrap()), ("x-request-id", "ignored")];
        let answer = Answer::with_headers(&Pipeline::new(), &headers, storage());
        assert_eq!(
            answer.member("traceId"),
            case["trace_id"].as_str().unwrap_or("ignored"),
            "{case}"
        );
    }
}

/// The file, its status, where its field errors keep their text, and their fields.
const PROBLEMS: [(&str, Option<u16>, &str, &[&str]); 21] = [
    ("acme-1", None, "", &[]),
    ("api-platform-1", None, "/violations/#/message", &["name"]),
    ("api-platform-2", Some(422), "/violations/#/message", &["name"]),
    (
        "belgif-1",
        Some(400),
        "/issues/#/detail",
        &[
            "enterpriseNumber",
            "boardMembers[0].ssin",
            "boardMembers[1].ssin",
            "boardMembers[0].period",
        ],
    ),
    ("belgif-2", Some(403), "", &[]),
    ("google-1", None, "", &[]),
    ("huma-1", Some(422), "/errors/#/message", &["body.title", "body.reviews"]),
    ("letsencrypt-1", Some(400), "", &[]),
    ("micronaut-1", Some(400), "", &[]),
    ("rfc7807-1", None, "/invalid-params/#/reason", &["age", "color"]),
    ("rfc9457-1", None, "/errors/#/detail", &["age", "profile.color"]),
    ("rfc9457-2", None, "", &[]),
    ("smartbear-1", Some(400), "/errors/#/detail", &["quantity"]),
    ("smartbear-2", Some(400), "/errors/#/detail", &["Accept"]),
    ("smartbear-3", Some(400), "/errors/#/detail", &["sort"]),
    ("spring-1", Some(400), "", &[]),
    ("wimdeblauwe-1", None, "", &[]),
    (
        "zalando-1",
        Some(400),
        "/violations/#/message",
        &["billing_address.first_name", "groups", "groups[0].delivery_options.delivery_service"],
    ),
    ("zalando-2", Some(400), "", &[]),
    ("zalando-3", None, "", &[]),
    ("zalando-4", Some(500), "", &[]),
];

#[test]
#[ignore = "needs THISPROBLEM_DATA"]
fn real_servers_problems_read_with_the_right_values() {
    assert_eq!(fs::read_dir(data("problems")).unwrap().count(), PROBLEMS.len());
    for (name, status, text_at, fields) in PROBLEMS {
        let file = format!("problems/{name}.json");
        let problem: ProblemDetails =
            serde_json::from_slice(&fs::read(data(&file)).unwrap()).unwrap();
        let mut original = json(&file);

        assert_eq!(problem.status().map(u16::from), status, "{name}");
        let texts = [problem.type_uri(), problem.title(), problem.detail(), problem.instance()];
        assert_eq!(
            texts,
            ["type", "title", "detail", "instance"].map(|it| original[it].as_str()),
            "{name}"
        );

        let text = |index: usize| {
            original.pointer(&text_at.replace('#', &index.to_string())).unwrap().as_str().unwrap()
        };
        let expected: ValidationErrors =
            fields.iter().enumerate().map(|(index, field)| (*field, text(index))).collect();
        assert_eq!(problem.validation_errors().unwrap_or_default(), expected, "{name}");

        original
            .as_object_mut()
            .unwrap()
            .retain(|member, _| member != "status" || status.is_some());
        assert_eq!(serde_json::to_value(&problem).unwrap(), original, "{name}");
    }
}
