//! The peer of the logged benchmark: an error type that sends and logs what the pipeline does.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::collections::BTreeMap;
use std::error::Error;
use std::iter;
use std::panic::Location;

use axum::Json;
use axum::extract::{MatchedPath, Request};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use tracing::{Level, field};

use crate::logged::ShopError;

type Fields = BTreeMap<String, Vec<String>>;

pub enum Cause {
    Shop(ShopError),
    Invalid(Fields),
}

/// With no layer, the handler has to pass its request on.
pub struct HandError {
    cause: Cause,
    request: Request,
    location: &'static Location<'static>,
    backtrace: Backtrace,
}

impl HandError {
    #[track_caller]
    pub fn new(cause: Cause, request: Request) -> Self {
        let backtrace = match cause {
            Cause::Shop(ShopError::Store(_)) => Backtrace::capture(),
            _ => Backtrace::disabled(),
        };
        Self { cause, request, location: Location::caller(), backtrace }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Body<'a> {
    r#type: &'a str,
    title: &'a str,
    status: u16,
    detail: &'a str,
    instance: &'a str,
    error_code: &'a str,
    message_key: &'a str,
    trace_id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<&'a Fields>,
}

impl IntoResponse for HandError {
    fn into_response(self) -> Response {
        let request = &self.request;
        let given = request.headers().get("x-request-id").and_then(|id| id.to_str().ok());
        let trace_id = &given.map_or_else(|| format!("{:032x}", fastrand::u128(..)), str::to_owned);
        let instance = request.uri().path();

        macro_rules! log {
            ($level:expr, $status:expr, $code:expr, $($more:tt)*) => {
                tracing::event!(
                    target: "thisproblem",
                    $level,
                    status = $status.as_u16(),
                    code = $code,
                    method = request.method().as_str(),
                    path = instance,
                    http.route = request.extensions().get().map(MatchedPath::as_str),
                    trace_id,
                    location = %self.location,
                    $($more)*,
                    "request failed"
                )
            };
        }
        let send = |status: StatusCode, error_code, message_key, detail: &str, errors| {
            let body = Body {
                r#type: "about:blank",
                title: status.canonical_reason().unwrap_or_default(),
                status: status.as_u16(),
                detail,
                instance,
                error_code,
                message_key,
                trace_id,
                errors,
            };
            let content_type = const { HeaderValue::from_static("application/problem+json") };
            (status, [(CONTENT_TYPE, content_type)], Json(body)).into_response()
        };

        let error_type = std::any::type_name::<ShopError>();
        match &self.cause {
            Cause::Shop(missing @ ShopError::Missing { .. }) => {
                let (status, code) = (StatusCode::NOT_FOUND, "ORDER_MISSING");
                let error = missing.to_string();
                log!(Level::WARN, status, code, error_type, error);
                send(status, code, "OrderMissing", &error, None)
            }
            Cause::Invalid(fields) => {
                let (status, code) = (StatusCode::BAD_REQUEST, "VALIDATION_ERROR");
                let (error_type, error) = ("thisproblem::Validation", "The request is not valid.");
                let lines = fields.iter().map(|(name, all)| format!("{name}: {}", all.join(" ")));
                let field_errors = lines.collect::<Vec<_>>().join("; ");
                log!(Level::WARN, status, code, error_type, error, field_errors);
                send(status, code, "ValidationError", error, Some(fields))
            }
            Cause::Shop(error) => {
                let (status, code) = (StatusCode::INTERNAL_SERVER_ERROR, "INTERNAL_SERVER_ERROR");
                let sources = iter::successors(error.source(), |&it| it.source());
                let causes: Vec<_> = sources.map(ToString::to_string).collect();
                let is_captured = self.backtrace.status() == BacktraceStatus::Captured;
                log!(
                    Level::ERROR,
                    status,
                    code,
                    error_type,
                    error = error.to_string(),
                    ?causes,
                    "error.type" = "speed::logged::ShopError::Store",
                    "exception.type" = "speed::logged::ShopError::Store",
                    exception = error as &dyn Error,
                    backtrace = is_captured.then(|| field::display(&self.backtrace))
                );
                send(status, code, "InternalServerError", "An unexpected error occurred.", None)
            }
        }
    }
}
