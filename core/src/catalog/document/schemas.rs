//! The schemas of the built-in formats.

use serde_json::Value;

use crate::catalog::Entry;
use crate::catalog::extension::Extension;
use crate::catalog::schema::{object, of_type};
use crate::wire::Format;

/// A member's name and schema, and whether it is required.
type Member<'a> = (&'a str, Value, bool);

#[inline]
fn record(members: Vec<Member<'_>>) -> Value {
    let required: Vec<_> = members.iter().filter(|it| it.2).map(|it| it.0).collect();
    let properties = object(members.into_iter().map(|(name, schema, _)| (name, schema)));
    let schema = object([("type", "object".into()), ("properties", properties)]);
    if required.is_empty() { schema } else { with(schema, "required", required.into()) }
}

#[inline]
fn with(mut schema: Value, keyword: &str, value: Value) -> Value {
    schema[keyword] = value;
    schema
}

#[inline]
fn text(description: &str) -> Value {
    with(of_type("string"), "description", description.into())
}

#[inline]
fn formatted(description: &str, format: &str) -> Value {
    with(text(description), "format", format.into())
}

/// Only that value, if there is one.
#[inline]
fn literal(schema: Value, value: Option<Value>) -> Value {
    value.into_iter().fold(schema, |schema, value| with(schema, "enum", vec![value].into()))
}

#[inline]
fn list_of(items: Value) -> Value {
    with(of_type("array"), "items", items)
}

#[inline]
fn field_errors(format: Format) -> Value {
    if format == Format::ProblemWithErrorList {
        return list_of(record(vec![
            ("detail", text("A message for people."), true),
            ("pointer", text("The field, as a JSON Pointer in a URI fragment."), true),
            ("code", text("The key that selects a translation."), false),
        ]));
    }
    let about = "Messages by field. Those about the whole request are under \"\".";
    let map = with(of_type("object"), "additionalProperties", list_of(of_type("string")));
    with(map, "description", about.into())
}

/// What an envelope has whether it holds a success or a failure.
#[inline]
fn envelope(is_success: bool, status: Value) -> Vec<Member<'static>> {
    vec![
        ("success", literal(of_type("boolean"), Some(is_success.into())), true),
        ("messageKey", text("The key that selects a translation."), true),
        ("message", text("A message for people."), true),
        ("statusCode", status, true),
        ("timestamp", formatted("When it was sent.", "date-time"), true),
    ]
}

#[cfg(any(feature = "utoipa", feature = "utoipa-5"))]
#[inline]
pub(crate) fn success() -> Value {
    record(envelope(true, of_type("integer")))
}

/// The failure that entries with one code give. With no entries, any failure.
#[inline]
pub(crate) fn failure(entries: &[&Entry], format: Format) -> Value {
    let first = entries.first();
    let status = first.and_then(|it| it.status());
    let status = status.filter(|_| entries.iter().all(|it| it.status() == status));
    let status = literal(of_type("integer"), status.map(|it| it.as_u16().into()));
    let code = first.filter(|it| !it.has_open_code()).map(|it| it.code().into());
    let extensions = Extension::of_any(entries).into_iter();
    let extensions: Vec<_> = extensions.map(|it| (it.name, it.schema, it.is_required)).collect();

    let mut members = match format {
        Format::Envelope => envelope(false, status),
        _ => vec![
            ("type", formatted("Names the type of the problem.", "uri-reference"), true),
            ("title", text("A summary of the type."), true),
            ("status", status, true),
            ("detail", text("An explanation of this occurrence."), true),
            ("instance", formatted("The path of the request.", "uri-reference"), false),
            ("messageKey", text("The key that selects a translation."), true),
        ],
    };
    members.push(("errorCode", literal(text("The stable code to branch on."), code), true));
    members.push(("traceId", text("The id of this failure in the server's log."), false));
    if first.is_none() || entries.iter().any(|it| it.has_field_errors()) {
        // An empty set of field errors is left out, and only `field = "..."` is never empty.
        let is_required = first.is_some()
            && entries.iter().all(|it| it.case.field.is_some() && it.has_field_errors());
        let name = if format == Format::Envelope { "data" } else { "errors" };
        members.push((name, field_errors(format), is_required));
    }
    if format != Format::Envelope {
        members.extend(extensions);
    } else if first.is_none() || !extensions.is_empty() {
        let is_required = extensions.iter().any(|it| it.2);
        members.push(("details", record(extensions), is_required));
    }
    record(members)
}
