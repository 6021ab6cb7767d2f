//! The named schemas of a document.

use std::collections::BTreeSet;

use percent_encoding::percent_decode_str;
use serde_json::{Map, Value};

use crate::catalog::schema::object;

/// The schema that the application gave for its own body.
pub(super) const BODY: &str = "FailureBody";

pub(crate) struct Components {
    schemas: Map<String, Value>,
    /// OpenAPI 3.0 has no type `null`.
    is_old: bool,
}

impl Components {
    #[inline]
    pub(super) fn of(document: &Value, is_old: bool) -> Self {
        let schemas = document["components"]["schemas"].as_object().cloned().unwrap_or_default();
        Self { schemas, is_old }
    }

    /// A reference to the schema. If another has the name, this one's gets a number.
    #[inline]
    pub(super) fn name(&mut self, name: &str, mut schema: Value) -> Value {
        if self.is_old {
            write_as_nullable(&mut schema);
        }
        let mut names = [name.to_owned()].into_iter().chain((2..).map(|n| format!("{name}{n}")));
        let name = names.find(|it| self.schemas.get(it).is_none_or(|old| *old == schema));
        let name = name.unwrap_or_default();
        self.schemas.insert(name.clone(), schema);
        reference(&name)
    }

    /// Its `$defs` become components too, since a `$ref` starts from the document's root.
    #[inline]
    pub(super) fn add_body(&mut self, schema: &Value) {
        let mut schema = schema.clone();
        move_references(&mut schema);
        if self.is_old {
            write_as_nullable(&mut schema);
        }
        for keyword in ["$defs", "definitions", "$schema"] {
            if let Some(Value::Object(all)) =
                schema.as_object_mut().and_then(|it| it.remove(keyword))
            {
                self.schemas
                    .extend(all.into_iter().map(|(name, it)| (format!("{BODY}{name}"), it)));
            }
        }
        self.schemas.insert(BODY.to_owned(), schema);
    }

    #[inline]
    pub(super) fn write(self, document: &mut Value) {
        if !self.schemas.is_empty() {
            document["components"]["schemas"] = self.schemas.into();
        }
    }
}

#[inline]
pub(super) fn reference(name: &str) -> Value {
    object([("$ref", format!("#/components/schemas/{name}").into())])
}

/// The schemas that `value` refers to and the document lacks. Neither we nor `utoipa` can get
/// that of a type behind an alias, or within a schema that was given as JSON.
#[inline]
pub(super) fn find_missing(document: &Value, value: &Value, missing: &mut BTreeSet<String>) {
    if let Some(name) =
        value["$ref"].as_str().and_then(|it| it.strip_prefix("#/components/schemas/"))
    {
        let name = percent_decode_str(name).decode_utf8_lossy();
        if document.pointer(&format!("/components/schemas/{name}")).is_none() {
            missing.insert(name.into_owned());
        }
    }
    let members = value.as_object().into_iter().flat_map(Map::values);
    for inner in members.chain(value.as_array().into_iter().flatten()) {
        find_missing(document, inner, missing);
    }
}

#[inline]
fn move_references(schema: &mut Value) {
    if let Some(Value::String(target)) = schema.get_mut("$ref")
        && !target.starts_with("#/components/")
        && let Some(rest) =
            ["#/$defs/", "#/definitions/", "#"].iter().find_map(|it| target.strip_prefix(it))
    {
        *target = format!("#/components/schemas/{BODY}{rest}");
    }
    for_each_child(schema, move_references);
}

#[inline]
fn write_as_nullable(schema: &mut Value) {
    if let Some(types) = schema["type"].as_array().cloned() {
        schema["anyOf"] = types.into_iter().map(|ty| object([("type", ty)])).collect();
        schema.as_object_mut().map(|it| it.remove("type"));
    } else if schema["type"] == "null" {
        let only_null = vec![Value::Null].into();
        *schema =
            object([("type", "string".into()), ("nullable", true.into()), ("enum", only_null)]);
    } else if schema["type"] == "array" && schema.get("items").is_none() {
        schema["items"] = Map::new().into();
    }
    for_each_child(schema, write_as_nullable);
}

#[inline]
fn for_each_child(value: &mut Value, change: fn(&mut Value)) {
    match value {
        Value::Object(members) => members.values_mut().for_each(change),
        Value::Array(items) => items.iter_mut().for_each(change),
        _ => {}
    }
}
