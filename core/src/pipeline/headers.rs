//! An error's own headers, among those that its answer already has.

use http::header::{SET_COOKIE, VARY};
use http::{HeaderMap, HeaderName, HeaderValue};

use crate::error::AppError;
use crate::guard::log_fault;
use crate::problem::{Extras, Wanted};

/// Adds the error's own headers, under the names that the answer lacks.
pub(crate) fn add_missing(headers: &mut HeaderMap, extras: &mut Extras<'_>) {
    extras.headers.retain(|(name, _)| !headers.contains_key(name));
    // A map that is full has no room for a header, which must not become a panic.
    if extras.headers.drain(..).any(|(name, value)| headers.try_append(name, value).is_err()) {
        extras.faults.push("some headers were left out: there are too many".to_owned());
    }
}

/// Takes out the headers that only the old error set, so that a 401 mapped to a 404 leaves no trace.
pub(super) fn replace_error(headers: &mut HeaderMap, old: &AppError, new: &AppError) {
    let [old, new] = [old, new].map(|error| Extras::of(&**error, Wanted::HEADERS).headers);
    for (name, value) in old.iter().filter(|header| !new.contains(header)) {
        remove_value(headers, name, value.as_bytes());
    }
    // `add_missing` adds the rest.
    let added = new.into_iter().filter(|header| is_a_list(&header.0) && !old.contains(header));
    merge(headers, added.collect());
}

pub(crate) fn remove_value(headers: &mut HeaderMap, name: &HeaderName, value: &[u8]) {
    let others = headers.get_all(name).iter().filter(|it| it.as_bytes() != value);
    let others: Vec<_> = others.cloned().collect();
    headers.remove(name);
    others.into_iter().for_each(|other| append(headers, name.clone(), other));
}

/// Whether a new value goes beside the old ones.
fn is_a_list(name: &HeaderName) -> bool {
    name == SET_COOKIE || name == VARY
}

pub(crate) fn merge(headers: &mut HeaderMap, added: Vec<(HeaderName, HeaderValue)>) {
    for (name, _) in added.iter().filter(|(name, _)| !is_a_list(name)) {
        headers.remove(name);
    }
    added.into_iter().for_each(|(name, value)| append(headers, name, value));
}

pub(crate) fn set(headers: &mut HeaderMap, name: HeaderName, value: &str) {
    match HeaderValue::from_str(value) {
        Ok(value) => insert(headers, name, value),
        Err(why) => log_fault(&format!("header `{name}` was left out: {why}")),
    }
}

/// `HeaderMap::insert` panics when the map is full.
pub(crate) fn insert(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if let Err(why) = headers.try_insert(name, value) {
        log_fault(&format!("a header was left out: {why}"));
    }
}

/// `HeaderMap::append` panics when the map is full.
pub(crate) fn append(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if let Err(why) = headers.try_append(&name, value) {
        log_fault(&format!("header `{name}` was left out: {why}"));
    }
}
