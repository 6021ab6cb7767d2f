//! The headers of a response whose body is replaced.

use bytes::Bytes;
use http::header::{CONTENT_LANGUAGE, CONTENT_LENGTH, CONTENT_TYPE, SET_COOKIE, VARY};
use http::response::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode};

use crate::error::AppError;
use crate::guard::log_fault;
use crate::pipeline::scope::Settings;
use crate::problem::{Extras, Wanted};

pub(super) const X_ERROR_CODE: HeaderName = HeaderName::from_static("x-error-code");
pub(in crate::pipeline) const GRPC_STATUS: &str = "grpc-status";
pub(in crate::pipeline) const DEFAULT_CHALLENGE: &str = "Bearer";

/// Drops what described the old body, but for its type, and its length, which [`fit`] sees to.
#[inline(never)]
pub(in crate::pipeline) fn forget_body(head: &mut Parts) {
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

/// Adds the error's own headers, under the names that the response lacks.
pub(in crate::pipeline) fn add_missing(headers: &mut HeaderMap, extras: &mut Extras<'_>) {
    if !extras.headers.is_empty() {
        extras.headers.retain(|(name, _)| !headers.contains_key(name));
        // A map that is full has no room for a header, which must not become a panic.
        if extras.headers.drain(..).any(|(name, value)| headers.try_append(name, value).is_err()) {
            extras.faults.push("some headers were left out: there are too many".to_owned());
        }
    }
}

/// Takes out the headers that only the old error set, so that a 401 mapped to a 404 leaves no trace.
pub(in crate::pipeline) fn replace_error(headers: &mut HeaderMap, old: &AppError, new: &AppError) {
    let [old, new] = [old, new].map(|error| Extras::of(&**error, Wanted::HEADERS).headers);
    for (name, value) in old.iter().filter(|header| !new.contains(header)) {
        remove_value(headers, name, value.as_bytes());
    }
    // The writer adds the rest, under the names that the response lacks.
    let added = new.into_iter().filter(|header| is_a_list(&header.0) && !old.contains(header));
    merge(headers, added.collect());
}

pub(in crate::pipeline) fn remove_value(headers: &mut HeaderMap, name: &HeaderName, value: &[u8]) {
    let others = headers.get_all(name).iter().filter(|it| it.as_bytes() != value);
    let others: Vec<_> = others.cloned().collect();
    headers.remove(name);
    others.into_iter().for_each(|other| append(headers, name.clone(), other));
}

/// Whether a new value goes beside the old ones.
fn is_a_list(name: &HeaderName) -> bool {
    name == SET_COOKIE || name == VARY
}

pub(super) fn merge(headers: &mut HeaderMap, added: Vec<(HeaderName, HeaderValue)>) {
    for (name, _) in added.iter().filter(|(name, _)| !is_a_list(name)) {
        headers.remove(name);
    }
    added.into_iter().for_each(|(name, value)| append(headers, name, value));
}

#[inline]
pub(super) fn set(headers: &mut HeaderMap, name: HeaderName, value: String) {
    match HeaderValue::try_from(value) {
        Ok(value) => insert(headers, name, value),
        Err(why) => left_out(&format!("header `{name}`"), &why),
    }
}

/// As a failure is raised, which is quicker to see than any header is to look up.
#[inline]
pub(in crate::pipeline) fn has_only_type(headers: &HeaderMap) -> bool {
    headers.len() == 1 && headers.keys().all(|name| name == CONTENT_TYPE)
}

#[inline]
pub(in crate::pipeline) fn set_content_type(
    headers: &mut HeaderMap,
    content_type: Option<HeaderValue>,
) {
    match (content_type, has_only_type(headers)) {
        (Some(value), true) => headers.values_mut().zip([value]).for_each(|(old, new)| *old = new),
        (Some(value), false) => insert(headers, CONTENT_TYPE, value),
        (None, _) => drop(headers.remove(CONTENT_TYPE)),
    }
}

/// `HeaderMap::insert` panics when the map is full.
#[inline(never)]
pub(in crate::pipeline) fn insert(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if let Err(why) = headers.try_insert(name, value) {
        left_out("a header", &why);
    }
}

#[cold]
fn left_out(name: &str, why: &dyn std::error::Error) {
    log_fault(&format!("{name} was left out: {why}"));
}

/// `HeaderMap::append` panics when the map is full.
fn append(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if let Err(why) = headers.try_append(&name, value) {
        log_fault(&format!("header `{name}` was left out: {why}"));
    }
}

/// What a [default header](crate::Pipeline::built_in_header) is set to.
fn chosen(setting: &Option<Option<HeaderValue>>, stock: &str) -> Option<HeaderValue> {
    setting.clone().unwrap_or_else(|| HeaderValue::from_str(stock).ok())
}

pub(super) fn add_default(
    headers: &mut HeaderMap,
    name: HeaderName,
    setting: &Option<Option<HeaderValue>>,
    stock: &str,
) {
    if let Some(value) = chosen(setting, stock).filter(|_| !headers.contains_key(&name)) {
        append(headers, name, value);
    }
}

pub(in crate::pipeline) fn mark_language(
    headers: &mut HeaderMap,
    language: &str,
    settings: &Settings,
) {
    if let Some(value) = chosen(&settings.content_language, language) {
        insert(headers, CONTENT_LANGUAGE, value);
    }
    let stock = const { HeaderValue::from_static("Accept-Language") };
    let Some(value) = settings.vary.clone().unwrap_or(Some(stock)) else { return };
    let named =
        headers.get_all(VARY).iter().flat_map(|it| it.as_bytes().split(|byte| *byte == b','));
    let is_covered = named
        .map(<[u8]>::trim_ascii)
        .any(|name| name == b"*" || name.eq_ignore_ascii_case(value.as_bytes()));
    if !is_covered {
        append(headers, VARY, value);
    }
}

/// The bytes to send. The length is stated for HEAD and where it was before; else the server
/// counts, which stays right if a layer further out changes the body.
#[inline]
pub(in crate::pipeline) fn fit(head: &mut Parts, method: &Method, body: Vec<u8>) -> Bytes {
    let had_length = !has_only_type(&head.headers) && head.headers.remove(CONTENT_LENGTH).is_some();
    if matches!(head.status.as_u16(), 100..200 | 204 | 205 | 304) {
        return Bytes::new();
    }
    if had_length || (method == Method::HEAD && !body.is_empty()) {
        append(&mut head.headers, CONTENT_LENGTH, body.len().into());
    }
    if method == Method::HEAD { Bytes::new() } else { body.into() }
}
