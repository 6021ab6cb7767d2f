//! The API whose contracts the releases wrote. It must not change.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::pipeline::Reply;
use thisproblem::{Failure, Pipeline, Problem, Unauthorized};

#[derive(Debug, thiserror::Error, Problem)]
#[expect(dead_code, reason = "it is only described")]
pub(super) enum PayError {
    #[error("The payment is short.")]
    #[problem(status = 402)]
    Short {
        #[problem(extension)]
        due: Money,
    },
    #[error("{0}")]
    #[problem(status = 409)]
    Locked(String),
    #[error("Nothing has changed.")]
    #[problem(status = 412)]
    Unchanged,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Money {
    cents: u32,
}

pub(super) fn catalog(pipeline: &Pipeline) -> Catalog {
    let catalog = Catalog::for_pipeline(pipeline).with::<Unauthorized>();
    catalog.with::<PayError>().with_framework_errors()
}

// 0.1.0 has nothing from here on.

pub(super) fn body(failure: &Failure<'_>) -> Value {
    let mut body =
        json!({"kind": "Status", "number": if failure.code() == "LOCKED" { 17 } else { 0 }});
    match failure.extension::<Money>("due") {
        Some(due) => body["due"] = json!(due),
        None => body["hint"] = json!(failure.title()),
    }
    if !failure.message().is_empty() {
        body["message"] = json!(failure.message());
    }
    body
}

pub(super) fn writing(body: fn(&Failure<'_>) -> Value) -> Pipeline {
    Pipeline::new().body_with(move |failure| match failure.status().as_u16() {
        412 => Reply::json(body(failure)).with_status(304),
        _ => Reply::json(body(failure)),
    })
}

pub(super) fn described(catalog: Catalog, cents: &str, cause: &str) -> Catalog {
    let cents = json!({"type": "integer", "format": cents, "minimum": 0});
    let money = json!({"type": "object", "required": ["cents"], "properties": {"cents": cents}});
    let body = json!({
        "properties": {"kind": {"type": "string"}, "inner": {"$ref": "#/$defs/Inner"}},
        "$defs": {"Inner": {"properties": {cause: {"items": {"$ref": "#"}}}}},
    });
    catalog.with_extension_schema::<Money>(money).with_body_schema(body)
}
