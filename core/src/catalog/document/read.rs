//! Finds the parts of a document.

use serde_json::Value;

use crate::catalog::reference::{pointer, resolve};

const METHODS: [&str; 9] =
    ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];

pub(crate) struct Operation<'a> {
    /// In upper case.
    pub(crate) method: String,
    pub(crate) path: &'a str,
    pub(crate) item: &'a Value,
    pub(super) pointer: String,
    pub(crate) fields: &'a Value,
}

#[inline]
pub(crate) fn operations(document: &Value) -> Vec<Operation<'_>> {
    let mut operations = Vec::new();
    for (path, item) in document["paths"].as_object().into_iter().flatten() {
        let at = pointer(item).unwrap_or_else(|| pointer_to(path));
        let item = resolve(document, item);
        let others = item["additionalOperations"].as_object().into_iter().flatten();
        let others = others.map(|(name, _)| (name.as_str(), "additionalOperations/"));
        for (name, within) in METHODS.into_iter().map(|name| (name, "")).chain(others) {
            let pointer = format!("{at}/{within}{name}");
            if let Some(fields) = document.pointer(&pointer).filter(|it| it.is_object()) {
                operations.push(Operation {
                    method: name.to_uppercase(),
                    path,
                    item,
                    pointer,
                    fields,
                });
            }
        }
    }
    operations
}

#[inline]
pub(crate) fn pointer_to(path: &str) -> String {
    format!("/paths/{}", path.replace('~', "~0").replace('/', "~1"))
}
