//! An error becomes a response that carries it. With no pipeline, that is the answer.

use std::sync::Arc;

use bytes::Bytes;
use http::header::{CONTENT_TYPE, WWW_AUTHENTICATE};
use http::response::Parts;
use http::{HeaderValue, Response, StatusCode};
use serde::Serialize;

use super::headers::DEFAULT_CHALLENGE;
use super::marks::Mark;
use crate::base::Internal;
use crate::error::AppError;
use crate::pipeline::current::{self, Raised};
use crate::pipeline::headers;
use crate::pipeline::unreported::Unreported;
use crate::problem::{Extras, Wanted};
use crate::wire::{self, Failure, Format, ProblemDetails, Sendable, Timestamp};

/// A problem, with the error in the response's extensions. A 5xx is logged once: by a pipeline, or
/// else when the response is dropped.
impl From<AppError> for Response<Bytes> {
    fn from(error: AppError) -> Self {
        written(error, Format::Problem, None)
    }
}

/// The response, with its status, content type and headers.
impl From<ProblemDetails> for Response<Bytes> {
    fn from(problem: ProblemDetails) -> Self {
        match problem.own_body() {
            Some(body) => raise(problem.into(), Format::Problem, body.into(), false),
            None => AppError::from(problem).into(),
        }
    }
}

/// The response, with its status, content type and headers. Data that fails to serialize gives a
/// clean 500.
impl<T: Serialize> From<wire::Response<T>> for Response<Bytes> {
    fn from(envelope: wire::Response<T>) -> Self {
        match envelope.into_sendable() {
            Sendable::Failure(error, at) => written(error, Format::Envelope, at.as_ref()),
            Sendable::Unwritable(why) => unwritable::<T>(&why, true),
            Sendable::Success { status, body, has_stock_message } => {
                let mut response = Self::new(body.into());
                *response.status_mut() = status;
                response.headers_mut().insert(CONTENT_TYPE, Format::Envelope.header_value());
                let mark = Mark { is_envelope: true, has_stock_message, ..Mark::default() };
                response.extensions_mut().insert(mark);
                response
            }
        }
    }
}

/// The 500 in place of a success whose `T` failed to serialize.
pub(crate) fn unwritable<T>(why: &str, is_envelope: bool) -> Response<Bytes> {
    let message = format!("`{}` failed to serialize: {why}", std::any::type_name::<T>());
    let format = if is_envelope { Format::Envelope } else { Format::Problem };
    let mut response = written(Internal::new(message).into(), format, None);
    response.extensions_mut().get_or_insert_default::<Mark>().is_status_final = true;
    response
}

fn written(error: AppError, format: Format, at: Option<&Timestamp>) -> Response<Bytes> {
    let (body, has_faults) = body(&error, format, at);
    raise(error, format, body, has_faults)
}

/// The body as it is with no pipeline, and whether something had to be left out of it.
fn body(error: &AppError, format: Format, at: Option<&Timestamp>) -> (Bytes, bool) {
    let mut extras = Extras::of(&**error, Wanted::EXTENSIONS);
    let mut failure = Failure::of(&**error, None, &mut extras);
    failure.timestamp = at;
    let body = Bytes::from(failure.write(format));
    (body, !extras.faults.is_empty())
}

/// [`body`], for where a hand-written `Problem` must not panic.
#[cfg(feature = "http-body")]
pub(crate) fn guarded_body(error: &AppError, format: Format) -> (Bytes, bool) {
    crate::guard::contain(|| body(error, format, None)).unwrap_or_else(|_| {
        let bare = AppError::unlocated(crate::error::OneOff::of_status(error.status(), None));
        (body(&bare, format, None).0, true)
    })
}

/// Puts the error's head on a body.
pub(crate) fn raise<B>(error: AppError, format: Format, body: B, has_faults: bool) -> Response<B> {
    let (mut head, body) = Response::new(body).into_parts();
    raise_head(error, format, has_faults, &mut head);
    Response::from_parts(head, body)
}

fn raise_head(error: AppError, format: Format, has_faults: bool, head: &mut Parts) {
    let (status, headers) = (error.status(), &mut head.headers);
    let mut extras = Extras::of(&*error, Wanted::HEADERS);
    headers::insert(headers, CONTENT_TYPE, format.header_value());
    headers::add_missing(headers, &mut extras);
    // RFC 9110, section 15.5.2: a 401 must say how to authenticate.
    let has_default_challenge =
        status == StatusCode::UNAUTHORIZED && !headers.contains_key(WWW_AUTHENTICATE);
    if has_default_challenge {
        headers::insert(headers, WWW_AUTHENTICATE, HeaderValue::from_static(DEFAULT_CHALLENGE));
    }

    let needs_log = status.is_server_error() || has_faults || !extras.faults.is_empty();
    let new = || Arc::new(Unreported::new(error.clone(), Vec::new(), Vec::new()));
    let unreported = needs_log.then(|| current::duty_for(&error).unwrap_or_else(new));
    current::announce(Raised { error: error.clone(), status, unreported: unreported.clone() });
    let is_envelope = format == Format::Envelope;
    if is_envelope || has_default_challenge || needs_log {
        head.extensions.insert(Mark {
            is_envelope,
            has_default_challenge,
            unreported,
            ..Mark::default()
        });
    }
    head.extensions.insert(error);
    head.status = status;
}

/// For a body that was written after its head, which may already see to the log.
#[cfg(feature = "axum")]
pub(crate) fn log_faults_of_body(error: AppError) {
    if error.status().is_client_error() && Extras::of(&*error, Wanted::HEADERS).faults.is_empty() {
        drop(Unreported::new(error, Vec::new(), Vec::new()));
    }
}
