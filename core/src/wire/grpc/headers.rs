//! The headers, or trailers, that a status travels in.

use std::time::Duration;

use http::header::{CONTENT_LENGTH, RETRY_AFTER};
use http::{HeaderMap, HeaderName, HeaderValue};
use tonic::Status;
use tonic::metadata::MetadataMap;

use crate::wire::retry_after;

/// What a channel's own retries wait for. They do not read `RetryInfo` (gRFC A6).
pub(super) const PUSHBACK: HeaderName = HeaderName::from_static("grpc-retry-pushback-ms");

/// RFC 9113, section 8.2.2.
const OF_THE_CONNECTION: [&str; 6] =
    ["connection", "keep-alive", "proxy-connection", "te", "transfer-encoding", "upgrade"];

/// The status of a call that failed, without its details: tonic panics on those that are not base64.
pub(crate) fn failure_in(headers: &HeaderMap) -> Option<Status> {
    headers.get(Status::GRPC_STATUS).filter(|code| *code != "0")?;
    let names = [Status::GRPC_STATUS, Status::GRPC_MESSAGE].into_iter();
    let found = names.filter_map(|name| Some((name.clone(), headers.get(name)?.clone())));
    Status::from_header_map(&found.collect())
}

pub(crate) fn forget_status(headers: &mut HeaderMap) {
    for name in [Status::GRPC_STATUS, Status::GRPC_MESSAGE, Status::GRPC_STATUS_DETAILS] {
        headers.remove(name);
    }
    // One that the handler chose stays. That of a date cannot be told from ours, as time has passed.
    let is_date = headers.get(RETRY_AFTER).is_some_and(|it| it.as_bytes().contains(&b':'));
    if is_date || headers.get(PUSHBACK) == wait(headers).map(pushback).as_ref() {
        headers.remove(PUSHBACK);
    }
}

pub(super) fn wait(headers: &HeaderMap) -> Option<Duration> {
    retry_after(headers.get(RETRY_AFTER)?.to_str().ok()?)
}

/// A value that is no `i32` would mean "never retry".
pub(super) fn pushback(wait: Duration) -> HeaderValue {
    i32::try_from(wait.as_millis()).unwrap_or(i32::MAX).into()
}

/// Takes out each header for which a client would refuse the whole status, and says why.
pub(crate) fn drop_forbidden(headers: &mut HeaderMap, faults: &mut Vec<String>) {
    // It is that of a body which is gone.
    headers.remove(CONTENT_LENGTH);
    let allowed = headers.iter().filter_map(|(name, value)| match why_forbidden(name, value) {
        Some(why) => {
            faults.push(format!("header `{name}` was left out: {why}"));
            None
        }
        None => Some((name.clone(), value.clone())),
    });
    *headers = allowed.collect();
}

fn why_forbidden(name: &HeaderName, value: &HeaderValue) -> Option<&'static str> {
    let (name_text, bytes) = (name.as_str(), value.as_bytes());
    let is_base64 = || {
        let alone =
            MetadataMap::from_headers([(name.clone(), value.clone())].into_iter().collect());
        alone.get_bin(name_text).is_some_and(|it| it.to_bytes().is_ok())
    };
    if OF_THE_CONNECTION.contains(&name_text) {
        Some("HTTP/2 forbids it")
    } else if !name_text.bytes().all(|it| it.is_ascii_alphanumeric() || b"_-.".contains(&it)) {
        Some("in gRPC a name has only letters, digits and `_-.`")
    } else if !bytes.iter().all(|it| matches!(it, b' '..=b'~')) || bytes.trim_ascii() != bytes {
        Some("in gRPC a value is printable ASCII, with no space at either end")
    } else if name_text.ends_with("-bin") && !is_base64() {
        Some("in gRPC a value under `-bin` is base64")
    } else {
        None
    }
}
