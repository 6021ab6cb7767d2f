//! The JSON Schema of a Rust type, read from its name.
//!
//! The name sees through aliases and type parameters, and asks no trait of a user's type. Each
//! name is compared with what this compiler calls the type, and what is not known allows any value.

use std::any::type_name;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::gather::gather;

/// The schemas that the application gave, by the names of their types.
pub(super) type Given = BTreeMap<&'static str, Value>;

enum Form<'a> {
    Plain(&'static str),
    Optional(&'a str),
    List(&'a str),
    Map(&'a str),
    Other,
}

macro_rules! heads {
    ($($ty:ty),*) => { [$(split(type_name::<$ty>()).0),*] };
}

/// The schema of a value that is not `None`, and whether it can be.
#[inline]
pub(super) fn schema_of(name: &str, given: &Given) -> (Value, bool) {
    let name = pointee(name);
    if let Some(schema) = given.get(name) {
        return (schema.clone(), false);
    }
    let holding = |ty: &str, keyword, inner| {
        let inner = match schema_of(inner, given) {
            (schema, true) if schema != any() => union(vec![schema, of_type("null")]),
            (schema, _) => schema,
        };
        object([("type", ty.into()), (keyword, inner)])
    };
    let schema = match form(name) {
        Form::Optional(inner) => return (schema_of(inner, given).0, true),
        Form::Plain(ty) => of_type(ty),
        Form::List(item) => holding("array", "items", item),
        Form::Map(value) => holding("object", "additionalProperties", value),
        Form::Other => any(),
    };
    (schema, false)
}

#[inline]
fn pointee(name: &str) -> &str {
    if let Some(rest) = name.strip_prefix('&') {
        let rest = rest.strip_prefix("'_ ").unwrap_or(rest);
        return pointee(rest.strip_prefix("mut ").unwrap_or(rest));
    }
    let (head, arguments) = split(name);
    let is_pointer = heads![Box<()>, Arc<()>, Rc<()>, Cow<'_, ()>].contains(&head);
    arguments.first().filter(|_| is_pointer).map_or(name, |inner| pointee(inner))
}

#[inline]
fn form(name: &str) -> Form<'_> {
    if let Some(inner) = name.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
        let sized = inner.rsplit_once("; ").filter(|(_, length)| length.parse::<usize>().is_ok());
        return Form::List(sized.map_or(inner, |(item, _)| item));
    }
    let lists = heads![Vec<()>, VecDeque<()>, LinkedList<()>, BinaryHeap<()>];
    let sets = heads![HashSet<()>, BTreeSet<()>];
    let (head, arguments) = split(name);
    match (head, arguments.as_slice()) {
        ("bool", []) => Form::Plain("boolean"),
        ("f32" | "f64", []) => Form::Plain("number"),
        ("u8" | "u16" | "u32" | "u64" | "u128" | "usize", []) => Form::Plain("integer"),
        ("i8" | "i16" | "i32" | "i64" | "i128" | "isize", []) => Form::Plain("integer"),
        _ if heads![NonZero<u8>].contains(&head) => Form::Plain("integer"),
        _ if heads![str, char, String, Path, PathBuf].contains(&head) => Form::Plain("string"),
        (_, [inner]) if heads![Option<()>].contains(&head) => Form::Optional(inner),
        (_, [item, ..]) if lists.contains(&head) || sets.contains(&head) => Form::List(item),
        (_, [_, value, ..]) if heads![HashMap<(), ()>, BTreeMap<(), ()>].contains(&head) => {
            Form::Map(value)
        }
        _ => Form::Other,
    }
}

/// `Cow<'_, str>` gives `Cow` and `str`.
#[inline]
fn split(name: &str) -> (&str, Vec<&str>) {
    let Some((head, list)) = name.strip_suffix('>').and_then(|it| it.split_once('<')) else {
        return (name, Vec::new());
    };
    let mut depth = 0;
    let arguments = list.split(|c| {
        depth += i32::from("<([".contains(c)) - i32::from(">)]".contains(c));
        c == ',' && depth == 0
    });
    (head, arguments.map(str::trim).filter(|it| !it.starts_with('\'')).collect())
}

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
