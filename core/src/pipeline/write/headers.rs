//! The headers of a response whose body is replaced.

use bytes::Bytes;
use http::header::{
    CACHE_CONTROL, CONTENT_DISPOSITION, CONTENT_ENCODING, CONTENT_LANGUAGE, CONTENT_LENGTH,
    CONTENT_LOCATION, CONTENT_RANGE, CONTENT_TYPE, ETAG, LAST_MODIFIED, SET_COOKIE, TRAILER,
    TRANSFER_ENCODING, VARY, WWW_AUTHENTICATE,
};
use http::response::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode};

use crate::error::AppError;
use crate::guard::log_fault;
use crate::problem::Extras;

pub(in crate::pipeline) const X_REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
pub(in crate::pipeline) const X_ERROR_CODE: HeaderName = HeaderName::from_static("x-error-code");

/// Drops what described the old body, but for its length, which [`fit`] sees to.
pub(in crate::pipeline) fn forget_body(head: &mut Parts) {
    for name in [
        CONTENT_DISPOSITION,
        CONTENT_ENCODING,
        CONTENT_LOCATION,
        CONTENT_TYPE,
        ETAG,
        LAST_MODIFIED,
        TRAILER,
        TRANSFER_ENCODING,
    ] {
        head.headers.remove(name);
    }
    for digest in ["content-digest", "content-md5", "digest", "repr-digest"] {
        head.headers.remove(digest);
    }
    // On a 416 it gives the length of the resource (RFC 9110, section 14.4).
    if head.status != StatusCode::RANGE_NOT_SATISFIABLE {
        head.headers.remove(CONTENT_RANGE);
    }
}

/// Takes out the headers that only the old error set, so that a 401 mapped to a 404 leaves no trace.
pub(in crate::pipeline) fn replace_error(headers: &mut HeaderMap, old: &AppError, new: &AppError) {
    let [old, new] = [old, new].map(own_headers);
    for (name, value) in old.iter().filter(|header| !new.contains(header)) {
        let others: Vec<_> =
            headers.get_all(name).iter().filter(|it| *it != value).cloned().collect();
        headers.remove(name);
        others.into_iter().for_each(|other| append(headers, name.clone(), other));
    }
    // The writer adds the rest, under the names that the response lacks.
    let added = new.into_iter().filter(|header| is_a_list(&header.0) && !old.contains(header));
    merge(headers, added.collect());
}

fn own_headers(error: &AppError) -> Vec<(HeaderName, HeaderValue)> {
    let mut own = Extras::write(&**error, &mut Vec::new()).headers;
    if error.status() == StatusCode::UNAUTHORIZED {
        own.push((WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")));
    }
    own
}

/// Whether a new value goes beside the old ones.
fn is_a_list(name: &HeaderName) -> bool {
    name == SET_COOKIE || name == VARY
}

pub(in crate::pipeline) fn merge(headers: &mut HeaderMap, added: Vec<(HeaderName, HeaderValue)>) {
    for (name, _) in added.iter().filter(|(name, _)| !is_a_list(name)) {
        headers.remove(name);
    }
    added.into_iter().for_each(|(name, value)| append(headers, name, value));
}

pub(in crate::pipeline) fn set(headers: &mut HeaderMap, name: HeaderName, value: &str) {
    headers.remove(&name);
    match HeaderValue::from_str(value) {
        Ok(value) => append(headers, name, value),
        Err(why) => log_fault(&format!("header `{name}` was left out: {why}")),
    }
}

/// `HeaderMap::append` panics when the map is full.
fn append(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if let Err(why) = headers.try_append(&name, value) {
        log_fault(&format!("header `{name}` was left out: {why}"));
    }
}

pub(in crate::pipeline) fn forbid_caching_5xx(head: &mut Parts) {
    if head.status.is_server_error() && !head.headers.contains_key(CACHE_CONTROL) {
        append(&mut head.headers, CACHE_CONTROL, HeaderValue::from_static("no-store"));
    }
}

pub(in crate::pipeline) fn mark_language(headers: &mut HeaderMap, language: &str) {
    set(headers, CONTENT_LANGUAGE, language);
    let named =
        headers.get_all(VARY).iter().flat_map(|it| it.as_bytes().split(|byte| *byte == b','));
    let is_covered = named
        .map(<[u8]>::trim_ascii)
        .any(|name| name == b"*" || name.eq_ignore_ascii_case(b"accept-language"));
    if !is_covered {
        append(headers, VARY, HeaderValue::from_static("Accept-Language"));
    }
}

/// The bytes to send. The length is stated for HEAD and where it was before; else the server
/// counts, which stays right if a layer further out changes the body.
pub(in crate::pipeline) fn fit(head: &mut Parts, method: &Method, body: Vec<u8>) -> Bytes {
    let had_length = head.headers.remove(CONTENT_LENGTH).is_some();
    if matches!(head.status.as_u16(), 100..200 | 204 | 205 | 304) {
        return Bytes::new();
    }
    if had_length || method == Method::HEAD {
        append(&mut head.headers, CONTENT_LENGTH, body.len().into());
    }
    if method == Method::HEAD { Bytes::new() } else { crate::wire::buffer::into_bytes(body) }
}
