//! From an error's value to the bytes of an axum response.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::SystemTime;

use axum::Json;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use http_api_problem::HttpApiProblem;
use serde::Serialize;
use thisproblem::{Problem, ValidationErrors};

use crate::compare;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
pub enum OrderError {
    #[error("Order {id} does not exist.")]
    #[problem(status = 404)]
    Missing {
        #[problem(arg)]
        id: u64,
    },
}

type Fields = BTreeMap<String, Vec<String>>;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct HandProblem {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    detail: String,
    error_code: &'static str,
    message_key: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Fields>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct HandEnvelope {
    success: bool,
    message_key: &'static str,
    message: String,
    status_code: u16,
    error_code: &'static str,
    timestamp: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Names {
    error_code: &'static str,
    message_key: &'static str,
}

const PROBLEM_JSON: HeaderValue = HeaderValue::from_static("application/problem+json");

pub fn missing() -> OrderError {
    OrderError::Missing { id: black_box(42) }
}

pub fn missing_by_hand() -> HandProblem {
    HandProblem {
        r#type: "about:blank",
        title: "Not Found",
        status: 404,
        detail: missing().to_string(),
        error_code: "ORDER_MISSING",
        message_key: "OrderMissing",
        errors: None,
    }
}

fn by_hand(status: StatusCode, problem: HandProblem) -> Response {
    (status, [(CONTENT_TYPE, PROBLEM_JSON)], Json(problem)).into_response()
}

pub fn problem() {
    const CONSTANT: &str = r#"{"type":"about:blank","title":"Not Found","status":404,"detail":"Order 42 does not exist.","errorCode":"ORDER_MISSING","messageKey":"OrderMissing"}"#;
    let mut hand_written = || by_hand(StatusCode::NOT_FOUND, missing_by_hand());
    let mut problem_details = || {
        problem_details::ProblemDetails::from_status_code(StatusCode::NOT_FOUND)
            .with_type(problem_details::ProblemType::default())
            .with_detail(missing().to_string())
            .with_extensions(Names { error_code: "ORDER_MISSING", message_key: "OrderMissing" })
            .into_response()
    };
    let mut http_api_problem = || {
        HttpApiProblem::new(StatusCode::NOT_FOUND)
            .type_url("about:blank")
            .title("Not Found")
            .detail(missing().to_string())
            .value("errorCode", &"ORDER_MISSING")
            .value("messageKey", &"OrderMissing")
            .into_response()
    };
    let mut constant = || {
        let mut response = Response::new(CONSTANT.into());
        *response.status_mut() = StatusCode::NOT_FOUND;
        response.headers_mut().insert(CONTENT_TYPE, PROBLEM_JSON);
        response
    };
    compare(
        "A 404 with a formatted message, as a problem",
        &mut [
            ("hand-written", &mut hand_written),
            ("thisproblem", &mut || missing().into_response()),
            ("problem_details", &mut problem_details),
            ("http-api-problem", &mut http_api_problem),
            ("a constant body", &mut constant),
        ],
    );
}

pub fn envelope() {
    let mut hand_written = || {
        let envelope = HandEnvelope {
            success: false,
            message_key: "OrderMissing",
            message: missing().to_string(),
            status_code: 404,
            error_code: "ORDER_MISSING",
            timestamp: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        };
        (StatusCode::NOT_FOUND, Json(envelope)).into_response()
    };
    let mut ours = || thisproblem::Response::<()>::error(missing()).into_response();
    compare(
        "The same as an envelope",
        &mut [("hand-written", &mut hand_written), ("thisproblem", &mut ours)],
    );
}

pub fn field_errors() {
    let fields =
        ["name", "email", "phone", "street", "city", "zip", "country", "coupon", "qty", "note"];
    let entries = || black_box(fields).into_iter().map(|field| (field, "This field is required."));
    let mut hand_written = || {
        let mut errors = Fields::new();
        entries()
            .for_each(|(field, text)| errors.entry(field.into()).or_default().push(text.into()));
        let problem = HandProblem {
            r#type: "about:blank",
            title: "Bad Request",
            status: 400,
            detail: "The request is not valid.".into(),
            error_code: "VALIDATION_ERROR",
            message_key: "ValidationError",
            errors: Some(errors),
        };
        by_hand(StatusCode::BAD_REQUEST, problem)
    };
    let mut ours = || entries().collect::<ValidationErrors>().into_response();
    compare(
        "Ten field errors, collected and sent",
        &mut [("hand-written", &mut hand_written), ("thisproblem", &mut ours)],
    );
}
