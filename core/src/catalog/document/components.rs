//! The named schemas of a document.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use crate::catalog::reference::{DEFINITIONS, pointer, walk};
use crate::catalog::schema::object;

pub(crate) struct Components {
    schemas: Map<String, Value>,
    /// OpenAPI 3.0 has no type `null`.
    is_old: bool,
    /// The name of the schema that the application gave for its own body.
    body: String,
}

impl Components {
    #[inline]
    pub(super) fn of(document: &Value, is_old: bool) -> Self {
        let schemas = document["components"]["schemas"].as_object().cloned().unwrap_or_default();
        Self { schemas, is_old, body: String::new() }
    }

    /// A reference to the schema.
    #[inline]
    pub(super) fn name(&mut self, name: &str, schema: Value) -> Value {
        reference(&self.add(name, &|name| vec![(name.to_owned(), schema.clone())]))
    }

    /// Its `$defs` become components too, since a `$ref` starts from the document's root.
    #[inline]
    pub(super) fn add_body(&mut self, schema: &Value) {
        self.body = self.add("FailureBody", &|name| {
            let (mut schema, mut all) = (schema.clone(), Vec::new());
            walk(&mut schema, &mut |it| move_reference(it, name));
            for keyword in DEFINITIONS.into_iter().chain(["$schema"]) {
                if let Some(Value::Object(parts)) =
                    schema.as_object_mut().and_then(|it| it.remove(keyword))
                {
                    all.extend(parts.into_iter().map(|(part, it)| (format!("{name}{part}"), it)));
                }
            }
            all.push((name.to_owned(), schema));
            all
        });
    }

    #[inline]
    pub(super) fn body(&self) -> Value {
        reference(&self.body)
    }

    /// Adds the schemas that go with a name. If others are in their way, the name gets a number.
    #[inline]
    fn add(
        &mut self,
        wanted: &str,
        schemas_under: &dyn Fn(&str) -> Vec<(String, Value)>,
    ) -> String {
        let mut names =
            [wanted.to_owned()].into_iter().chain((2..).map(|n| format!("{wanted}{n}")));
        let free = names.find_map(|name| {
            let mut all = schemas_under(&name);
            if self.is_old {
                all.iter_mut().for_each(|(_, it)| walk(it, &mut write_as_nullable));
            }
            let is_free =
                all.iter().all(|(name, it)| self.schemas.get(name).is_none_or(|old| old == it));
            is_free.then_some((name, all))
        });
        let (name, all) = free.unwrap_or_default();
        self.schemas.extend(all);
        name
    }

    #[inline]
    pub(super) fn write(self, document: &mut Value) {
        if !self.schemas.is_empty() {
            document["components"]["schemas"] = self.schemas.into();
        }
    }
}

#[inline]
fn reference(name: &str) -> Value {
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
fn move_reference(schema: &mut Value, root: &str) {
    if let Some(Value::String(target)) = schema.get_mut("$ref")
        && !target.starts_with("#/components/")
        && let Some(rest) =
            ["#/$defs/", "#/definitions/", "#"].iter().find_map(|it| target.strip_prefix(it))
    {
        *target = format!("#/components/schemas/{root}{rest}");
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
