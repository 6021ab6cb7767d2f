//! What the pipeline knows of a request.

use http::request::Parts;
use http::uri::PathAndQuery;
use http::{Extensions, HeaderMap, HeaderValue, Method, Uri};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::Pipeline;
use crate::error::AppError;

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
    pub(crate) headers: Vec<(Header, HeaderValue)>,
    /// Only for the application's hooks.
    pub(crate) whole: Option<Box<Parts>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Header {
    Traceparent,
    RequestId,
    AcceptLanguage,
}

#[derive(Clone)]
pub(crate) enum Target {
    Shared(Option<PathAndQuery>),
    #[cfg(feature = "actix")]
    Copied(String),
}

impl Pipeline {
    #[inline]
    pub(crate) fn wanted_header(&self, name: &str) -> Option<Header> {
        match name {
            "traceparent" => Some(Header::Traceparent),
            "x-request-id" => Some(Header::RequestId),
            "accept-language" if self.0.translates() => Some(Header::AcceptLanguage),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn has_hooks(&self) -> bool {
        self.0.settings.trace_id.is_some() || self.0.settings.language.is_some()
    }
}

impl RequestHead {
    pub(crate) fn of(parts: &Parts, pipeline: &Pipeline) -> Self {
        let Parts { method, uri, headers, extensions, .. } = parts;
        let whole = pipeline.has_hooks().then(|| Box::new(parts.clone()));
        Self { whole, ..Self::without_hooks(method, uri, headers, extensions, pipeline) }
    }

    #[inline]
    pub(crate) fn without_hooks(
        method: &Method,
        uri: &Uri,
        headers: &HeaderMap,
        extensions: &Extensions,
        pipeline: &Pipeline,
    ) -> Self {
        let mut kept = Vec::new();
        // A scan costs less than hashing each name, at the sizes that requests have.
        for (name, value) in headers {
            if let Some(name) = pipeline.wanted_header(name.as_str()) {
                kept.push((name, value.clone()));
            }
        }
        let target = original_uri(extensions).unwrap_or(uri).path_and_query().cloned();
        Self { method: method.clone(), target: Target::Shared(target), headers: kept, whole: None }
    }

    pub(super) fn header(&self, name: Header) -> impl Iterator<Item = &HeaderValue> {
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
fn original_uri(_extensions: &Extensions) -> Option<&Uri> {
    #[cfg(feature = "axum")]
    return _extensions.get().map(|axum::extract::OriginalUri(uri)| uri);
    #[cfg(not(feature = "axum"))]
    None
}

/// The path as a reference to this host. `OPTIONS *` and `CONNECT` have none.
pub(super) fn instance(path: &str) -> Option<String> {
    // `//evil.example` would name another host; `/.//` resolves to the same path here.
    let guard = if path.starts_with("//") { "/." } else { "" };
    path.starts_with('/').then(|| [guard, path].concat())
}
