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

use serde_json::Value;

use super::schema::{any, object, of_type, union};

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
