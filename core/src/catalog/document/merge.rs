//! Joins a response to what the document says of its status already.

use http::StatusCode;
use serde_json::{Map, Value};

use super::responses::MARK;
use crate::catalog::reference::resolve;
use crate::catalog::schema::{any, object, of_type};
use crate::catalog::sent::has_no_body;
use crate::problem::status;

#[inline]
pub(super) fn add(
    document: &Value,
    responses: &mut Map<String, Value>,
    added: Vec<(String, Value)>,
) {
    // With no success beside it, the default is the success.
    let is_default_a_failure = responses.keys().any(|it| it.starts_with(['1', '2', '3']));
    for (status, new) in added {
        // A status of its own hides the range and the default, so it takes over what they allow.
        let range = format!("{}XX", &status[..1]);
        let default = (is_default_a_failure || status.starts_with('2')).then_some("default");
        let written =
            [&*status, &range].into_iter().chain(default).find_map(|key| responses.get(key));
        let written = written.map(|it| resolve(document, it)).filter(|it| it.get(MARK).is_none());
        let mut joined = match written {
            Some(written) if written.get("$ref").is_none() => join(document, written.clone(), &new),
            // It is in another file.
            Some(written) => written.clone(),
            None => new,
        };
        if let Some(members) =
            joined.as_object_mut().filter(|_| status.parse().is_ok_and(has_no_body))
        {
            members.remove("content");
        }
        responses.insert(status, joined);
    }
}

/// For a failure that the pipeline leaves as the framework wrote it: text, or nothing.
#[inline]
pub(super) fn allow_text(responses: &mut Map<String, Value>, status: StatusCode) {
    let new = || object([("description", status::phrase(status).into()), (MARK, any())]);
    let response = responses.entry(status.as_str()).or_insert_with(new);
    if let Some(mark) = response.get_mut(MARK).and_then(Value::as_object_mut) {
        mark.insert("empty".to_owned(), true.into());
    }
    if let Value::Object(response) = response
        && !response.contains_key("$ref")
        && let Value::Object(content) = response.entry("content").or_insert_with(any)
    {
        content.entry("text/plain").or_insert_with(|| object([("schema", of_type("string"))]));
    }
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
