//! A failure with no request, which is stored and sent later.

use serde_json::{Value, json};
use thisproblem::i18n::Table;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::validation::{FieldError, RequestPart};
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::counter::Counter;
use thisproblem_tests::errors::*;
use thisproblem_tests::{house_styles, log};

/// By way of its JSON, as through a database.
fn stored(pipeline: &Pipeline, error: impl Into<AppError>) -> StoredFailure {
    let made = pipeline.job("export").store(error);
    let read = serde_json::from_str(&serde_json::to_string(&made).unwrap()).unwrap();
    assert_eq!(made, read);
    read
}

fn errors() -> Vec<AppError> {
    let mut fields = two_field_errors();
    fields.add("prices[tea]", FieldError::new("No.").with_part(RequestPart::Query));
    vec![
        OrderError::Missing { id: u64::MAX }.into(),
        OrderError::CouponExpired.into(),
        PaymentError::Declined.into(),
        PaymentError::Gateway(SECRET.into()).into(),
        throttled().into(),
        storage().into(),
        fields.into(),
        report_of(SECRET).into(),
        NotFound::new("Order", 7).into(),
        Conflict::new("That slug is taken.").into(),
        Unauthorized::default().into(),
        AppError::from(Forbidden::new(SECRET)).with_extension("type", "card"),
        AppError::from(OrderError::Shipped)
            .with_grpc_code(GrpcCode::Aborted)
            .with_log_context(SECRET),
    ]
}

#[test]
fn a_job_has_the_same_rules_event_and_count_and_no_request() {
    let counter = Counter::default();
    let pipeline = (counter.pipeline().map(On::foreign::<std::io::Error>(), 503))
        .on_failure(|it| assert_eq!((it.job(), it.route()), (Some("export"), None)));
    log::take();
    let failure = pipeline.job("export").store(storage());
    let event = log::only();
    let fields = ["job", "outcome", "status", "trace_id", "method", "path"].map(|it| &event[it]);
    assert_eq!(fields, ["export", "job", "503", failure.trace_id(), "", ""]);
    assert!(event["causes"].contains(SECRET) && event["location"].starts_with(file!()));
    assert_eq!(counter.take(), ["503 job"]);
    assert_ne!(pipeline.job("export").store(storage()).trace_id(), failure.trace_id());
}

#[test]
fn a_later_caller_gets_what_the_error_itself_would_have_given_and_nothing_is_logged() {
    let german = [
        ("OrderMissing", "Bestellung {id} fehlt."),
        ("Declined.title", "Abgelehnt"),
        ("Conflict", "Not for a message of its own."),
        ("FieldMin", "Mindestens {min}."),
    ];
    let everything = Pipeline::new().body_with(|it| {
        let fields: Vec<_> =
            it.field_errors().map(|(path, it)| (path.to_pointer(), it.code(), it.part())).collect();
        let kinds = [
            kind!(TooManyRequests),
            kind!(OrderError::Missing),
            kind!(Validation),
            kind!(Internal),
        ]
        .map(|kind| it.is(kind));
        let ancestors = Vec::from_iter(it.ancestor_codes());
        Reply::json(json!([fields, kinds, ancestors, it.grpc_code() as i32, it.extensions()]))
    });
    let counter = Counter::default();
    let rules = (counter.pipeline().translator(Table::new().with("de", german)))
        .map(kind!(Forbidden), Mapping::from(404).with_code("HIDDEN").with_message("Nothing here."))
        .map(On::status(404), 410)
        .code_template("{prefix}:{name}")
        .type_template("/e/{code}")
        .rename_fields(str::to_uppercase);
    let _pinned = testing::pin();
    for style in [Pipeline::new(), Pipeline::new().format(Format::Envelope), everything]
        .into_iter()
        .chain(house_styles::all())
    {
        let pipeline = rules.clone().merge(style);
        for (error, language) in
            errors().into_iter().flat_map(|it| ["en", "de", "vi"].map(|tag| (it.clone(), tag)))
        {
            let send = |error: AppError| {
                Answer::with_headers(&pipeline, &[("accept-language", language)], error)
            };
            let (direct, later) = (send(error.clone()), stored(&pipeline, error));
            assert!(!json!(later).to_string().contains(SECRET), "{later:?}");
            _ = (log::take(), counter.take());
            let later = send(later.into());
            assert_eq!(
                (later.status, later.headers, later.text),
                (direct.status, direct.headers, direct.text)
            );
            assert!(log::take().iter().all(|it| it["fault"].contains("`type` was left out")));
            assert!(counter.take().is_empty());
        }
    }
}

#[test]
fn it_keeps_its_id_as_a_response_or_inside_a_success_however_it_is_wrapped() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error(transparent)]
    #[problem(transparent)]
    struct JobFailed(StoredFailure);

    let (pipeline, failure) = (Pipeline::new(), stored(&Pipeline::new(), storage()));
    let (request, ()) = http::Request::get("/jobs/1")
        .header("x-request-id", "later")
        .body(())
        .unwrap()
        .into_parts();
    log::take();
    for error in [
        AppError::from(failure.clone()).with_header("x-a", 1),
        JobFailed(failure.clone()).into(),
        anyhow::Error::from(failure.clone()).into(),
    ] {
        let answer = Answer::of(pipeline.respond(&request, error.clone()));
        assert_eq!(
            [answer.member("traceId"), answer.header("x-request-id")],
            [failure.trace_id(); 2]
        );
        assert_eq!(
            json!({"error": pipeline.reporter(&request).report(error)})["error"],
            answer.json()
        );
    }
    assert_eq!(Answer::problem(failure.clone()).status, 500);
    assert_eq!(pipeline.job("again").store(failure.clone()), failure);
    assert!(log::take().is_empty());

    Answer::through(&pipeline, "x".parse::<u8>().or_problem(failure).unwrap_err());
    assert!(log::only()["causes"].contains("invalid digit"));
}

/// As 0.1.2 wrote it. It must open in every later release.
const FORMAT_1: &str = r#"{"formatVersion":1,"status":429,"errorCode":"ORDER_THROTTLED","ancestorCodes":["TOO_MANY_REQUESTS","BAD_REQUEST"],"grpcCode":8,"messageKey":"OrderThrottled","message":"Try again in 30 seconds.","translatedBy":"application","args":{"seconds":30},"title":"Slow Down","titleKeys":["OrderThrottled.title"],"type":"urn:slow","errors":[{"field":"lines[1].a.b","path":["lines",1,"a.b"],"message":"Too low.","key":"FieldMin","isStock":true,"part":"body","args":{"min":1}},{"field":"name","path":["name"],"message":"Too long.","rule":"FieldMaxLength"}],"extensions":{"z":1,"a":[true]},"headers":[["retry-after","30"]],"traceId":"4bf92f3577b34da6a3ce929d0e0e4736"}"#;

#[test]
fn format_1_opens_whole() {
    let failure: StoredFailure = serde_json::from_str(FORMAT_1).unwrap();
    assert_eq!(serde_json::to_string(&failure).unwrap(), FORMAT_1);
    let answer = Answer::through(&Pipeline::new().format(Format::ProblemWithErrorList), failure);
    assert_eq!((answer.status, &*answer.header("retry-after")), (429, "30"));
    assert_eq!(answer.json()["errors"][0]["pointer"], "#/lines/1/a.b");
}

#[test]
fn what_is_no_stored_failure_is_an_error_that_names_the_member() {
    for (member, value, why) in [
        ("formatVersion", json!(2), "`formatVersion` is 2"),
        ("formatVersion", Value::Null, "it has no `formatVersion`"),
        ("status", json!(200), "`status` is not 400 to 599"),
        ("status", json!("429"), "`status` does not fit"),
        ("grpcCode", json!(0), "`grpcCode`"),
        ("translatedBy", json!("me"), "`translatedBy` is not `library`"),
        ("traceId", json!("a\r\nb"), "`traceId`"),
        ("headers", json!([["content-length", "1"]]), r#""content-length" could not"#),
        ("headers", json!([["a\nb", "1"]]), r#"the header "a\nb" could not be sent"#),
        ("errors", json!([{"field": "a"}]), "in `errors`, it has no `message`"),
        ("errors", json!([{"field": "a", "message": "", "path": [-1]}]), "`path`"),
    ] {
        let mut json: Value = serde_json::from_str(FORMAT_1).unwrap();
        json[member] = value;
        let error = serde_json::from_value::<StoredFailure>(json).unwrap_err().to_string();
        assert!(error.contains(why) && !error.contains("column"), "{error}");
    }
    let later = FORMAT_1.replacen('{', r#"{"newMember":1,"#, 1);
    assert!(serde_json::from_str::<StoredFailure>(&later).is_ok());
}
