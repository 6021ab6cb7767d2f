//! What clients can expect of one extension.

use serde_json::Value;

use super::Entry;
use super::example::{VARIANTS, example};
use super::sample::placeholder;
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
    pub(super) fn example(&self, variant: usize) -> Value {
        example(&self.schema, self.name, variant)
    }

    /// Whether it is or holds a type that has no schema.
    #[inline]
    pub(super) fn is_unknown(&self) -> bool {
        !self.is_given && schema::in_words(&self.schema).contains("any")
    }

    /// Whether these are all values that samples gave it, and could be those of nothing else.
    #[inline]
    pub(super) fn accounts_for(&self, values: &[&Value]) -> bool {
        let mut examples: Vec<_> = (0..VARIANTS).map(|it| self.example(it)).collect();
        let is_telling = !(examples[0].is_number() || examples[0].is_boolean());
        examples.push(placeholder(self.name).into());
        (self.is_given && is_telling && values.contains(&&examples[0]))
            && values.iter().all(|it| examples.contains(it))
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
