//! The shape of a JSON body, as samples of it show it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::extension::Extension;
use super::gather::gather;
use super::places::{ABSENT, ANY, Places};
use super::sample::ANY_FIELD;
use super::schema::{of_type, type_of, union};

/// What has been seen at one place in a body.
#[derive(Default)]
pub(super) struct Shape {
    /// JSON Schema's names, or [`ANY`] for a placeholder whose real value may be of any type.
    types: BTreeSet<&'static str>,
    seen: Vec<Value>,
    objects: usize,
    members: BTreeMap<String, Shape>,
    /// The members that are named after a request's fields.
    others: Option<Box<Shape>>,
    items: Option<Box<Shape>>,
}

impl Shape {
    #[inline]
    pub(super) fn add(&mut self, sample: &Value, placeholders: &[String]) {
        self.seen.push(sample.clone());
        let is_placeholder = placeholders.iter().any(|it| it == sample);
        self.types.insert(if is_placeholder { ANY } else { type_of(sample) });
        for item in sample.as_array().into_iter().flatten() {
            self.items.get_or_insert_default().add(item, placeholders);
        }
        self.objects += usize::from(sample.is_object());
        for (name, value) in sample.as_object().into_iter().flatten() {
            if name.is_empty() || name.contains(ANY_FIELD) {
                let others = self.others.get_or_insert_default();
                others.add(value, placeholders);
                // Fields that nest, and arguments, differ from request to request.
                if others.types.len() > 1 || value == ANY_FIELD {
                    others.types.insert(ANY);
                }
            } else {
                self.members.entry(name.clone()).or_default().add(value, placeholders);
            }
        }
    }

    /// What is only ever `null` here depends on something that a sample lacks.
    #[inline]
    fn is_open(&self) -> bool {
        self.types.contains(ANY) || self.types.iter().all(|name| *name == "null")
    }

    /// A member that always holds the `code` is that literal, and one that holds one of the
    /// `extensions` has its schema.
    #[inline]
    pub(super) fn schema(&self, code: Option<&str>, extensions: &[Extension]) -> Value {
        if let Some(literal) = code.and_then(|code| self.literal(code)) {
            return literal;
        }
        let (null, values): (Vec<_>, Vec<_>) = self.seen.iter().partition(|it| it.is_null());
        if let Some(held) = extensions.iter().find(|it| it.accounts_for(&values)) {
            let null = null.first().map(|_| of_type("null"));
            return union([held.schema.clone()].into_iter().chain(null).collect());
        }
        let mut schema = match Vec::from_iter(&self.types).as_slice() {
            _ if self.is_open() => return json!({}),
            [only] => json!({ "type": only }),
            several => json!({ "type": several }),
        };
        for (name, member) in &self.members {
            schema["properties"][name] = member.schema(code, extensions);
        }
        let required = self.members.iter().filter(|(_, member)| member.seen.len() == self.objects);
        let required: Vec<_> = required.map(|(name, _)| name).collect();
        if !required.is_empty() {
            schema["required"] = json!(required);
        }
        if let Some(others) = &self.others {
            schema["additionalProperties"] = others.schema(None, extensions);
        }
        if self.types.contains("array") {
            schema["items"] =
                self.items.as_ref().map_or(json!({}), |items| items.schema(code, extensions));
        }
        schema
    }

    /// A schema that says only where the code is, if it is anywhere.
    #[inline]
    pub(super) fn only_code(&self, code: &str) -> Option<Value> {
        let members = self.members.iter();
        let members: Map<_, _> =
            gather(members.filter_map(|(name, it)| Some((name.clone(), it.only_code(code)?))));
        self.literal(code)
            .or_else(|| (!members.is_empty()).then(|| json!({ "properties": members })))
            .or_else(|| Some(json!({ "items": self.items.as_ref()?.only_code(code)? })))
    }

    #[inline]
    fn literal(&self, code: &str) -> Option<Value> {
        let text = self.only_text()?;
        let is_code = [code, &code.to_lowercase(), &code.to_uppercase()].contains(&text);
        is_code.then(|| json!({ "type": "string", "enum": [text] }))
    }

    #[inline]
    fn only_text(&self) -> Option<&str> {
        let first = self.seen.first().filter(|first| self.seen.iter().all(|it| it == *first))?;
        first.as_str().filter(|_| !self.is_open())
    }

    /// A member that holds the `code`, in whatever case, has that text in quotes.
    #[inline]
    pub(super) fn places(&self, code: &str) -> Places {
        let mut places = Places::new();
        self.each_place("", false, &mut |place, shape, is_optional| {
            let mut words: Vec<String> = match shape.only_text() {
                _ if shape.is_open() => vec![ANY.to_owned()],
                Some(text) if letters(text) == letters(code) => vec![format!("\"{text}\"")],
                _ => shape.types.iter().map(|name| (*name).to_owned()).collect(),
            };
            words.extend(is_optional.then(|| ABSENT.to_owned()));
            places.insert(place.to_owned(), words.join("|"));
        });
        places
    }

    #[inline]
    pub(super) fn each_value(&self, visit: &mut dyn FnMut(&str, &Value)) {
        self.each_place("", false, &mut |place, it, _| {
            it.seen.iter().for_each(|it| visit(place, it))
        });
    }

    #[inline]
    fn each_place(&self, place: &str, is_optional: bool, visit: &mut dyn FnMut(&str, &Self, bool)) {
        visit(place, self, is_optional);
        for (name, member) in &self.members {
            member.each_place(&format!("{place}/{name}"), member.seen.len() < self.objects, visit);
        }
        for any in self.others.iter().chain(&self.items) {
            any.each_place(&format!("{place}/*"), false, visit);
        }
    }
}

/// What stays of a name in any case style.
#[inline]
pub(super) fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
