//! Where other stacks keep a failure's explanation, its code and its field errors.
//!
//! A place is a path from the top of the body, in which `*` is each item of a list. Letter case,
//! `_` and `-` do not count. The first place that holds something wins.

use http::StatusCode;

use super::ProblemDetails;
use super::account::{Account, general};
use super::field_errors::{self, ANY_STACK, ONE_ENTRY, Reader};
use super::google;
use super::names::is_named;
use crate::json::Json;
use crate::validation::ValidationErrors;

const MESSAGES: [&str; 13] = [
    "detail",
    "message",
    "errorMessage",
    "errorDescription",
    "msg",
    "error/message",
    "error/detail",
    "error/description",
    "error/reason",
    "detail/message",
    "detail/msg",
    "detail/errorDescription",
    "description",
];
/// They say less than a message about the whole request among the field errors.
const HEADINGS: [&str; 7] = [
    "title",
    "error",
    "reason",
    "errors/detail",
    "errors/*/detail",
    "errors/*/message",
    "errors/*/title",
];

const CODES: [&str; 5] = ["errorCode", "code", "error/code", "error/errorCode", "detail/code"];
/// Some stacks have a code here, and others a sentence.
const CODES_OR_TEXTS: [&str; 5] = ["error", "error/status", "error/type", "detail/error", "reason"];
/// Beside a text of the body's own, these belong to one field.
const CODES_OF_A_LIST: [&str; 2] = ["errors/*/code", "errors/*/extensions/code"];

const FIELD_ERRORS: [(&str, Shape); 22] = [
    ("errors", Shape::Any),
    ("violations", Shape::Any),
    ("invalidParams", Shape::Any),
    ("issues", Shape::Any),
    ("fieldErrors", Shape::Any),
    ("validationErrors", Shape::Any),
    ("modelState", Shape::Any),
    ("errorMessages", Shape::Any),
    ("formErrors", Shape::Any),
    ("error/errors", Shape::Any),
    ("error/issues", Shape::Any),
    ("error/details/*/fieldViolations", Shape::Entries),
    ("details/*/fieldViolations", Shape::Entries),
    ("error/details", Shape::Entries),
    ("error", Shape::OneEntry),
    ("error", Shape::List),
    ("details", Shape::Entries),
    ("detail", Shape::Entries),
    ("error", Shape::Map),
    ("", Shape::Map),
    ("detail", Shape::List),
    ("message", Shape::List),
];

/// Alone in a body, these are around the errors. Beside others they are fields.
const WRAPPERS: [(&str, Shape); 7] = [
    ("message", Shape::Any),
    ("messages", Shape::Any),
    ("msg", Shape::Any),
    ("detail", Shape::Any),
    ("details", Shape::Any),
    ("data", Shape::Map),
    ("fields", Shape::Map),
];

/// The commoner a name, the more its value must look like field errors.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// A map or a list, as in a problem.
    Any,
    /// A list of messages or entries.
    List,
    /// Those entries of a list that name a field.
    Entries,
    /// An object that names a field.
    OneEntry,
    /// Fields with lists of messages and nothing else, under the status 400 or 422.
    Map,
}

/// In a problem that was read.
pub(super) fn search(problem: &ProblemDetails, status: Option<StatusCode>) -> Account {
    let ignored = problem.ignored.iter().map(|(name, value)| (&**name, value));
    let body = Body { members: problem.members.iter().chain(ignored).collect(), status };
    let errors = body.field_errors();
    let details = [body.at("error/details/*"), body.at("details/*")].concat();
    let code =
        problem.code().or(google::reason(&details)).map(str::to_owned).or_else(|| body.code());
    Account { message: body.message(&errors), code, errors, wait: google::wait(&details) }
}

struct Body<'a> {
    members: Vec<(&'a str, &'a Json)>,
    status: Option<StatusCode>,
}

impl<'a> Body<'a> {
    fn message(&self, errors: &ValidationErrors) -> Option<String> {
        // Spring Boot's stand-in for a message that it was told to keep back.
        let is_said = |text: &&str| !matches!(text.trim(), "" | "No message available");
        let said = |place: &str| self.at(place).into_iter().filter_map(Json::as_str).find(is_said);
        let heading = |place: &&str| {
            said(place).filter(|text| !(CODES_OR_TEXTS.contains(place) && self.is_code(text)))
        };
        let message = MESSAGES.into_iter().find_map(said).map(str::to_owned);
        message
            .or_else(|| general(errors))
            .or_else(|| HEADINGS.iter().find_map(heading).map(str::to_owned))
    }

    fn code(&self) -> Option<String> {
        let codes = |places: &[&str]| -> Vec<String> {
            let found = places.iter().flat_map(|place| self.at(place));
            let codes = found.filter_map(|value| match value {
                Json::Number(number) => Some(number.to_string()),
                value => value.as_str().filter(|it| !it.is_empty()).map(str::to_owned),
            });
            codes.filter(|code| self.status.is_none_or(|status| status.as_str() != code)).collect()
        };
        let is_list = self.members.iter().all(|(_, value)| value.as_str().is_none());
        let marked = codes(&CODES_OR_TEXTS).into_iter().filter(|text| self.is_code(text));
        let listed = codes(if is_list { &CODES_OF_A_LIST } else { &[] });
        codes(&CODES).into_iter().chain(marked).chain(listed).next()
    }

    /// `invalid_grant`, but neither `Oops.` nor the status's own `Forbidden`.
    fn is_code(&self, text: &str) -> bool {
        text.bytes().all(|it| it.is_ascii_alphanumeric() || b"_-.:/".contains(&it))
            && !text.ends_with('.')
            && self.status.and_then(|status| status.canonical_reason()) != Some(text)
    }

    fn field_errors(&self) -> ValidationErrors {
        let is_refusal = self.status.is_none_or(|status| matches!(status.as_u16(), 400 | 422));
        let is_map = is_refusal && self.members.iter().all(|(_, it)| field_errors::is_messages(it));
        let places = match is_map && self.members.len() > 1 && !self.has_container() {
            true => &[("", Shape::Map)][..],
            false => &FIELD_ERRORS,
        };
        let mut reader = Reader::new(&ANY_STACK);
        if let Some(wrapped) = self.wrapped().filter(|_| is_map) {
            reader.container(wrapped);
            return reader.errors;
        }
        for &(place, shape) in places {
            if shape != Shape::Any && !reader.errors.is_empty() {
                break;
            }
            if place.is_empty() {
                if is_map {
                    reader.fields(self.members.iter().copied());
                }
                continue;
            }
            for value in self.at(place) {
                match (shape, value) {
                    (Shape::Any, _) | (Shape::List, Json::Array(_)) => reader.container(value),
                    (Shape::Entries, Json::Array(items)) => {
                        items.iter().for_each(|item| reader.entry_with_field(item, &ANY_STACK));
                    }
                    (Shape::OneEntry, _) => reader.entry_with_field(value, &ONE_ENTRY),
                    (Shape::Map, _) if is_refusal && field_errors::is_messages(value) => {
                        reader.container(value);
                    }
                    _ => {}
                }
            }
        }
        reader.errors
    }

    fn wrapped(&self) -> Option<&'a Json> {
        let [(name, value)] = self.members[..] else { return None };
        let (_, shape) = WRAPPERS.iter().find(|(known, _)| is_named(name, known))?;
        Some(value).filter(|it| *shape == Shape::Any || it.as_object().is_some())
    }

    /// Beside other fields, a list named `issues` or `error` is one more. Django forbids only `errors`.
    fn has_container(&self) -> bool {
        let mut found = FIELD_ERRORS.iter().flat_map(|(place, _)| self.at(place));
        let is_tree = self.members.iter().any(|(name, _)| *name == "_errors");
        !is_tree && (!self.at("errors").is_empty() || found.any(|it| it.as_object().is_some()))
    }

    fn at(&self, place: &str) -> Vec<&'a Json> {
        let mut steps = place.split('/');
        let first = steps.next().unwrap_or_default();
        let top = self.members.iter().filter(|(name, _)| is_named(name, first));
        steps.fold(top.map(|(_, value)| *value).collect(), |found, step| {
            let inside = found.into_iter().flat_map(|value| match value {
                Json::Array(items) if step == "*" => items.iter().collect(),
                Json::Object(members) => Vec::from_iter(members.loosely(step)),
                _ => Vec::new(),
            });
            inside.collect()
        })
    }
}
