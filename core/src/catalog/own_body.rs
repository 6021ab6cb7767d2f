//! What the application's own body makes of the samples of one case.

use std::collections::BTreeMap;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, StatusCode};

use super::sample::{Fill, Sample, placeholder};
use super::schema::in_words;
use super::shape::Shape;
use super::{Entry, framework};
use crate::error::AppError;
use crate::json::Json;
use crate::pipeline::Pipeline;
use crate::problem::{Case, base_kinds};

/// The response to one sample.
#[derive(Clone, Debug)]
pub(crate) struct Sent {
    pub(super) status: StatusCode,
    pub(super) headers: HeaderMap,
    /// With no parameters, and empty for no body.
    pub(crate) media_type: String,
    /// `None` for what is not UTF-8.
    pub(crate) text: Option<String>,
    pub(crate) json: Option<Json>,
}

/// The usual sample comes first.
#[inline]
pub(super) fn samples(case: Case, pipeline: &Pipeline) -> Result<Vec<Sent>, String> {
    let can_be_bare = framework::has_kind(case.kind)
        || case.kind == base_kinds::for_bare_status(case.kind.status().as_u16());
    let fills = [Fill::Usual, Fill::Most, Fill::Least].map(|fill| (fill, false));
    let send = |(fill, had_no_body)| {
        let (error, _) = pipeline.map_sample(AppError::unlocated(Sample { case, fill }));
        let (head, body) = pipeline.write_sample(error, had_no_body, |_| {})?.into_parts();
        let content_type = head.headers.get(CONTENT_TYPE).and_then(|it| it.to_str().ok());
        let essence = content_type.and_then(|it| it.split(';').next()).unwrap_or_default();
        let media_type = essence.trim().to_ascii_lowercase();
        Ok(Sent {
            status: head.status,
            json: media_type
                .ends_with("json")
                .then(|| serde_json::from_slice(&body).ok())
                .flatten(),
            text: String::from_utf8(body.into()).ok(),
            headers: head.headers,
            media_type,
        })
    };
    fills.into_iter().chain(can_be_bare.then_some((Fill::Least, true))).map(send).collect()
}

/// Each media type that the entries are sent as, with its shape if it is JSON.
#[inline]
pub(crate) fn shapes<'a>(entries: &[&'a Entry]) -> BTreeMap<&'a str, Option<Shape>> {
    let mut shapes = BTreeMap::<_, Option<Shape>>::new();
    for entry in entries {
        let open = entry.typed_extensions.iter();
        let open = open.filter(|it| it.is_given || in_words(&it.schema).contains("any"));
        let placeholders: Vec<_> = open.map(|it| placeholder(it.name)).collect();
        for sent in entry.own_bodies() {
            let shape = shapes.entry(sent.media_type.as_str()).or_default();
            sent.json.iter().for_each(|it| shape.get_or_insert_default().add(it, &placeholders));
        }
    }
    shapes
}
