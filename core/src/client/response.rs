use bytes::Bytes;
use http::StatusCode;

use super::headers::Headers;
use crate::wire::{Body, Received, RemoteError, retry_after};

/// The most bytes read of a failure's body.
pub(super) const BODY_LIMIT: usize = 1 << 20;

/// Turns a response with a status of 400 or more into a [`RemoteError`], whichever client got it.
///
/// It takes the `StatusCode` and `&HeaderMap` of any version of `http`, or a number and pairs. Of
/// the body, the first MiB is read.
///
/// ```
/// use thisproblem::client::error_for_response;
///
/// let body = br#"{"error":"invalid_grant","error_description":"The code has expired."}"#;
/// let error = error_for_response(400, [("content-type", "application/json")], body).unwrap_err();
/// assert_eq!(error.code(), Some("invalid_grant"));
/// assert_eq!(error.message(), Some("The code has expired."));
/// ```
///
/// # Errors
///
/// If the status is not 100 to 399. A body that cannot be read still gives the status, and
/// [says why](RemoteError::unreadable).
pub fn error_for_response(
    status: impl TryInto<u16>,
    headers: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    body: &[u8],
) -> Result<(), RemoteError> {
    let status = status.try_into().ok().and_then(|it| StatusCode::from_u16(it).ok());
    match status {
        Some(status) if !is_failure(status) => Ok(()),
        Some(status) => Err(read(status, Headers::new(headers), body, None)),
        None => {
            let why = "the status is not 100 to 999".to_owned();
            Err(read(StatusCode::BAD_GATEWAY, Headers::new(headers), body, Some(why)))
        }
    }
}

/// A status above 599 means nothing in HTTP, but some servers refuse with one.
pub(super) fn is_failure(status: StatusCode) -> bool {
    status.as_u16() >= 400
}

/// `incomplete` says why the body is not all there.
pub(super) fn read(
    status: StatusCode,
    headers: Headers,
    body: &[u8],
    incomplete: Option<String>,
) -> RemoteError {
    let too_large = || format!("the body is larger than {BODY_LIMIT} bytes");
    let body = Body {
        bytes: &body[..body.len().min(BODY_LIMIT)],
        content_type: headers.get("content-type").unwrap_or_default(),
        content_encoding: headers.get("content-encoding").unwrap_or_default(),
        incomplete: incomplete.or_else(|| (body.len() > BODY_LIMIT).then(too_large)),
    };
    let (problem, mut account, unreadable) = body.read(status);
    account.code = account.code.or_else(|| headers.challenge("error"));
    account.message = account.message.or_else(|| headers.challenge("error_description"));
    account.wait = headers.get("retry-after").and_then(retry_after).or(account.wait);
    let request_id = ["x-request-id", "request-id"].into_iter().find_map(|name| headers.get(name));
    RemoteError::new(Received {
        status,
        trace_id: problem.trace_id().or(request_id).map(str::to_owned),
        problem,
        account,
        body: Bytes::copy_from_slice(body.bytes),
        unreadable,
        is_answer: true,
        grpc: None,
        headers: headers.0,
    })
}
