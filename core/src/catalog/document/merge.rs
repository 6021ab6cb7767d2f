//! Joins a response to what the document says of its status already.

use serde_json::{Map, Value};

use super::resolve;
use super::responses::MARK;
use crate::catalog::schema::object;

#[inline]
pub(super) fn add(
    document: &Value,
    responses: &mut Map<String, Value>,
    status: String,
    new: Value,
) {
    // A status of its own hides the range and the default, so it takes over what they allow.
    let range = format!("{}XX", &status[..1]);
    let written = [&status, &range, "default"].into_iter().find_map(|key| responses.get(key));
    let written = written.map(|it| resolve(document, it)).filter(|it| it.get(MARK).is_none());
    let joined = match written {
        Some(written) if written.get("$ref").is_none() => join(document, written.clone(), &new),
        // It is in another file.
        Some(written) => written.clone(),
        None => new,
    };
    responses.insert(status, joined);
}

#[inline]
fn join(document: &Value, mut response: Value, new: &Value) -> Value {
    for part in ["content", "headers"] {
        for (name, added) in new[part].as_object().into_iter().flatten() {
            let members =
                response.as_object_mut().map(|it| it.entry(part).or_insert(Map::new().into()));
            let Some(Value::Object(members)) = members else { continue };
            match members.iter_mut().find(|(it, _)| it.eq_ignore_ascii_case(name)) {
                None => drop(members.insert(name.clone(), added.clone())),
                Some((_, old)) if part == "content" => widen(document, old, &added["schema"]),
                Some(_) => {}
            }
        }
    }
    response
}

/// Content with no schema allows anything already.
#[inline]
fn widen(document: &Value, content: &mut Value, added: &Value) {
    let Some(old) = content.get_mut("schema").filter(|_| added.is_object()) else { return };
    let is_added = |it: &Value| resolve(document, it) == resolve(document, added);
    if !is_added(old) && !old["anyOf"].as_array().is_some_and(|all| all.iter().any(is_added)) {
        *old = object([("anyOf", vec![old.take(), added.clone()].into())]);
    }
}
