//! OpenAPI needs a description on each response, and utoipa leaves out an empty one.

use http::StatusCode;
use serde_json::Value;

use super::operations;
use crate::problem::status;

/// `source` is the document as it came.
#[inline]
pub(super) fn fill(document: &mut Value, source: &Value) {
    let lists = operations(source).into_iter().map(|it| it.pointer + "/responses");
    for list in lists.chain(["/components/responses".to_owned()]) {
        let responses = document.pointer_mut(&list).and_then(Value::as_object_mut);
        for (key, response) in responses.into_iter().flatten().filter(|it| !it.0.starts_with("x-"))
        {
            if let Some(members) = response.as_object_mut().filter(|it| !it.contains_key("$ref")) {
                let phrase =
                    key.parse::<StatusCode>().ok().filter(|it| it.canonical_reason().is_some());
                // utoipa 5 writes an empty one.
                if members.get("description").is_none_or(|it| it == "") {
                    let phrase = phrase.map_or(key.as_str(), |it| status::phrase(it));
                    members.insert("description".to_owned(), phrase.into());
                }
            }
        }
    }
}
