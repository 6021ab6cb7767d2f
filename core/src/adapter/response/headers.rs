//! The headers of a response whose body is replaced.

use bytes::Bytes;
use http::header::{CONTENT_LANGUAGE, CONTENT_LENGTH, VARY};
use http::response::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode};

use crate::pipeline::FailedRequest;
use crate::pipeline::headers::{append, insert, set};
use crate::pipeline::scope::{Settings, X_REQUEST_ID};

pub(crate) const DEFAULT_CHALLENGE: &str = "Bearer";

/// Drops what described the old body, but for its type, and its length, which [`fit`] sees to.
pub(crate) fn forget_body(head: &mut Parts) {
    let describes_body = |name: &&HeaderName| match name.as_str() {
        "content-digest"
        | "content-disposition"
        | "content-encoding"
        | "content-language"
        | "content-location"
        | "content-md5"
        | "digest"
        | "etag"
        | "last-modified"
        | "repr-digest"
        | "trailer"
        | "transfer-encoding" => true,
        // On a 416 it gives the length of the resource (RFC 9110, section 14.4).
        "content-range" => head.status != StatusCode::RANGE_NOT_SATISFIABLE,
        _ => false,
    };
    while let Some(name) = head.headers.keys().find(describes_body).cloned() {
        head.headers.remove(name);
    }
}

/// Adds a [default header](crate::Pipeline::built_in_header), as it is set.
pub(super) fn add_default(
    headers: &mut HeaderMap,
    name: HeaderName,
    setting: &Option<Option<HeaderValue>>,
    stock: &'static str,
) {
    let value = setting.clone().unwrap_or_else(|| Some(HeaderValue::from_static(stock)));
    if let Some(value) = value.filter(|_| !headers.contains_key(&name)) {
        append(headers, name, value);
    }
}

pub(super) fn mark_language(headers: &mut HeaderMap, language: HeaderValue, settings: &Settings) {
    if let Some(value) = settings.content_language.clone().unwrap_or(Some(language)) {
        insert(headers, CONTENT_LANGUAGE, value);
    }
    let stock = const { HeaderValue::from_static("Accept-Language") };
    settings.vary.clone().unwrap_or(Some(stock)).into_iter().for_each(|it| add_vary(headers, it));
}

pub(super) fn add_vary(headers: &mut HeaderMap, value: HeaderValue) {
    let named =
        headers.get_all(VARY).iter().flat_map(|it| it.as_bytes().split(|byte| *byte == b','));
    let is_covered = named
        .map(<[u8]>::trim_ascii)
        .any(|name| name == b"*" || name.eq_ignore_ascii_case(value.as_bytes()));
    if !is_covered {
        append(headers, VARY, value);
    }
}

pub(crate) fn add_request_id(headers: &mut HeaderMap, request: &FailedRequest) {
    let (settings, ids) = (request.nest.settings(), request.nest.ids());
    let echo = ids.request.as_ref().filter(|_| settings.echo_request_id == Some(true));
    if let Some(name) = settings.request_id_header.clone().unwrap_or(Some(X_REQUEST_ID)) {
        set(headers, name, echo.map_or(request.trace_id(), String::as_str));
    }
}

/// The bytes to send. The length is stated for HEAD and where it was before; else the server
/// counts, which stays right if a layer further out changes the body.
pub(super) fn fit(head: &mut Parts, method: &Method, body: Vec<u8>) -> Bytes {
    let had_length = head.headers.remove(CONTENT_LENGTH).is_some();
    if matches!(head.status.as_u16(), 100..200 | 204 | 205 | 304) {
        return Bytes::new();
    }
    if had_length || (method == Method::HEAD && !body.is_empty()) {
        append(&mut head.headers, CONTENT_LENGTH, body.len().into());
    }
    if method == Method::HEAD { Bytes::new() } else { body.into() }
}
