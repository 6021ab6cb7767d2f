use http::Request;
use serde_json::{Value, json};
use thisproblem::validation::{camel_case, from_garde};
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::log;
use thisproblem_tests::scratch::utf16;
use thisproblem_tests::servers::SERVERS;
use validator::Validate as _;

#[derive(validator::Validate, garde::Validate)]
#[validate(schema(function = refuse_whole, skip_on_field_errors = false))]
struct Order {
    #[validate(length(min = 8, max = 64), contains(pattern = "!", message = "Add a bang."))]
    #[garde(length(min = 8), contains("!"))]
    pass_word: String,
    #[validate(email, custom(function = refuse))]
    #[garde(email)]
    r#type: String,
    #[validate(nested)]
    #[garde(dive)]
    order_lines: Vec<Line>,
}

#[derive(validator::Validate, garde::Validate)]
struct Line {
    #[validate(range(exclusive_min = 0, max = 9))]
    #[garde(range(min = 1))]
    qty: u32,
}

fn refuse(value: &str) -> Result<(), validator::ValidationError> {
    let mut error = validator::ValidationError::new("Banned");
    error.add_param("given".into(), &value);
    Err(error)
}

fn refuse_whole(_: &Order) -> Result<(), validator::ValidationError> {
    Err(validator::ValidationError::new("Whole").with_message("Not today.".into()))
}

fn order() -> Order {
    Order {
        pass_word: SECRET.into(),
        r#type: SECRET.into(),
        order_lines: vec![Line { qty: 1 }, Line { qty: 0 }],
    }
}

#[test]
fn validator_reports_give_full_paths_in_a_stable_order() {
    let errors = ValidationErrors::from(validator::Validate::validate(&order()).unwrap_err())
        .rename_fields(camel_case);
    assert_eq!(
        serde_json::to_string(&errors).unwrap(),
        r#"{"":["Not today."],"orderLines[1].qty":["Must be greater than 0 and at most 9."],"passWord":["The length must be between 8 and 64.","Add a bang."],"type":["Must be a valid email address.","This value is not valid."]}"#
    );
    let keys: Vec<_> =
        errors.iter().flat_map(|(_, all)| all).map(|it| it.key().unwrap_or("")).collect();
    assert_eq!(
        keys,
        ["Whole", "FieldAboveAndMax", "FieldLengthBetween", "", "FieldEmail", "Banned"]
    );
}

#[test]
fn a_built_in_rule_with_a_message_of_its_own_keeps_a_code_and_that_message() {
    let errors = ValidationErrors::from(validator::Validate::validate(&order()).unwrap_err());
    let codes = |field| Vec::from_iter(errors.get(field).iter().filter_map(|it| it.code()));
    assert_eq!(codes("pass_word"), ["FieldLengthBetween", "FieldContains"]);
    assert_eq!(codes("type"), ["FieldEmail", "Banned"]);

    let french = i18n::Table::new().with("fr", [("FieldContains", "Il manque {text}.")]);
    let pipeline = Pipeline::new().translator(french).format(Format::ProblemWithErrorList);
    let answer = Answer::with_headers(&pipeline, &[("accept-language", "fr")], errors);
    assert_eq!(
        answer.json()["errors"][3],
        json!({"detail": "Add a bang.", "pointer": "#/pass_word"})
    );
}

#[test]
fn garde_reports_convert_and_get_keys_through_our_call() {
    let plain = AppError::from(garde::Validate::validate(&order()).unwrap_err());
    assert!(plain.kind().is_a::<Validation>());
    assert_eq!(plain.validation_errors().unwrap().get("order_lines[1].qty"), ["lower than 1"]);

    let keyed = from_garde(|| garde::Validate::validate(&order())).unwrap_err();
    assert_eq!(keyed.get("pass_word").len(), 2);
    let answer = Answer::through(&Pipeline::new().default_language("vi"), keyed);
    assert_eq!(answer.json()["errors"]["order_lines[1].qty"], json!(["Phải từ 1 trở lên."]));
    assert_eq!(answer.json()["errors"]["type"], json!(["Phải là địa chỉ email hợp lệ."]));
}

#[test]
fn a_rejected_value_reaches_no_body_log_or_debug() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("checking failed: {0}")]
    struct Quoting(#[source] validator::ValidationErrors);

    let report = || validator::Validate::validate(&order()).unwrap_err();
    assert!(report().to_string().contains(SECRET));
    let through_anyhow = AppError::from(anyhow::Error::new(report()).context("signing up"));
    assert_eq!(through_anyhow.status(), 400);
    for error in [
        report().into(),
        through_anyhow,
        AppError::internal(report()),
        Quoting(report()).into(),
        Conflict::default().with_source(report()).into(),
    ] {
        log::take();
        let shown = format!("{error:?} {error:#} {:?}", ProblemDetails::from(&error));
        let answer = Answer::through(&Pipeline::new(), error);
        assert!(!answer.mentions(SECRET) && !(shown + &log::text()).contains(SECRET));
    }
    assert!(!format!("{:?}", Validation::new(report())).contains(SECRET));
    assert!(!format!("{:?}", Conflict::default().with_source(report())).contains(SECRET));
}

#[test]
fn a_full_map_says_that_it_dropped_some() {
    let errors: ValidationErrors =
        (0..ValidationErrors::LIMIT + 5).map(|n| (format!("f_{n}"), "No.")).collect();
    assert_eq!((errors.len(), errors.dropped(), errors.get("f_9999").len()), (10_000, 5, 1));
    for answer in [
        Answer::problem(errors.clone()),
        Answer::through(&Pipeline::new().rename_fields(camel_case), errors),
    ] {
        assert_eq!(
            answer.json()["errors"][""],
            json!(["There are more errors than can be listed."])
        );
    }
    assert_eq!(ValidationErrors::new().into_result(), Ok(()));
}

#[tokio::test]
async fn the_extractors_give_field_errors_without_values() {
    let pipeline = Pipeline::new().rename_fields(camel_case);
    let pet = |pet: Value| json!({"newPassword": "long enough now", "pets": [{"age": 1}, pet]});
    let cases = [
        (json!({"newPassword": SECRET}), "newPassword", "The length must be at least 12."),
        (json!({}), "newPassword", "This field is required."),
        (json!({"newPassword": [SECRET]}), "newPassword", "Must be a string."),
        (json!({"newPassword": "", "other": SECRET}), "other", "This field is not known."),
        (json!(SECRET), "", "Must be an object."),
        (pet(json!({})), "pets[1].age", "This field is required."),
        (
            pet(json!({"age": "hunter2, expected a boolean"})),
            "pets[1].age",
            "Must be a whole number.",
        ),
        (pet(json!({"age": 300})), "pets[1].age", "Must be between 0 and 255."),
        (
            pet(json!({"age": 1, "sort": "x`, expected `hunter2"})),
            "pets[1].sort",
            "Must be one of: Cat, Dog.",
        ),
        (pet(json!({"age": 1, "sort": 5})), "pets[1].sort", "Must be one of: Cat, Dog."),
    ];
    for (server, path) in SERVERS.into_iter().flat_map(|it| [(it, "/validator"), (it, "/garde")]) {
        for (body, field, message) in &cases {
            log::take();
            let request = Request::post(path).header("content-type", "application/json");
            let answer = server.send(&pipeline, request, body.to_string()).await;
            assert_eq!(
                (answer.status, &answer.json()["errors"]),
                (400, &json!({*field: [message]})),
                "{server:?} {body}"
            );
            assert!(!answer.mentions(SECRET) && !log::text().contains(SECRET));
        }
    }
}

#[tokio::test]
async fn the_extractors_name_what_is_wrong_with_a_body() {
    const GOOD: &str = r#"{"newPassword":"é"}"#;
    const JSON: &str = "application/json";
    let cases: [(&str, Vec<u8>, u16, &str); 10] = [
        (
            "Application/Vnd.Shop+JSON; charset=\"UTF-8\"",
            format!("\u{feff}{GOOD}").into(),
            200,
            "fine",
        ),
        (JSON, utf16(&format!("\u{feff}{GOOD}")), 415, "UTF-16LE"),
        (JSON, utf16(GOOD), 415, "UTF-16LE"),
        ("application/json; charset=iso-8859-1", GOOD.into(), 415, "ISO-8859-1"),
        (JSON, b"{\"newPassword\":\"\xe9\"}".into(), 400, "Latin-1"),
        ("text/plain", GOOD.into(), 415, "application/json"),
        (JSON, Vec::new(), 400, "empty"),
        (JSON, br#"{"newPassword":"hunter2"#.into(), 400, "line 1 column 23"),
        (JSON, format!("{GOOD} hunter2").into(), 400, "trailing characters"),
        (JSON, vec![b' '; 3 << 20], 413, "CONTENT_TOO_LARGE"),
    ];
    for server in SERVERS {
        for (content_type, body, status, cause) in &cases {
            let answer = server
                .send(
                    &Pipeline::new(),
                    Request::post("/json").header("content-type", *content_type),
                    body,
                )
                .await;
            assert!(
                answer.status == *status && answer.mentions(cause) && !answer.mentions(SECRET),
                "{server:?} {answer:?}"
            );
        }
    }
}

#[test]
fn a_report_that_is_quoted_by_any_wrapper_loses_its_values() {
    #[derive(validator::Validate)]
    struct Login {
        #[validate(length(min = 99), email)]
        password: String,
    }
    #[derive(Debug, thiserror::Error, Problem)]
    enum Quoting {
        #[error(transparent)]
        #[problem(status = 422)]
        Public(validator::ValidationErrors),
        #[error(transparent)]
        Private(validator::ValidationErrors),
        #[error("{0:#?}")]
        Boxed(#[source] Box<validator::ValidationErrors>),
    }
    #[derive(Debug, thiserror::Error)]
    #[error(transparent)]
    struct Plain(validator::ValidationErrors);

    let report = || Login { password: format!("}}] }} {SECRET}") }.validate().unwrap_err();
    let errors: [AppError; 5] = [
        Quoting::Public(report()).into(),
        Quoting::Boxed(report().into()).into(),
        ProblemDetails::from(&Quoting::Private(report())).into(),
        anyhow::Error::new(Plain(report())).into(),
        Conflict::default().with_source(Plain(report())).into(),
    ];
    for error in errors {
        log::take();
        let shown = format!("{error} {error:#} {error:?} {}", error.public_message());
        let answer = Answer::through(&Pipeline::new(), error);
        let all = format!("{shown} {answer:?} {}", log::text());
        assert!(all.contains("validation failed") && !all.contains(SECRET), "{all}");
    }
}

#[test]
fn a_garde_path_keeps_a_map_key_as_it_is() {
    let mut report = garde::Report::new();
    report.append(garde::Path::new("r#type").join("order#1"), garde::Error::new("No."));
    assert_eq!(ValidationErrors::from(report).get("type.order#1"), ["No."]);
}

#[tokio::test]
async fn a_rejected_tag_that_imitates_serdes_message_is_not_echoed() {
    use axum::extract::FromRequest;

    #[derive(Debug, serde::Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Cat {
            #[expect(dead_code)]
            sort: thisproblem_tests::servers::Sort,
        },
    }

    let body =
        json!({"kind": "Cat", "sort": format!("x, expected `{SECRET}` at line y")}).to_string();
    let request = Request::post("/").header("content-type", "application/json").body(body.into());
    let error = extract::Json::<Tagged>::from_request(request.unwrap(), &()).await.unwrap_err();
    assert_eq!(error.validation_errors().unwrap().get("sort"), ["Must be one of: Cat, Dog."]);
}
