//! The schemas of the application's own body.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use utoipa::openapi::extensions::Extensions;
use utoipa::openapi::schema::{Schema, SchemaType};
use utoipa::openapi::{ObjectBuilder, OpenApi, RefOr};

use crate::catalog::{Catalog, Entry, own_body};

const COMPONENT: &str = "FailureBody";

/// The schema of each media type that the entries are sent as, if one is known.
pub(super) fn schemas<'a>(
    catalog: &Catalog,
    entries: &[&'a Entry],
) -> BTreeMap<&'a str, Option<RefOr<Schema>>> {
    let mut shapes = own_body::shapes(entries);
    shapes.remove("");
    let schemas = shapes.into_iter().map(|(media_type, shape)| {
        let schema = match shape {
            Some(_) if catalog.body_schema.is_some() => Some(json!({ "$ref": reference("") })),
            Some(shape) => Some(shape.schema()),
            None => media_type.starts_with("text/").then(|| json!({ "type": "string" })),
        };
        (media_type, schema.map(typed))
    });
    schemas.collect()
}

/// Adds the schema that the application gave. Its `$defs` become components too, since a `$ref` in
/// a document starts from the document's root.
pub(super) fn add_components(catalog: &Catalog, document: &mut OpenApi) {
    let Some(mut schema) = catalog.body_schema.clone() else { return };
    move_references(&mut schema);
    let components = &mut document.components.get_or_insert_default().schemas;
    let mut take = |keyword| schema.as_object_mut()?.remove(keyword);
    for definitions in ["$defs", "definitions", "$schema"].map(&mut take) {
        if let Some(Value::Object(definitions)) = definitions {
            components.extend(
                definitions.into_iter().map(|(name, it)| (format!("{COMPONENT}{name}"), typed(it))),
            );
        }
    }
    components.insert(COMPONENT.to_owned(), typed(schema));
}

fn reference(rest: &str) -> String {
    format!("#/components/schemas/{COMPONENT}{rest}")
}

fn move_references(schema: &mut Value) {
    if let Some(Value::String(target)) = schema.get_mut("$ref")
        && !target.starts_with("#/components/")
        && let Some(rest) =
            ["#/$defs/", "#/definitions/", "#"].iter().find_map(|it| target.strip_prefix(it))
    {
        *target = reference(rest);
    }
    match schema {
        Value::Object(members) => members.values_mut().for_each(move_references),
        Value::Array(items) => items.iter_mut().for_each(move_references),
        _ => {}
    }
}

/// `utoipa`'s types lack some keywords, such as `const`. A schema with those rides whole among the
/// extensions of an empty one, which are written as they are.
fn typed(schema: Value) -> RefOr<Schema> {
    let is_whole = |it: &RefOr<Schema>| serde_json::to_value(it).is_ok_and(|it| it == schema);
    serde_json::from_value(schema.clone()).ok().filter(is_whole).unwrap_or_else(|| {
        let mut keywords = Extensions::default();
        keywords.extend(schema.as_object().cloned().unwrap_or_default());
        ObjectBuilder::new().schema_type(SchemaType::AnyValue).extensions(Some(keywords)).into()
    })
}
