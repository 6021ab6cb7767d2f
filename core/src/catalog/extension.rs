//! What clients can expect of one extension.

use serde_json::Value;

use super::Entry;
use super::sample::{ANY_FIELD, placeholder};
use super::types::{self, Given};
use super::{places, schema};
use crate::problem::Case;

#[derive(Clone, Debug)]
pub(super) struct Extension {
    pub(super) name: &'static str,
    pub(super) schema: Value,
    pub(super) is_required: bool,
    /// The application gave the schema, or a part of it.
    pub(super) is_given: bool,
}

impl Extension {
    #[inline]
    pub(super) fn of_fields(case: Case, given: &Given) -> Vec<Self> {
        let typed = case.extensions.iter().zip(case.extension_types).map(|(name, ty)| {
            let (schema, is_optional) = types::schema_of(ty(), given);
            let is_given = schema != types::schema_of(ty(), &Given::new()).0;
            Self { name, schema, is_required: !is_optional, is_given }
        });
        typed.collect()
    }

    #[inline]
    pub(super) fn constant(name: &'static str, value: &Value) -> Self {
        let schema = schema::one_of_values(vec![value.clone()]);
        Self { name, schema, is_required: true, is_given: false }
    }

    /// The extensions of a code that any of these entries may have sent.
    #[inline]
    pub(super) fn of_any(entries: &[&Entry]) -> Vec<Self> {
        let all = || entries.iter().flat_map(|entry| &entry.typed_extensions);
        let mut merged: Vec<Self> = Vec::new();
        for name in all().map(|it| it.name) {
            if merged.iter().any(|it| it.name == name) {
                continue;
            }
            let named = || all().filter(|it| it.name == name);
            let constants: Option<Vec<_>> =
                named().map(|it| it.schema["enum"].as_array().filter(|_| !it.is_given)).collect();
            let schema = match constants {
                Some(lists) => {
                    let mut values = Vec::new();
                    for value in lists.into_iter().flatten() {
                        values.extend((!values.contains(value)).then(|| value.clone()));
                    }
                    schema::one_of_values(values)
                }
                None => schema::union(named().map(|it| it.schema.clone()).collect()),
            };
            let is_required = named().filter(|it| it.is_required).count() == entries.len();
            merged.push(Self {
                name,
                schema,
                is_required,
                is_given: named().any(|it| it.is_given),
            });
        }
        merged
    }

    #[inline]
    pub(super) fn example(&self) -> Value {
        example(&self.schema, self.name)
    }

    /// For a reference page: `orderId (integer)`.
    #[inline]
    pub(super) fn label(&self) -> String {
        let optional = if self.is_required { "" } else { ", optional" };
        format!("{} ({}{optional})", self.name, schema::in_words(&self.schema))
    }

    /// What the contract holds of it.
    #[inline]
    pub(super) fn promise(&self) -> Value {
        let always = [
            ("type", schema::in_words(&self.schema).into()),
            ("required", self.is_required.into()),
        ];
        schema::object(
            always.into_iter().chain(self.is_given.then(|| ("schema", self.schema.clone()))),
        )
    }
}

#[inline]
fn example(schema: &Value, name: &str) -> Value {
    let stated = [&schema["examples"][0], &schema["example"], &schema["const"], &schema["enum"][0]];
    if let Some(value) = stated.into_iter().find(|it| !it.is_null()) {
        return value.clone();
    }
    if let Some(choice) = ["anyOf", "oneOf", "allOf"].iter().find_map(|it| schema[it].get(0)) {
        return example(choice, name);
    }
    match schema["type"].as_str().or(schema["type"][0].as_str()) {
        Some("null") => Value::Null,
        Some("boolean") => true.into(),
        Some("integer") => schema["minimum"].as_i64().map_or(1, |least| least.max(1)).into(),
        Some("number") => 1.5.into(),
        Some("array") => match schema["items"]["anyOf"].as_array() {
            Some(choices) => choices.iter().map(|it| example(it, name)).collect(),
            None => vec![example(&schema["items"], name)].into(),
        },
        Some("object") => {
            let named = schema["properties"].as_object().into_iter().flatten();
            let others = schema.get("additionalProperties").filter(|it| it.is_object());
            let named = named.map(|(name, it)| (name.as_str(), example(it, name)));
            schema::object(named.chain(others.map(|it| (ANY_FIELD, example(it, name)))))
        }
        _ => placeholder(name).into(),
    }
}

/// What breaks clients between two results of [`Extension::promise`].
#[inline]
pub(super) fn changes(name: &str, old: &Value, new: &Value) -> Vec<String> {
    let [was, is] = [old, new].map(|it| it["type"].as_str().unwrap_or_default());
    let is_newly_described = was.ends_with("any")
        && new["schema"].is_object()
        && is.starts_with(was.trim_end_matches("any"));
    let mut changes = Vec::new();
    if was != is && !is_newly_described {
        changes.push(format!("the extension `{name}` changed its type from {was} to {is}"));
    } else if old["schema"].is_object() && new["schema"].is_object() {
        let [was, is] = [old, new].map(|it| places::of_schema(&it["schema"]));
        let unfit = |how| format!("the extension `{name}` no longer fits its schema: {how}");
        changes.extend(places::changes(&was, &is).into_iter().map(unfit));
    }
    if old["required"] == true && new["required"] != true {
        changes.push(format!("the extension `{name}` became optional"));
    }
    changes
}
