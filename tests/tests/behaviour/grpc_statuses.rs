//! What `?` makes of an error for gRPC, with no layer.

use std::collections::HashMap;
use std::time::Duration;

use proptest::prelude::*;
use thisproblem::validation::FieldError;
use thisproblem::{AppError, GrpcCode, Kind, NotFound, Problem, ValidationErrors, kind};
use thisproblem_tests::errors::{OrderError, SECRET, storage, throttled, two_field_errors};
use thisproblem_tests::grpc::text_of;
use thisproblem_tests::{log, seeded};
use tonic::{Code, Status};
use tonic_types::StatusExt;

fn metadata(status: &Status) -> HashMap<String, String> {
    status.get_details_error_info().unwrap().metadata
}

fn pairs<const N: usize>(pairs: [(&str, &str); N]) -> HashMap<String, String> {
    pairs.into_iter().map(|(key, value)| (key.into(), value.into())).collect()
}

/// As HTTP/2 counts it.
fn size(status: &Status) -> usize {
    let response = status.clone().into_http::<()>();
    response.headers().iter().map(|(name, value)| name.as_str().len() + value.len() + 32).sum()
}

#[test]
fn a_declared_error_has_its_code_message_and_error_info() {
    log::take();
    let status = Status::from(OrderError::Missing { id: 7 });
    assert_eq!((status.code(), status.message()), (Code::NotFound, "Order 7 does not exist."));
    let info = status.get_details_error_info().unwrap();
    assert_eq!((&*info.reason, &*info.domain), ("ORDER_MISSING", "unspecified"));
    assert_eq!(info.metadata, pairs([("orderId", "7")]));
    assert_eq!(status.get_error_details_vec().len(), 1);
    drop(status);
    assert!(log::take().is_empty());
    assert_eq!(Status::from(NotFound::new("Order", 7)).code(), Code::NotFound);
}

#[test]
fn what_is_undeclared_is_generic_and_is_logged_once() {
    log::take();
    let status = Status::from(storage());
    assert_eq!(
        (status.code(), status.message()),
        (Code::Internal, "An unexpected error occurred.")
    );
    assert!(!format!("{} {status} {status:?}", text_of(&status)).contains(SECRET));
    drop((status.clone(), status));
    let event = log::only();
    assert!(event["causes"].contains(SECRET) && event["location"].contains("grpc_statuses.rs"));
}

#[test]
fn each_status_has_the_code_that_the_manual_gives_it() {
    let manual = include_str!("../../../docs/reference/grpc.md");
    let rows = manual.lines().filter_map(|row| row.strip_prefix("| ")?.split_once(" | `"));
    let rows: Vec<_> = rows.filter(|(statuses, _)| statuses.starts_with(['4', '5'])).collect();
    for status in 400..600 {
        let row = |wanted: String| rows.iter().find(|(statuses, _)| statuses.contains(&wanted));
        let row = row(status.to_string()).or_else(|| row(format!("{}xx", status / 100))).unwrap();
        let code = Status::from(AppError::new(status, "CODE", "Key", "Text.")).code();
        let expected = row.1.split('`').next().unwrap().replace('_', "");
        assert_eq!(format!("{code:?}").to_uppercase(), expected, "{status}");
    }
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("Taken.")]
#[problem(status = 409, grpc = ALREADY_EXISTS)]
struct Taken;

#[derive(Debug, thiserror::Error, Problem)]
#[error("No.")]
#[problem(status = 409, grpc = ABORTED)]
enum Race {
    ByDefault,
    #[problem(status = 409)]
    SameStatus,
    #[problem(grpc = tonic::Code::OutOfRange)]
    Own,
    #[problem(status = 404)]
    OtherStatus,
    #[problem(extends = Taken)]
    Child,
    #[problem(extends = Taken, status = 403)]
    ChildWithOtherStatus,
    #[problem(transparent)]
    Forwarded(Taken),
    #[problem(internal)]
    Hidden,
}

#[test]
fn a_declared_code_goes_with_its_status() {
    for (error, code) in [
        (Race::ByDefault, Code::Aborted),
        (Race::SameStatus, Code::Aborted),
        (Race::Own, Code::OutOfRange),
        (Race::OtherStatus, Code::NotFound),
        (Race::Child, Code::AlreadyExists),
        (Race::ChildWithOtherStatus, Code::PermissionDenied),
        (Race::Forwarded(Taken), Code::AlreadyExists),
        (Race::Hidden, Code::Internal),
    ] {
        let name = format!("{error:?}");
        let carried = AppError::from(anyhow::Error::from(error)).with_log_context("here");
        assert_eq!(Status::from(carried).code(), code, "{name}");
    }
    let chosen = AppError::from(Taken).with_grpc_code(GrpcCode::DataLoss);
    assert_eq!(Status::from(chosen).code(), Code::DataLoss);
    static BY_HAND: Kind = Kind::new(kind!(Taken), "BY_HAND", "ByHand");
    assert_eq!(BY_HAND.grpc_code(), Some(GrpcCode::AlreadyExists));
}

#[test]
fn the_derive_knows_every_code() {
    macro_rules! every {
        ($($name:ident)*) => {{
            #[derive(Debug, thiserror::Error, Problem)]
            #[error("No.")]
            #[problem(status = 400)]
            enum Every { $(#[problem(grpc = $name)] $name),* }
            $(assert_eq!(Status::from(Every::$name).code(), Code::$name);)*
        }};
    }
    every!(Cancelled Unknown InvalidArgument DeadlineExceeded NotFound AlreadyExists
        PermissionDenied ResourceExhausted FailedPrecondition Aborted OutOfRange Unimplemented
        Internal Unavailable DataLoss Unauthenticated);
}

#[test]
fn a_type_can_keep_its_own_conversion_and_our_other_impls() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Mine.")]
    #[problem(status = 404, no_response(tonic))]
    struct Own;

    impl From<Own> for Status {
        fn from(_: Own) -> Self {
            Self::aborted("by hand")
        }
    }

    assert_eq!(Status::from(Own).message(), "by hand");
    assert_eq!(axum::response::IntoResponse::into_response(Own).status(), 404);
}

#[test]
fn a_reason_is_made_from_the_code_which_is_kept_where_they_differ() {
    for (code, reason) in [
        ("NOT_PAID", "NOT_PAID"),
        ("A__B2", "A__B2"),
        ("Orders:NotPaid", "ORDERS_NOT_PAID"),
        ("index_not_found", "INDEX_NOT_FOUND"),
        ("HTTPError", "HTTP_ERROR"),
        ("-card.declined-", "CARD_DECLINED"),
        ("4012", "ERROR_4012"),
        ("E1", "ERROR_E1"),
        ("đã", "ERROR"),
    ] {
        let info = Status::from(AppError::new(400, code, "Key", "Text."))
            .get_details_error_info()
            .unwrap();
        assert_eq!(info.reason, reason);
        assert_eq!(info.metadata.get("errorCode").map_or(reason, |it| it), code);
    }
}

#[test]
fn extensions_are_text_under_legal_keys() {
    let error = AppError::from(Taken)
        .with_extension("text", "a \"b\"")
        .with_extension("ids", [1, u64::MAX])
        .with_extension("Order.Id", true)
        .with_extension("order/Id", false)
        .with_extension("n", 1.5);
    let expected = [
        ("text", "a \"b\""),
        ("ids", "[1,18446744073709551615]"),
        ("order_Id", "false"),
        ("x_n", "1.5"),
        ("omittedEntries", "1"),
    ];
    assert_eq!(metadata(&error.into()), pairs(expected));
}

#[test]
fn field_errors_a_wait_and_a_link_have_their_details() {
    let status = Status::from(two_field_errors());
    assert_eq!(status.code(), Code::InvalidArgument);
    let violations = status.get_details_bad_request().unwrap().field_violations;
    let violations = violations.iter().map(|it| [&it.field, &it.description, &it.reason]);
    assert!(violations.eq([
        ["lines[1].qty", "Must be at least 1.", "FIELD_MIN"],
        ["prices.a.b/c", "is taken", ""]
    ]));

    let status = Status::from(throttled());
    assert_eq!(status.get_details_retry_info().unwrap().retry_delay, Some(Duration::from_secs(30)));
    assert_eq!(status.metadata().get("retry-after").unwrap(), "30");
    assert!(!text_of(&status).contains(SECRET));

    let linked = |uri| Status::from(thisproblem::ProblemDetails::new(402).with_type_uri(uri));
    let help = linked("https://errors.example/credit").get_details_help().unwrap();
    assert_eq!(help.links[0].url, "https://errors.example/credit");
    assert!(linked("/credit").get_details_help().is_none());
}

#[test]
fn what_is_left_out_is_counted() {
    let errors = ValidationErrors::from_iter((0..12_000).map(|at| (format!("lines[{at}]"), "No.")));
    let status = Status::from(errors);
    let kept = status.get_details_bad_request().unwrap().field_violations.len();
    assert!(kept > 60, "{kept}");
    assert_eq!(
        metadata(&status),
        pairs([("omittedFieldViolations", &(12_000 - kept).to_string())])
    );

    let long = AppError::new(400, "LONG", "Long", "ế".repeat(100_000));
    let status = Status::from(
        long.with_extension("big", "x".repeat(9000)).with_header("x-big", "x".repeat(9000)),
    );
    let omitted = (300_000 - status.message().strip_suffix('…').unwrap().len()).to_string();
    assert_eq!(
        metadata(&status),
        pairs([("omittedMessageBytes", &omitted), ("omittedEntries", "2")])
    );
}

fn text() -> impl Strategy<Value = String> {
    ("\\PC{0,6}|[ %\n]", prop_oneof![0..4usize, 0..3000usize])
        .prop_map(|(text, times)| text.repeat(times))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..seeded() })]

    #[test]
    fn the_trailers_stay_small_and_their_names_legal(
        [code, message, name, value, field] in [text(), text(), text(), text(), text()],
        count in 0..300usize,
    ) {
        let errors = (0..count).map(|at| (format!("{field}{at}"), FieldError::new(&value).with_key(code.clone())));
        let problem = thisproblem::ProblemDetails::new(400).with_code(code.clone()).with_detail(message);
        let error = AppError::from(problem.with_validation_errors(&errors.collect()));
        let error = (0..count).fold(error, |error, at| {
            error.with_extension(format!("{name}{at}"), &value).with_header(format!("x-{at}"), value.len())
        });
        let status = Status::from(error);
        prop_assert!(size(&status) < 3200, "{}", size(&status));

        let info = status.get_details_error_info().unwrap();
        let reason = info.reason.as_bytes();
        prop_assert!((3..=63).contains(&reason.len()) && reason[0].is_ascii_uppercase() && !reason.ends_with(b"_"));
        prop_assert!(reason.iter().all(|it| matches!(it, b'A'..=b'Z' | b'0'..=b'9' | b'_')));
        for key in info.metadata.keys().map(String::as_bytes) {
            prop_assert!((2..=64).contains(&key.len()) && key[0].is_ascii_lowercase());
            prop_assert!(key.iter().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(it)));
        }
    }
}
