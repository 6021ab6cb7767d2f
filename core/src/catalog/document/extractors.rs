//! Which failures an operation can have before and around its handler.

use serde_json::Value;

use super::Operation;
use crate::catalog::framework;
use crate::catalog::reference::resolve;
use crate::problem::{Kind, base_kinds};

/// Whose extractors the handlers use, for [`with_extractors`](crate::catalog::Catalog::with_extractors).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extractors {
    /// Only those of `thisproblem::extract`.
    Thisproblem,
    /// axum's too, which send 422 for a body of the wrong shape.
    Axum,
    /// actix-web's too, which send 404 for a bad path parameter, and 411 for a form.
    Actix,
}

/// With no word on the extractors, any may be in use.
#[inline]
pub(super) fn failures(
    extractors: Option<Extractors>,
    document: &Value,
    &Operation { path, item, fields: operation, .. }: &Operation<'_>,
) -> Vec<&'static Kind> {
    let uses = |these| extractors.is_none_or(|it| it == these);
    let mut parameters = [item, operation].into_iter().filter_map(|it| it["parameters"].as_array());
    let body = operation.get("requestBody").map(|it| resolve(document, it));
    let is_form =
        body.is_some_and(|it| it["content"]["application/x-www-form-urlencoded"].is_object());
    // A generator may not know the name of a lone `Path<u32>`, and list no parameter for it.
    let has_path = path.contains('{');
    let has_input = body.is_some() || has_path || parameters.any(|list| !list.is_empty());
    // An operation's own list replaces the document's, and `{}` in it asks for nothing.
    let security = operation.get("security").unwrap_or(&document["security"]).as_array();
    let mut schemes = security.into_iter().flatten().filter_map(Value::as_object);

    let of_status = |status| framework::case(status).map(|case| case.kind);
    let kinds = [
        (true, Some(&base_kinds::INTERNAL)),
        (has_input, Some(&base_kinds::CLIENT_ERROR)),
        (has_input, Some(&base_kinds::VALIDATION)),
        (schemes.any(|it| !it.is_empty()), Some(&base_kinds::UNAUTHORIZED)),
        (has_path && uses(Extractors::Actix), Some(&base_kinds::NOT_FOUND)),
        (is_form && uses(Extractors::Actix), of_status(411)),
        (body.is_some(), of_status(413)),
        (body.is_some(), of_status(415)),
        (body.is_some() && uses(Extractors::Axum), of_status(422)),
    ];
    kinds.into_iter().filter_map(|(can_happen, kind)| kind.filter(|_| can_happen)).collect()
}
