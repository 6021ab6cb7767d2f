//! What may stand at each place in a JSON value, and which changes to that a client notices.
//!
//! Samples and schemas are both brought to this form, so one rule compares them.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::gather::gather;
use super::schema::type_of;

pub(super) const ANY: &str = "any";
pub(super) const ABSENT: &str = "absent";

/// By pointer, with `*` for any item or key: `"/error/param": "null|string|absent"`. A word is a
/// type of JSON Schema, a value in JSON, [`ANY`] or [`ABSENT`].
pub(super) type Places = BTreeMap<String, String>;

type Words = BTreeSet<String>;
type Allowed = BTreeMap<String, Words>;

/// Each is held as a place of its own, such as `/sent (format)`.
const LIMITS: &str = "$ref format pattern minimum maximum exclusiveMinimum exclusiveMaximum \
    multipleOf minLength maxLength minItems maxItems uniqueItems";

/// What a client that could read `old` cannot read in `new`.
#[inline]
pub(super) fn changes(old: &Places, new: &Places) -> Vec<String> {
    let changes = old.iter().filter_map(|(place, was)| {
        let what = match place.trim_start() {
            "" => "the value as a whole".to_owned(),
            place => format!("the member `{place}`"),
        };
        match new.get(place) {
            None => Some(format!("{what} was dropped")),
            Some(is) if is.split('|').all(|word| allows(was.split('|'), word)) => None,
            Some(is) => Some(format!("{what} changed from {was} to {is}")),
        }
    });
    changes.collect()
}

#[inline]
fn allows<'a>(mut words: impl Iterator<Item = &'a str>, word: &str) -> bool {
    let ty = serde_json::from_str(word).map_or(word, |value| type_of(&value));
    words.any(|it| {
        [word, ty].contains(&it)
            || (it == ANY && word != ABSENT)
            || (it, ty) == ("number", "integer")
    })
}

/// Whether the values that were `seen` always have the members which `asked` requires.
#[inline]
pub(super) fn has_required(seen: &Places, asked: &Places) -> bool {
    let has = |places: &Places, at: &str, word| {
        places.get(at).is_some_and(|words| words.split('|').any(|it| it == word))
    };
    asked.keys().filter(|place| !place.ends_with(['*', ')'])).all(|place| {
        let is_due = place.rsplit_once('/').is_some_and(|(parent, _)| {
            (parent.is_empty() || has(seen, parent, "object")) && !has(asked, place, ABSENT)
        });
        !is_due || (seen.contains_key(place) && !has(seen, place, ABSENT))
    })
}

/// Takes a schema with its references written in place.
#[inline]
pub(super) fn of_schema(schema: &Value) -> Places {
    let join = |words: Words| {
        let (absent, others): (Vec<_>, _) = words.into_iter().partition(|it| it == ABSENT);
        [others, absent].concat().join("|")
    };
    gather(allowed(schema).into_iter().map(|(place, words)| (place, join(words))))
}

#[inline]
fn allowed(schema: &Value) -> Allowed {
    let list = |keyword: &str| schema[keyword].as_array().map_or(&[][..], Vec::as_slice);
    let mut all = Allowed::from([(String::new(), words(schema))]);
    let mut add = |step: String, inner: Allowed| {
        all.extend(inner.into_iter().map(|(at, words)| (format!("{step}{at}"), words)));
    };
    for (keyword, limit) in LIMITS.split(' ').filter_map(|it| Some((it, schema.get(it)?))) {
        add(format!(" ({keyword})"), [(String::new(), [literal(limit)].into())].into());
    }
    let named = schema["properties"].as_object().into_iter().flat_map(|it| it.keys());
    for name in named.map(String::as_str).chain(list("required").iter().filter_map(Value::as_str)) {
        let mut member = allowed(&schema["properties"][name]);
        let is_optional = !list("required").iter().any(|it| it == name);
        member.entry(String::new()).or_default().extend(is_optional.then(|| ABSENT.to_owned()));
        add(format!("/{name}"), member);
    }
    let unnamed = [&schema["items"], &schema["additionalProperties"]].into_iter();
    add(
        "/*".to_owned(),
        either(&mut unnamed.chain(list("prefixItems")).filter(|it| it.is_object())),
    );

    let choices = ["anyOf", "oneOf"].map(|keyword| either(&mut list(keyword).iter()));
    for (place, words) in list("allOf").iter().map(allowed).chain(choices).flatten() {
        let both = all.get(&place).map(|others| {
            let kept =
                [(others, &words), (&words, others)].into_iter().flat_map(|(these, those)| {
                    these.iter().filter(|word| allows(those.iter().map(String::as_str), word))
                });
            gather(kept.cloned())
        });
        all.insert(place, both.unwrap_or(words));
    }
    all
}

#[inline]
fn either(schemas: &mut dyn Iterator<Item = &Value>) -> Allowed {
    let choices: Vec<_> = schemas.map(allowed).collect();
    let mut all = Allowed::new();
    for (place, words) in choices.iter().flatten() {
        let parent = place.rsplit_once('/').filter(|(_, name)| *name != "*").map(|it| it.0);
        let lacks_it = |choice: &Allowed| {
            let parent = parent.and_then(|it| choice.get(it));
            !choice.contains_key(place)
                && parent.is_some_and(|it| it.contains("object") || it.contains(ANY))
        };
        let absent = choices.iter().any(lacks_it).then(|| ABSENT.to_owned());
        all.entry(place.clone()).or_default().extend(words.iter().cloned().chain(absent));
    }
    all
}

#[inline]
fn words(schema: &Value) -> Words {
    let values = schema["enum"].as_array().into_iter().flatten().chain(schema.get("const"));
    let mut words: Words = gather(values.map(literal));
    if words.is_empty() {
        let types = schema["type"].as_array().into_iter().flatten().chain([&schema["type"]]);
        words.extend(types.filter_map(Value::as_str).map(str::to_owned));
    }
    if words.is_empty() {
        words.insert(ANY.to_owned());
    } else if schema["nullable"] == true {
        words.insert("null".to_owned());
    }
    words
}

#[inline]
fn literal(value: &Value) -> String {
    value.to_string().replace('|', "\\u007c")
}
