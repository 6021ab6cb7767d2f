//! What a pipeline keeps of a request before the handler takes it.

use std::any::{Any, TypeId};
use std::sync::Arc;

use http::header::CONTENT_TYPE;
use http::request::Parts;
use http::uri::PathAndQuery;
use http::{Extensions, HeaderMap, HeaderValue, Method, Uri};

use super::Pipeline;
use crate::guard::run_rule;

/// What a failure would need. One is taken of every request, so nothing in it is parsed or copied.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) pipeline: Pipeline,
    pub(crate) method: Method,
    pub(crate) target: Target,
    pub(crate) protocol: Protocol,
    pub(crate) route: Route,
    /// Each with the place of its name among the pipeline's wanted headers.
    pub(crate) headers: Vec<(usize, HeaderValue)>,
    pub(crate) extra: Option<Box<Extra>>,
}

/// What the caller speaks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Protocol {
    Http,
    Grpc,
    GraphQl,
}

impl Protocol {
    #[inline]
    pub(crate) fn of(content_type: &[u8]) -> Self {
        match content_type.split_at_checked(16) {
            Some((start, [] | [b'+' | b'-' | b';' | b' ', ..]))
                if start.eq_ignore_ascii_case(b"application/grpc") =>
            {
                Self::Grpc
            }
            _ => Self::Http,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Target {
    Shared(Option<PathAndQuery>),
    #[cfg(feature = "actix")]
    Copied(String),
}

/// The template of the route.
#[derive(Clone)]
pub(crate) enum Route {
    Unknown,
    #[cfg(feature = "axum")]
    Shared(axum::extract::MatchedPath),
    #[cfg(feature = "actix")]
    Copied(Box<str>),
}

impl Route {
    pub(crate) fn of(_extensions: &Extensions) -> Self {
        #[cfg(feature = "axum")]
        return _extensions.get().cloned().map_or(Self::Unknown, Self::Shared);
        #[cfg(not(feature = "axum"))]
        Self::Unknown
    }

    pub(super) fn as_str(&self) -> Option<&str> {
        match self {
            Self::Unknown => None,
            #[cfg(feature = "axum")]
            Self::Shared(route) => Some(route.as_str()),
            #[cfg(feature = "actix")]
            Self::Copied(route) => Some(route),
        }
    }
}

/// What costs more, and is kept only if the application asks.
#[derive(Clone, Default)]
pub(crate) struct Extra {
    /// For the hooks.
    pub(crate) parts: Option<Parts>,
    pub(crate) extensions: Vec<Extension>,
    /// In place of a new one, since the errors of one GraphQL request share their id.
    pub(crate) spare_trace_id: Option<String>,
    /// The path of the GraphQL field that failed.
    pub(crate) field: Option<String>,
}

pub(crate) type Extension = Arc<dyn Any + Send + Sync>;

/// Copies the extension of one type out of a server's map of them.
#[derive(Clone, Copy)]
pub(super) struct Keeper {
    pub(super) id: TypeId,
    copy: fn(&dyn Any, Option<&mut Parts>) -> Option<Extension>,
}

impl Keeper {
    pub(super) fn of<T: Clone + Send + Sync + 'static>() -> Self {
        let copy = |map: &dyn Any, for_hooks: Option<&mut Parts>| {
            let found = map.downcast_ref::<Extensions>().and_then(Extensions::get::<T>);
            #[cfg(feature = "actix")]
            let found = found.or_else(|| map.downcast_ref::<actix_web::dev::Extensions>()?.get());
            let found = found?;
            // A head that was made from actix's has no extensions of its own.
            if let Some(parts) = for_hooks {
                parts.extensions.get_or_insert_with(|| found.clone());
            }
            Some(Arc::new(found.clone()) as Extension)
        };
        Self { id: TypeId::of::<T>(), copy }
    }
}

impl Pipeline {
    #[inline]
    pub(crate) fn wanted_header(&self, name: &str) -> Option<usize> {
        if self.0.wanted_lengths & 1 << (name.len() % 64) == 0 {
            return None;
        }
        self.0.wanted_headers.iter().position(|wanted| wanted == name)
    }

    #[inline]
    pub(crate) fn wants_extra(&self) -> bool {
        self.0.has_hooks() || !self.0.kept_extensions.is_empty()
    }

    /// Whether a rule, a setting or a subscriber might read the route.
    #[cfg(feature = "tower")]
    #[inline]
    pub(crate) fn wants_route(&self) -> bool {
        use tracing::level_filters::LevelFilter;
        !self.0.is_plain || LevelFilter::current() != LevelFilter::OFF
    }

    /// `extensions` is the server's own map.
    pub(crate) fn extra(&self, parts: impl FnOnce() -> Parts, extensions: &dyn Any) -> Box<Extra> {
        let mut parts = self.0.has_hooks().then(parts);
        let copy = |it: &Keeper| {
            run_rule("`keep_request_extension`", || (it.copy)(extensions, parts.as_mut()))?
        };
        let extensions = self.0.kept_extensions.iter().filter_map(copy).collect();
        Box::new(Extra { parts, extensions, ..Extra::default() })
    }
}

impl Snapshot {
    pub(crate) fn of(parts: &Parts, pipeline: &Pipeline) -> Self {
        let Parts { method, uri, headers, extensions, .. } = parts;
        let extra = pipeline.wants_extra().then(|| pipeline.extra(|| parts.clone(), extensions));
        Self { extra, ..Self::with_no_extra(method, uri, headers, extensions, pipeline) }
    }

    #[inline(always)]
    pub(crate) fn with_no_extra(
        method: &Method,
        uri: &Uri,
        headers: &HeaderMap,
        extensions: &Extensions,
        pipeline: &Pipeline,
    ) -> Self {
        let (mut kept, mut protocol) = (Vec::new(), Protocol::Http);
        // A scan costs less than hashing each name, at the sizes that requests have.
        for (name, value) in headers {
            if name == CONTENT_TYPE {
                protocol = Protocol::of(value.as_bytes());
            }
            if let Some(place) = pipeline.wanted_header(name.as_str()) {
                kept.push((place, value.clone()));
            }
        }
        Self {
            pipeline: pipeline.clone(),
            method: method.clone(),
            target: Target::Shared(
                original_uri(extensions).unwrap_or(uri).path_and_query().cloned(),
            ),
            protocol,
            route: Route::Unknown,
            headers: kept,
            extra: None,
        }
    }

    /// gRPC asks for this header, which a proxy does not copy into a request of its own.
    pub(super) fn is_surely_grpc(&self) -> bool {
        self.protocol == Protocol::Grpc
            && self.method == Method::POST
            && self.header("te").any(|value| value == "trailers")
    }

    /// By its name in lower case.
    pub(super) fn header<'a>(
        &'a self,
        name: &str,
    ) -> impl Iterator<Item = &'a HeaderValue> + use<'a> {
        self.header_at(self.pipeline.wanted_header(name).unwrap_or(usize::MAX))
    }

    pub(super) fn header_at(&self, place: usize) -> impl Iterator<Item = &HeaderValue> {
        self.headers.iter().filter(move |(known, _)| *known == place).map(|(_, value)| value)
    }

    pub(super) fn raw_path(&self) -> &str {
        match &self.target {
            Target::Shared(target) => target.as_ref().map_or("", PathAndQuery::path),
            #[cfg(feature = "actix")]
            Target::Copied(path) => path,
        }
    }

    pub(super) fn parts(&self) -> Option<&Parts> {
        self.extra.as_ref()?.parts.as_ref()
    }
}

/// A nested axum router strips its prefix from the URI.
#[inline]
fn original_uri(_extensions: &Extensions) -> Option<&Uri> {
    #[cfg(feature = "axum")]
    return _extensions.get().map(|axum::extract::OriginalUri(uri)| uri);
    #[cfg(not(feature = "axum"))]
    None
}
