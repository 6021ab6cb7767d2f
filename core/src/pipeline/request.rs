//! A failure and its request, as the rules see them.

use std::any::{Any, TypeId, type_name};
use std::fmt;
use std::sync::Arc;

use http::{HeaderValue, Method};

use super::accept;
use super::nest::Nest;
use super::resolve::codes;
use crate::error::AppError;
use crate::guard::log_fault;
use crate::problem::Kind;
use crate::wire::{Request, StoredFailure};

/// The request that a rule runs for.
#[derive(Clone)]
pub struct FailedRequest {
    pub(crate) nest: Arc<Nest>,
    pub(crate) error: AppError,
    /// What the error is, if it was reported before.
    pub(crate) stored: Option<StoredFailure>,
}

impl FailedRequest {
    /// The request's method.
    pub fn method(&self) -> &Method {
        &self.nest.outermost.method
    }

    /// The whole original path, percent-encoded and with no query.
    pub fn path(&self) -> &str {
        self.nest.path()
    }

    /// The path and the query, as a reference to this host, for a link back to the page. A query may
    /// hold secrets, so keep it out of the log.
    pub fn path_and_query(&self) -> String {
        self.nest.path_and_query()
    }

    /// Whether the caller ranks `text/html` above JSON, as a browser does when it follows a link.
    /// It needs [`html_pages`](super::Pipeline::html_pages), or `keep_request_header("accept")`.
    pub fn prefers_html(&self) -> bool {
        let kept = self.nest.snapshots().find(|it| it.header("accept").next().is_some());
        self.kept_header("accept").is_some()
            && accept::prefers_html(kept.into_iter().flat_map(|it| it.header("accept")))
    }

    /// The template of the route, such as `/orders/{id}`, on axum and actix-web. There is none if no
    /// route matched, or if the only pipeline is around axum's router and not on it.
    pub fn route(&self) -> Option<&str> {
        self.nest.route()
    }

    /// The id that is in the body, the log event and, by default, `X-Request-Id`.
    pub fn trace_id(&self) -> &str {
        self.stored.as_ref().map_or_else(|| &*self.nest.ids().trace, StoredFailure::trace_id)
    }

    /// The whole error, with the status that the mappers gave it.
    pub fn error(&self) -> &AppError {
        &self.error
    }

    /// The first value of a header of the **request**, which
    /// [`keep_request_header`](super::Pipeline::keep_request_header) must name.
    ///
    /// [`Failure::header`](crate::Failure::header) has the same name, but reads the response's headers.
    pub fn header(&self, name: impl AsRef<str>) -> Option<&str> {
        str::from_utf8(self.kept_header(name.as_ref())?.as_bytes()).ok()
    }

    /// What a layer further out put in the request's extensions.
    /// [`keep_request_extension`](super::Pipeline::keep_request_extension) must name its type.
    ///
    /// It is no member of the JSON body, which is what [`Failure::extension`](crate::Failure::extension) reads.
    pub fn extension<T: 'static>(&self) -> Option<&T> {
        self.kept_extension(TypeId::of::<T>(), type_name::<T>())?.downcast_ref()
    }

    pub(crate) fn new(nest: impl Into<Arc<Nest>>, error: AppError) -> Self {
        Self { nest: nest.into(), error, stored: None }
    }
}

impl Request for FailedRequest {
    fn method(&self) -> &Method {
        self.method()
    }

    fn trace_id(&self) -> &str {
        self.trace_id()
    }

    fn spelling(&self, kind: &Kind) -> Option<String> {
        codes::spelling(kind.code(), kind, self.nest.settings())
    }

    fn kept_header(&self, name: &str) -> Option<&HeaderValue> {
        let (name, nest) = (name.to_ascii_lowercase(), &self.nest);
        if !nest.reporting_scopes().flat_map(|it| &it.wanted_headers).any(|it| it == &*name) {
            log_fault(&format!(
                "a request header was not kept: add `.keep_request_header({name:?})`"
            ));
        }
        nest.snapshots().chain(&nest.bystanders).find_map(|it| it.header(&name).next())
    }

    fn kept_extension(&self, id: TypeId, name: &str) -> Option<&dyn Any> {
        let nest = &self.nest;
        if !nest.reporting_scopes().flat_map(|it| &it.kept_extensions).any(|it| it.id == id) {
            log_fault(&format!(
                "an extension was not kept: add `.keep_request_extension::<{name}>()`"
            ));
        }
        let extras = nest.snapshots().chain(&nest.bystanders).flat_map(|it| &it.extra);
        let mut kept = extras.flat_map(|extra| &extra.extensions).map(|it| &**it as &dyn Any);
        kept.find(|it| (**it).type_id() == id)
    }
}

impl fmt::Debug for FailedRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FailedRequest")
            .field("method", self.method())
            .field("path", &self.path())
            .field("trace_id", &self.trace_id())
            .field("error", &self.error)
            .finish()
    }
}

// Rules get it only to read, so a panic cannot leave it half-changed.
impl std::panic::UnwindSafe for FailedRequest {}
impl std::panic::RefUnwindSafe for FailedRequest {}
