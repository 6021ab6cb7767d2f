//! What the pipeline knows of a request.

use http::request::Parts;
use http::uri::PathAndQuery;
use http::{HeaderName, HeaderValue, Method};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::Pipeline;
use crate::error::AppError;

pub(crate) const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");
pub(crate) const X_REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// The request that a rule runs for.
#[derive(Clone, Debug)]
pub struct FailedRequest {
    pub(super) method: Method,
    pub(super) path: String,
    pub(super) trace_id: String,
    pub(super) error: AppError,
}

impl FailedRequest {
    /// The request's method.
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// The whole original path, percent-encoded and with no query.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The id that is in the body, the log event and `X-Request-Id`.
    pub fn trace_id(&self) -> &str {
        &self.trace_id
    }

    /// The whole error, with the status that the mappers gave it.
    pub fn error(&self) -> &AppError {
        &self.error
    }
}

/// One request in one pipeline.
#[derive(Clone)]
pub(crate) struct Visit {
    pub(crate) pipeline: Pipeline,
    pub(crate) request: RequestHead,
}

/// What a failure would need. It is kept for every request, so nothing in it is parsed or copied.
#[derive(Clone)]
pub(crate) struct RequestHead {
    pub(crate) method: Method,
    pub(crate) target: Target,
    /// `traceparent`, `X-Request-Id` and, if it is wanted, `Accept-Language`.
    pub(crate) headers: Vec<(HeaderName, HeaderValue)>,
    /// Only for the application's hooks.
    pub(crate) whole: Option<Box<Parts>>,
}

#[derive(Clone)]
pub(crate) enum Target {
    Shared(Option<PathAndQuery>),
    #[cfg(feature = "actix")]
    Copied(String),
}

impl Pipeline {
    pub(crate) fn reads_header(&self, name: &str) -> bool {
        matches!(name, "traceparent" | "x-request-id")
            || (name == "accept-language" && self.0.translates())
    }

    pub(crate) fn has_hooks(&self) -> bool {
        self.0.settings.trace_id.is_some() || self.0.settings.language.is_some()
    }
}

impl RequestHead {
    pub(crate) fn of(parts: &Parts, pipeline: &Pipeline) -> Self {
        // A scan costs less than hashing each name, at the sizes that requests have.
        let headers = parts.headers.iter().filter(|(name, _)| pipeline.reads_header(name.as_str()));
        Self {
            method: parts.method.clone(),
            target: Target::Shared(original_uri(parts).path_and_query().cloned()),
            headers: headers.map(|(name, value)| (name.clone(), value.clone())).collect(),
            whole: pipeline.has_hooks().then(|| Box::new(parts.clone())),
        }
    }

    pub(super) fn header(&self, name: HeaderName) -> impl Iterator<Item = &HeaderValue> {
        self.headers.iter().filter(move |(known, _)| *known == name).map(|(_, value)| value)
    }

    /// The path with only what RFC 3986 allows in one. Legal escapes stay as they are.
    pub(super) fn path(&self) -> String {
        const ILLEGAL: &AsciiSet = &CONTROLS
            .add(b' ')
            .add(b'"')
            .add(b'#')
            .add(b'<')
            .add(b'>')
            .add(b'?')
            .add(b'[')
            .add(b'\\')
            .add(b']')
            .add(b'^')
            .add(b'`')
            .add(b'{')
            .add(b'|')
            .add(b'}');
        let raw = match &self.target {
            Target::Shared(target) => target.as_ref().map_or("", PathAndQuery::path),
            #[cfg(feature = "actix")]
            Target::Copied(path) => path,
        };
        let mut path = String::with_capacity(raw.len());
        for (index, piece) in raw.split('%').enumerate() {
            let starts_with_hex = piece.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
            if index > 0 {
                path.push_str(if starts_with_hex { "%" } else { "%25" });
            }
            path.extend(utf8_percent_encode(piece, ILLEGAL));
        }
        path
    }
}

/// A nested axum router strips its prefix from the URI.
fn original_uri(parts: &Parts) -> &http::Uri {
    #[cfg(feature = "axum")]
    if let Some(axum::extract::OriginalUri(uri)) = parts.extensions.get() {
        return uri;
    }
    &parts.uri
}

/// The path as a reference to this host. `OPTIONS *` and `CONNECT` have none.
pub(super) fn instance(path: &str) -> Option<String> {
    // `//evil.example` would name another host; `/.//` resolves to the same path here.
    let guard = if path.starts_with("//") { "/." } else { "" };
    path.starts_with('/').then(|| [guard, path].concat())
}
