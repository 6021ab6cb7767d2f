//! The named schemas of a document.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use crate::catalog::reference::{DEFINITIONS, pointer, walk};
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
            walk(&mut schema, &mut write_as_nullable);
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
        walk(&mut schema, &mut move_reference);
        if self.is_old {
            walk(&mut schema, &mut write_as_nullable);
        }
        for keyword in DEFINITIONS.into_iter().chain(["$schema"]) {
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

/// The schemas that the document refers to and lacks. Neither we nor `utoipa` can get that of a
/// type behind an alias, or within a schema that was given as JSON.
#[inline]
pub(super) fn missing(document: &mut Value) -> Vec<String> {
    let mut pointers = BTreeSet::new();
    walk(document, &mut |it| pointers.extend(pointer(it)));
    let missing = pointers.iter().filter(|it| document.pointer(it).is_none());
    missing.filter_map(|it| it.strip_prefix("/components/schemas/")).map(str::to_owned).collect()
}

#[inline]
fn move_reference(schema: &mut Value) {
    if let Some(Value::String(target)) = schema.get_mut("$ref")
        && !target.starts_with("#/components/")
        && let Some(rest) =
            ["#/$defs/", "#/definitions/", "#"].iter().find_map(|it| target.strip_prefix(it))
    {
        *target = format!("#/components/schemas/{BODY}{rest}");
    }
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
}
