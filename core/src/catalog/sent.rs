//! The response to one sample.

use http::header::CONTENT_TYPE;
use http::{HeaderMap, StatusCode};
use serde_json::Value;

use super::sample::{Fill, Sample};
use crate::error::AppError;
use crate::json::Json;
use crate::pipeline::{Mapping, Pipeline};
use crate::rules::On;

#[derive(Clone, Debug)]
pub(super) struct Sent {
    pub(super) status: StatusCode,
    pub(super) headers: HeaderMap,
    /// With no parameters, and empty for no body.
    pub(super) media_type: String,
    /// `None` for what is not UTF-8.
    pub(super) text: Option<String>,
    pub(super) json: Option<Json>,
    /// The id and the path of the request that was made up for it.
    pub(super) request: Vec<String>,
    /// It is one of the samples that 0.1.1 took, which are all that its contracts tell of.
    pub(super) is_basic: bool,
}

impl Sent {
    /// `disguise` is laid over what the pipeline's mappers make of the sample.
    #[inline]
    pub(super) fn of(
        sample: Sample,
        pipeline: &Pipeline,
        disguise: Mapping,
    ) -> Result<Self, String> {
        let had_no_body = sample.fill == Fill::Bare;
        let (error, _) = pipeline.map_sample(AppError::unlocated(sample));
        let (error, _) = Pipeline::new().map(On::any(), disguise).map_sample(error);
        let mut request = Vec::new();
        let response = pipeline.write_sample(error, had_no_body, |failure| {
            request
                .extend(failure.instance().into_iter().chain([failure.trace_id()]).map(Into::into));
        });
        let (mut head, mut body) = response?.into_parts();
        if has_no_body(head.status.as_u16()) {
            head.headers.remove(CONTENT_TYPE);
            body.clear();
        }
        let media_type = media_type(&head.headers);
        Ok(Self {
            status: head.status,
            json: media_type
                .ends_with("json")
                .then(|| serde_json::from_slice(&body).ok())
                .flatten(),
            text: String::from_utf8(body.into()).ok(),
            headers: head.headers,
            media_type,
            request,
            is_basic: true,
        })
    }

    #[inline]
    pub(super) fn value(&self) -> Option<Value> {
        serde_json::to_value(self.json.as_ref()?).ok()
    }
}

/// RFC 9110, section 15.
#[inline]
pub(super) fn has_no_body(status: u16) -> bool {
    matches!(status, 100..200 | 204 | 205 | 304)
}

#[inline]
pub(super) fn media_type(headers: &HeaderMap) -> String {
    headers.get(CONTENT_TYPE).map(crate::text::media_type).unwrap_or_default()
}
