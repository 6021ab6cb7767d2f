//! Reads field errors in the shapes that servers send.

use percent_encoding::percent_decode_str;

use crate::json::{Json, Members};
use crate::validation::{FieldError, FieldPath, ValidationErrors};

const CONTAINERS: [&str; 4] = ["errors", "violations", "invalid-params", "issues"];
const FIELDS: [&str; 9] = [
    "field",
    "name",
    "param",
    "parameter",
    "header",
    "pointer",
    "path",
    "propertyPath",
    "location",
];
const TEXTS: [&str; 3] = ["message", "detail", "reason"];

/// In a problem of our own, a member such as `issues` is an extension like any other.
pub(super) fn read(problem: &Members, is_received: bool) -> ValidationErrors {
    let containers = CONTAINERS.iter().filter(|name| is_received || **name == "errors");
    let mut errors = ValidationErrors::new();
    for container in containers.filter_map(|name| problem.get(name)) {
        match container {
            // At the top, a member named `message` is a field like any other.
            Json::Object(fields) => {
                fields.iter().for_each(|(field, value)| collect(&field.into(), value, &mut errors));
            }
            list => collect(&FieldPath::new(), list, &mut errors),
        }
    }
    errors
}

fn collect(field: &FieldPath, value: &Json, errors: &mut ValidationErrors) {
    match value {
        Json::String(text) => errors.add(field.clone(), text),
        Json::Array(items) => items.iter().for_each(|item| collect(field, item, errors)),
        Json::Object(entry) => match TEXTS.iter().find_map(|name| entry.text(name)) {
            Some(text) if field.is_empty() => {
                errors.add(field_of(entry).unwrap_or_default(), keyed(entry, text))
            }
            Some(text) => errors.add(field.clone(), text),
            None if field.is_empty() => {
                if let Some(title) = entry.text("title") {
                    errors.add(field_of(entry).unwrap_or_default(), title);
                }
            }
            None => {
                // A nested map. Its single strings are more likely codes or values than messages.
                for (name, value) in entry.iter().filter(|(_, value)| value.as_str().is_none()) {
                    collect(&field.clone().with(name), value, errors);
                }
            }
        },
        Json::Null | Json::Bool(_) | Json::Number(_) => {}
    }
}

/// Beside a `pointer`, as in the list that this crate writes, a `code` is the message's key.
fn keyed(entry: &Members, text: &str) -> FieldError {
    match entry.text("pointer").and(entry.text("code")) {
        Some(key) => FieldError::new(text).with_key(key.to_owned()),
        None => FieldError::new(text),
    }
}

fn field_of(entry: &Members) -> Option<FieldPath> {
    let own = FIELDS.iter().find_map(|name| match entry.get(name)? {
        Json::String(pointer) if *name == "pointer" => Some(pointer_to_path(pointer)),
        Json::String(field) => Some(field.into()),
        Json::Array(steps) => Some(path(steps.iter().filter_map(|step| match step {
            Json::Number(index) => Some(index.to_string()),
            step => step.as_str().map(str::to_owned),
        }))),
        _ => None,
    });
    // JSON:API keeps the field one level down.
    own.or_else(|| match entry.get("source")? {
        Json::Object(source) => field_of(source),
        _ => None,
    })
}

/// RFC 6901, as a string or as a URI fragment.
fn pointer_to_path(pointer: &str) -> FieldPath {
    let decoded = match pointer.strip_prefix('#') {
        Some(fragment) => percent_decode_str(fragment).decode_utf8_lossy(),
        None => pointer.into(),
    };
    match decoded.strip_prefix('/') {
        Some(steps) => path(steps.split('/').map(|it| it.replace("~1", "/").replace("~0", "~"))),
        None => decoded.into(),
    }
}

fn path(steps: impl Iterator<Item = String>) -> FieldPath {
    steps.fold(FieldPath::new(), |path, step| match step.parse::<usize>() {
        Ok(index) if index.to_string() == step => path.with(index),
        _ => path.with(&step),
    })
}
