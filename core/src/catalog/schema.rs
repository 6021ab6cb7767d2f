//! Builds and reads JSON Schemas.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::gather::gather;

pub(super) fn object<'a>(members: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    Value::Object(gather(members.into_iter().map(|(name, value)| (name.to_owned(), value))))
}

#[inline]
pub(super) fn any() -> Value {
    Map::new().into()
}

#[inline]
pub(super) fn of_type(name: &str) -> Value {
    object([("type", name.into())])
}

#[inline]
pub(super) fn one_of_values(values: Vec<Value>) -> Value {
    object([("enum", values.into())])
}

/// What any of the schemas allows.
#[inline]
pub(super) fn union(schemas: Vec<Value>) -> Value {
    let mut choices: Vec<Value> = Vec::new();
    for schema in schemas {
        if schema == any() {
            return schema;
        } else if !choices.contains(&schema) {
            choices.push(schema);
        }
    }
    if choices.len() == 1 { choices.remove(0) } else { object([("anyOf", choices.into())]) }
}

/// For people, and for the contract: `list of integer`.
#[inline]
pub(super) fn in_words(schema: &Value) -> String {
    let either = |words: BTreeSet<String>| Vec::from_iter(words).join(" or ");
    if let Some(choices) = schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        return either(gather(choices.iter().map(in_words)));
    }
    let values = &schema["additionalProperties"];
    match (&schema["type"], schema["enum"].as_array()) {
        (Value::String(ty), _) if ty == "array" => {
            format!("list of {}", in_words(&schema["items"]))
        }
        (_, _) if values.is_object() => format!("map of {}", in_words(values)),
        (Value::String(ty), _) => ty.clone(),
        (Value::Array(all), _) => {
            either(gather(all.iter().filter_map(Value::as_str).map(str::to_owned)))
        }
        (_, Some(values)) => either(gather(values.iter().map(|it| type_of(it).to_owned()))),
        _ => "any".to_owned(),
    }
}

#[inline]
fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

/// The schema with its own `$defs` written in place, so that it can stand anywhere. Where it
/// refers to itself, any value is allowed.
#[inline]
pub(super) fn self_contained(root: &Value, schema: &Value, within: &[&str]) -> Value {
    let local = schema["$ref"].as_str().filter(|it| !it.starts_with("#/components/"));
    match (local.and_then(|it| it.strip_prefix('#')), schema) {
        (Some(pointer), _) => match root.pointer(pointer).filter(|_| !within.contains(&pointer)) {
            Some(target) => self_contained(root, target, &[within, &[pointer]].concat()),
            None => any(),
        },
        (_, Value::Array(items)) => {
            items.iter().map(|it| self_contained(root, it, within)).collect()
        }
        (_, Value::Object(members)) => {
            let is_root = std::ptr::eq(root, schema);
            let is_dropped = |name| is_root && ["$defs", "definitions", "$schema"].contains(&name);
            let kept = members.iter().filter(|(name, _)| !is_dropped(name.as_str()));
            object(kept.map(|(name, it)| (name.as_str(), self_contained(root, it, within))))
        }
        _ => schema.clone(),
    }
}
