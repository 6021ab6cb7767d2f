//! Reads the members of a contract file, and names one that is damaged.

use super::constants::Values;
use crate::json::{Json, Members};

#[inline]
pub(super) fn values(members: &Members, name: &str) -> Result<Values, String> {
    let read = |values: &Json| values.read_as().map_err(|_| format!("`{name}` is not an object"));
    members.get(name).map_or(Ok(Values::new()), read)
}

#[inline]
pub(super) fn texts(names: &[String]) -> Json {
    Json::Array(names.iter().cloned().map(Json::String).collect())
}

#[inline]
pub(super) fn names(members: &Members, name: &str) -> Result<Vec<String>, String> {
    let texts = list(members, name)?.iter().map(|it| it.as_str().map(str::to_owned));
    texts.collect::<Option<_>>().ok_or_else(|| format!("`{name}` holds something other than text"))
}

#[inline]
pub(super) fn string(members: &Members, name: &str) -> Result<String, String> {
    members
        .text(name)
        .map(str::to_owned)
        .ok_or_else(|| format!("`{name}` is missing or is not text"))
}

#[inline]
pub(super) fn number(members: &Members, name: &str) -> Result<Option<u64>, String> {
    let read =
        |value: &Json| value.read_as().map_err(|_| format!("`{name}` is not a whole number"));
    members.get(name).map(read).transpose()
}

#[inline]
pub(super) fn list<'a>(members: &'a Members, name: &str) -> Result<&'a [Json], String> {
    match members.get(name) {
        Some(Json::Array(items)) => Ok(items),
        _ => Err(format!("`{name}` is missing or is not a list")),
    }
}
