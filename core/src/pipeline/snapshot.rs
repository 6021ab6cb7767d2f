//! What a pipeline keeps of a request before the handler takes it.

use std::any::{Any, TypeId};
use std::sync::{Arc, OnceLock};

use http::request::Parts;
use http::{Extensions, HeaderMap, HeaderName, HeaderValue, Method, Request, Uri, Version};

use super::Pipeline;
use super::resolve::trace_id::Ids;
use crate::guard::run_rule;
use crate::request_head::{self, Route, Target};

/// What a failure would need. One is taken of every request, so nothing in it is parsed or copied.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) pipeline: Pipeline,
    pub(crate) method: Method,
    pub(crate) target: Target,
    pub(crate) route: Route,
    /// Only those that the pipeline [wants](Pipeline::wanted_headers).
    pub(crate) headers: Vec<(HeaderName, HeaderValue)>,
    pub(crate) extra: Option<Arc<Extra>>,
    /// Shared with the other pipelines of the request, once it may have more than one failure.
    pub(crate) ids: Option<Arc<OnceLock<Ids>>>,
}

/// What costs more, and is kept only if the application asks.
#[derive(Default)]
pub(crate) struct Extra {
    /// For the hooks.
    pub(super) parts: Option<Parts>,
    pub(super) extensions: Vec<Extension>,
    pub(super) job: Option<String>,
}

type Extension = Arc<dyn Any + Send + Sync>;

/// The head of a request, whether or not it was taken from its body.
pub(crate) struct Head<'a> {
    method: &'a Method,
    uri: &'a Uri,
    version: Version,
    headers: &'a HeaderMap,
    extensions: &'a Extensions,
}

impl<'a> From<&'a Parts> for Head<'a> {
    fn from(Parts { method, uri, version, headers, extensions, .. }: &'a Parts) -> Self {
        Self { method, uri, version: *version, headers, extensions }
    }
}

impl<'a, B> From<&'a Request<B>> for Head<'a> {
    fn from(it: &'a Request<B>) -> Self {
        let (headers, extensions) = (it.headers(), it.extensions());
        Self { method: it.method(), uri: it.uri(), version: it.version(), headers, extensions }
    }
}

impl Head<'_> {
    fn to_parts(&self) -> Parts {
        let (mut parts, ()) = Request::new(()).into_parts();
        (parts.method, parts.uri) = (self.method.clone(), self.uri.clone());
        (parts.headers, parts.extensions) = (self.headers.clone(), self.extensions.clone());
        parts.version = self.version;
        parts
    }
}

impl Snapshot {
    pub(crate) fn of(head: &Head<'_>, pipeline: &Pipeline) -> Self {
        let wanted = pipeline.wanted_headers();
        let headers = head.headers.iter().filter(|(name, _)| wanted.contains(name));
        Self {
            pipeline: pipeline.clone(),
            method: head.method.clone(),
            target: Target::of(head.uri, head.extensions),
            route: Route::of(head.extensions),
            headers: headers.map(|(name, value)| (name.clone(), value.clone())).collect(),
            extra: pipeline.extra(&|| head.to_parts(), head.extensions),
            ids: None,
        }
    }

    /// By its name in lower case.
    pub(super) fn header<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a HeaderValue> {
        self.headers.iter().filter(move |(known, _)| known.as_str() == name).map(|(_, value)| value)
    }

    pub(super) fn parts(&self) -> Option<&Parts> {
        self.extra.as_ref()?.parts.as_ref()
    }
}

impl Pipeline {
    pub(crate) fn wanted_headers(&self) -> &[HeaderName] {
        &self.0.wanted_headers
    }

    /// `extensions` is the server's own map.
    pub(crate) fn extra(
        &self,
        parts: &dyn Fn() -> Parts,
        extensions: &dyn Any,
    ) -> Option<Arc<Extra>> {
        let scope = &self.0;
        let has_hooks = scope.settings.trace_id.is_some() || scope.settings.language.is_some();
        if !has_hooks && scope.kept_extensions.is_empty() {
            return None;
        }
        let mut parts = has_hooks.then(parts);
        let copy = |it: &Keeper| {
            run_rule("`keep_request_extension`", || (it.copy)(extensions, parts.as_mut()))?
        };
        let extensions = scope.kept_extensions.iter().filter_map(copy).collect();
        Some(Arc::new(Extra { parts, extensions, job: None }))
    }
}

/// Copies the extension of one type out of a server's map of them.
#[derive(Clone, Copy)]
pub(crate) struct Keeper {
    pub(super) id: TypeId,
    copy: fn(&dyn Any, Option<&mut Parts>) -> Option<Extension>,
}

impl Keeper {
    pub(super) fn of<T: Clone + Send + Sync + 'static>() -> Self {
        let copy = |map: &dyn Any, for_hooks: Option<&mut Parts>| {
            let found = request_head::extension::<T>(map)?;
            // A head that was converted from another type has no extensions of its own.
            if let Some(parts) = for_hooks {
                parts.extensions.get_or_insert_with(|| found.clone());
            }
            Some(Arc::new(found.clone()) as Extension)
        };
        Self { id: TypeId::of::<T>(), copy }
    }
}
