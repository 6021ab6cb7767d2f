//! The `$ref`s within a document or a schema.

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::schema::{any, object};

/// Where a schema keeps those that it refers to.
pub(super) const DEFINITIONS: [&str; 2] = ["$defs", "definitions"];

/// What `value` refers to, unless that is in another file.
#[inline]
pub(super) fn pointer(value: &Value) -> Option<String> {
    let fragment = value["$ref"].as_str()?.strip_prefix('#')?;
    Some(percent_decode_str(fragment).decode_utf8_lossy().into_owned())
}

/// Follows references, and not for ever.
#[inline]
pub(super) fn resolve<'a>(root: &'a Value, value: &'a Value) -> &'a Value {
    let target = |it: &&'a Value| root.pointer(&pointer(it)?);
    std::iter::successors(Some(value), target).take(16).last().unwrap_or(value)
}

/// Visits `value` and then all that it holds.
#[inline]
pub(super) fn walk(value: &mut Value, visit: &mut dyn FnMut(&mut Value)) {
    visit(value);
    match value {
        Value::Object(members) => members.values_mut().for_each(|it| walk(it, visit)),
        Value::Array(items) => items.iter_mut().for_each(|it| walk(it, visit)),
        _ => {}
    }
}

/// A part of `root` with what it refers to written in place, so that it can stand anywhere. Where
/// it refers to one that it is `within`, any value is allowed.
#[inline]
pub(super) fn inlined(root: &Value, part: &Value, within: &[&str]) -> Value {
    let mut part = part.clone();
    if let Some(keywords) = part.as_object_mut() {
        keywords.retain(|name, _| name != "$schema" && !DEFINITIONS.contains(&name.as_str()));
    }
    walk(&mut part, &mut |holder| {
        let Some(at) = pointer(holder) else { return };
        let target = match root.pointer(&at) {
            Some(_) if within.contains(&at.as_str()) => any(),
            Some(target) => inlined(root, target, &[within, &[&at]].concat()),
            None if at.starts_with("/components/") => return,
            None => any(),
        };
        // A tagged enum's variant has its tag beside the reference.
        match holder.as_object_mut().filter(|it| it.contains_key("properties")) {
            Some(keywords) => {
                keywords.remove("$ref");
                *holder = object([
                    ("type", "object".into()),
                    ("allOf", vec![holder.take(), target].into()),
                ]);
            }
            None => *holder = target,
        }
    });
    part
}
