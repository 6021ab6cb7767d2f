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
pub(super) fn type_of(value: &Value) -> &'static str {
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
