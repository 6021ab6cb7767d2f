//! The shape of a JSON body, as samples of it show it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::gather::gather;
use super::places::{ABSENT, ANY, Places};
use super::sample::ANY_FIELD;
use crate::json::Json;

/// What has been seen at one place in a body.
#[derive(Default)]
pub(crate) struct Shape {
    /// JSON Schema's names, or [`ANY`] for a placeholder whose real value may be of any type.
    types: BTreeSet<&'static str>,
    texts: BTreeSet<String>,
    seen: usize,
    objects: usize,
    members: BTreeMap<String, Shape>,
    /// The members that are named after a request's fields.
    others: Option<Box<Shape>>,
    items: Option<Box<Shape>>,
}

impl Shape {
    #[inline]
    pub(super) fn add(&mut self, sample: &Json, placeholders: &[String]) {
        self.seen += 1;
        let name = match sample {
            Json::Null => "null",
            Json::Bool(_) => "boolean",
            Json::Number(number) if number.is_f64() => "number",
            Json::Number(_) => "integer",
            Json::String(text) if placeholders.contains(text) => ANY,
            Json::String(text) => {
                self.texts.insert(text.clone());
                "string"
            }
            Json::Array(items) => {
                items
                    .iter()
                    .for_each(|it| self.items.get_or_insert_default().add(it, placeholders));
                "array"
            }
            Json::Object(members) => {
                self.objects += 1;
                for (name, value) in members.iter() {
                    if name.is_empty() || name.contains(ANY_FIELD) {
                        let others = self.others.get_or_insert_default();
                        others.add(value, placeholders);
                        // Fields that nest, and arguments, differ from request to request.
                        if others.types.len() > 1 || value.as_str() == Some(ANY_FIELD) {
                            others.types.insert(ANY);
                        }
                    } else {
                        self.members.entry(name.to_owned()).or_default().add(value, placeholders);
                    }
                }
                "object"
            }
        };
        self.types.insert(name);
    }

    /// What is only ever `null` here depends on something that a sample lacks.
    #[inline]
    fn is_open(&self) -> bool {
        self.types.contains(ANY) || self.types.iter().all(|name| *name == "null")
    }

    /// A member that always holds the `code` is that literal.
    #[inline]
    pub(super) fn schema(&self, code: Option<&str>) -> Value {
        if let Some(literal) = code.and_then(|code| self.literal(code)) {
            return literal;
        }
        let mut schema = match Vec::from_iter(&self.types).as_slice() {
            _ if self.is_open() => return json!({}),
            [only] => json!({ "type": only }),
            several => json!({ "type": several }),
        };
        for (name, member) in &self.members {
            schema["properties"][name] = member.schema(code);
        }
        let required = self.members.iter().filter(|(_, member)| member.seen == self.objects);
        let required: Vec<_> = required.map(|(name, _)| name).collect();
        if !required.is_empty() {
            schema["required"] = json!(required);
        }
        if let Some(others) = &self.others {
            schema["additionalProperties"] = others.schema(None);
        }
        if self.types.contains("array") {
            schema["items"] = self.items.as_ref().map_or(json!({}), |items| items.schema(code));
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
        let text = self.texts.first().filter(|_| self.texts.len() == 1 && self.types.len() == 1)?;
        let is_code = [code, &code.to_lowercase(), &code.to_uppercase()].contains(&text.as_str());
        is_code.then(|| json!({ "type": "string", "enum": [text] }))
    }

    /// A member that holds the `code`, in whatever case, has that text in quotes.
    #[inline]
    pub(super) fn places(&self, code: &str) -> Places {
        let mut promises = Places::new();
        self.list(String::new(), false, &letters(code), &mut promises);
        promises
    }

    #[inline]
    fn list(&self, pointer: String, is_optional: bool, code: &str, promises: &mut Places) {
        let mut names: Vec<String> = match Vec::from_iter(&self.texts).as_slice() {
            _ if self.is_open() => vec![ANY.to_owned()],
            [text] if self.types.len() == 1 && letters(text) == code => vec![format!("\"{text}\"")],
            _ => self.types.iter().map(|name| (*name).to_owned()).collect(),
        };
        names.extend(is_optional.then(|| ABSENT.to_owned()));
        promises.insert(pointer.clone(), names.join("|"));

        for (name, member) in &self.members {
            member.list(format!("{pointer}/{name}"), member.seen < self.objects, code, promises);
        }
        for any in self.others.iter().chain(&self.items) {
            any.list(format!("{pointer}/*"), false, code, promises);
        }
    }
}

#[inline]
fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
