//! Finds the code of a failure, and the objects that may hold its members.

use std::cell::Cell;
use std::cmp::Reverse;

use super::{DecodeError, Sent};
use crate::json::{Json, Members};
use crate::problem::status;
use crate::validation::ValidationErrors;
use crate::wire::{ProblemDetails, RemoteError};

/// An own body may have its code under one of these too. Others have something else there, so
/// `RemoteError::code` does not look.
const OTHER_CODES: [&str; 6] = ["type", "kind", "errorType", "errcode", "name", "id"];
/// Where an own body may keep the members, beside its code.
const CONTAINERS: [&str; 9] =
    ["details", "data", "extensions", "meta", "metadata", "params", "context", "extra", "info"];
const FIELD_ERRORS: [&str; 5] = ["errors", "fieldErrors", "fields", "details", "data"];

/// A failure that is being decoded.
#[doc(hidden)]
#[derive(Debug)]
pub struct Source<'a> {
    pub(super) remote: &'a RemoteError,
    code: String,
    /// `None` for what this crate wrote, whose `problem()` has each member under its own name.
    pub(super) own_body: Option<Members>,
    /// How many bytes at each end of the message are the words of wrappers.
    wrapping: Cell<(usize, usize)>,
}

impl<'a> Source<'a> {
    pub(super) fn of(remote: &'a RemoteError) -> Result<Self, DecodeError> {
        if let Some(why) = remote.unreadable() {
            return Err(DecodeError::no_code(why));
        }
        let problem = remote.problem();
        let is_built_in = remote.is_grpc()
            || problem.code().and(problem.message_key()).and(problem.detail()).is_some();
        let own_body = (!is_built_in).then(|| {
            let text = crate::text::decode(remote.body()).unwrap_or_default();
            Members::parse(text.as_bytes()).unwrap_or_else(|_| problem.members().clone())
        });
        let code = match &own_body {
            // Not `code()`, which falls back on the name of a gRPC code.
            None => problem.code(),
            Some(body) => remote.code().or_else(|| other_code(body)),
        };
        let code = code.ok_or_else(|| DecodeError::no_code("none was sent"))?.to_owned();
        Ok(Self { remote, code, own_body, wrapping: Cell::default() })
    }

    pub(super) fn code(&self) -> &str {
        &self.code
    }

    pub(super) fn message(&self) -> Option<&str> {
        let (message, (start, end)) = (self.remote.message()?, self.wrapping.get());
        message.get(start..message.len() - end)
    }

    /// Decodes what a variant wraps without the variant's words, which it adds again when it is sent.
    pub fn between<T>(&self, before: &str, after: &str, decode: impl FnOnce() -> T) -> T {
        let (start, end) = self.wrapping.get();
        if self.message().and_then(|it| it.strip_prefix(before)?.strip_suffix(after)).is_some() {
            self.wrapping.set((start + before.len(), end + after.len()));
        }
        let decoded = decode();
        self.wrapping.set((start, end));
        decoded
    }

    pub(super) fn message_key(&self) -> Option<&str> {
        let key = match &self.own_body {
            Some(body) => self.beside_code(body).loosely("messageKey")?.as_str(),
            None => self.remote.problem().message_key(),
        };
        // A gateway gives its status's key to what it relays with none.
        key.filter(|key| *key != status::wording(self.remote.status().as_u16()).message_key)
    }

    /// What was sent for a variant with these extensions. They all come from one object: in an own
    /// body, the one that has most of them.
    pub fn sent(&self, names: &'static [&'static str]) -> Sent<'_> {
        let Some(body) = &self.own_body else {
            return Sent { source: self, names, members: self.remote.problem().members() };
        };
        let around = [self.beside_code(body), body];
        let containers = CONTAINERS.iter().filter(|name| !names.contains(name));
        let inside = containers
            .flat_map(|name| around.iter().filter_map(|it| it.loosely(name)?.as_object()));
        let count = |it: &&Members| names.iter().filter(|name| it.loosely(name).is_some()).count();
        let best = inside.chain(around).min_by_key(|it| Reverse(count(it)));
        Sent { source: self, names, members: best.unwrap_or(body) }
    }

    /// An extension is no field error, even one that is named `issues` or `details`.
    pub(super) fn field_errors(&self, sent: &Sent<'_>) -> Option<ValidationErrors> {
        let Some(body) = &self.own_body else {
            return match self.remote.is_grpc() {
                true => self.remote.validation_errors(),
                false => ProblemDetails::received([("errors", sent.members.get("errors")?)])
                    .validation_errors(),
            };
        };
        let is_extension = |name: &str, value: &Json| {
            let has_one = |it: &Members| sent.names.iter().any(|name| it.get(name).is_some());
            sent.names.contains(&name)
                || (CONTAINERS.contains(&name) && value.as_object().is_some_and(has_one))
        };
        let map = FIELD_ERRORS.iter().find_map(|name| {
            let value =
                self.beside_code(body).loosely(name).filter(|it| !is_extension(name, it))?;
            value.read_as::<ValidationErrors>().ok().filter(|it| !it.is_empty())
        });
        map.or_else(|| {
            let rest = body.iter().filter(|(name, value)| !is_extension(name, value));
            RemoteError::from(ProblemDetails::received(rest)).validation_errors()
        })
    }

    /// The outermost object that has the code.
    fn beside_code<'b>(&self, body: &'b Members) -> &'b Members {
        let is_code = |value: &Json| match value {
            Json::Number(number) => number.to_string() == self.code,
            value => value.as_str() == Some(&self.code),
        };
        let mut level = vec![body];
        while !level.is_empty() {
            if let Some(found) = level.iter().find(|it| it.iter().any(|(_, it)| is_code(it))) {
                return found;
            }
            let values = level.iter().flat_map(|it| it.iter()).flat_map(|(_, value)| match value {
                Json::Array(items) => items.as_slice(),
                value => std::slice::from_ref(value),
            });
            level = values.filter_map(Json::as_object).collect();
        }
        body
    }
}

fn other_code(body: &Members) -> Option<&str> {
    let objects = body.loosely("error").and_then(Json::as_object).into_iter().chain([body]);
    objects.flat_map(|it| OTHER_CODES.map(|name| it.loosely(name))).find_map(|it| it?.as_str())
}
