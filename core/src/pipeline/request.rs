//! A request that failed, with every pipeline that it was in.

use std::any::{Any, TypeId, type_name};
use std::borrow::Cow;
use std::fmt;

use http::{HeaderMap, HeaderValue, Method};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::resolve::trace_id;
use super::scope::{Scope, Settings};
use super::snapshot::{Protocol, Snapshot};
use super::write::headers;
use crate::error::AppError;
use crate::guard::log_fault;
use crate::wire::Request;

/// The request that a rule runs for.
#[derive(Clone)]
pub struct FailedRequest {
    /// Innermost first.
    inner: Vec<Snapshot>,
    pub(super) outermost: Snapshot,
    /// The settings of nested pipelines, added up.
    nested_settings: Option<Box<Settings>>,
    /// Where the path as it came will not do.
    escaped_path: Option<String>,
    /// No pipeline has a rule, or a setting other than the body, and the status is the error's own.
    pub(super) is_plain: bool,
    pub(super) trace_id: String,
    /// The id that it came with, where the trace id is from elsewhere.
    pub(super) request_id: Option<String>,
    pub(super) error: AppError,
}

impl FailedRequest {
    /// The request's method.
    pub fn method(&self) -> &Method {
        &self.outermost.method
    }

    /// The whole original path, percent-encoded and with no query.
    pub fn path(&self) -> &str {
        self.escaped_path.as_deref().unwrap_or_else(|| self.outermost.raw_path())
    }

    /// The template of the route, such as `/orders/{id}`, on axum and actix-web. There is none if no
    /// route matched, or if the only pipeline is around axum's router and not on it.
    pub fn route(&self) -> Option<&str> {
        self.snapshots().find_map(|snapshot| snapshot.route.as_str())
    }

    /// The id that is in the body, the log event and, by default, `X-Request-Id`.
    pub fn trace_id(&self) -> &str {
        &self.trace_id
    }

    /// The whole error, with the status that the mappers gave it.
    pub fn error(&self) -> &AppError {
        &self.error
    }

    /// The first value of a request's header, which [`keep_request_header`](super::Pipeline::keep_request_header) must name.
    pub fn header(&self, name: impl AsRef<str>) -> Option<&str> {
        str::from_utf8(self.kept_header(name.as_ref())?.as_bytes()).ok()
    }

    /// What a layer further out put in the request's extensions.
    /// [`keep_request_extension`](super::Pipeline::keep_request_extension) must name its type.
    pub fn extension<T: 'static>(&self) -> Option<&T> {
        self.kept_extension(TypeId::of::<T>(), type_name::<T>())?.downcast_ref()
    }

    #[inline(always)]
    pub(super) fn new(
        inner: Vec<Snapshot>,
        outermost: Snapshot,
        error: AppError,
        response: &HeaderMap,
    ) -> Self {
        let mut request = Self {
            is_plain: inner.is_empty() && outermost.pipeline.0.is_plain,
            nested_settings: None,
            escaped_path: (!is_usual(outermost.raw_path())).then(|| escape(outermost.raw_path())),
            inner,
            outermost,
            trace_id: String::new(),
            request_id: None,
            error,
        };
        if !request.inner.is_empty() {
            request.nested_settings = Some(Settings::of(request.snapshots()));
        }
        // The usual failure has one header, its type, and so no id that a layer left there.
        let has_no_id = request.is_plain
            && request.outermost.headers.is_empty()
            && headers::has_only_type(response);
        (request.trace_id, request.request_id) = if has_no_id {
            (trace_id::random(), None)
        } else {
            trace_id::choose(&request, response)
        };
        request
    }

    /// Innermost first.
    pub(super) fn snapshots(&self) -> impl DoubleEndedIterator<Item = &Snapshot> + Clone {
        self.inner.iter().chain([&self.outermost])
    }

    pub(super) fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.snapshots().map(|snapshot| &*snapshot.pipeline.0)
    }

    pub(super) fn settings(&self) -> &Settings {
        self.nested_settings.as_deref().unwrap_or(&self.outermost.pipeline.0.settings)
    }

    pub(super) fn is_answered_in_grpc(&self) -> bool {
        cfg!(feature = "tonic") && self.outermost.protocol == Protocol::Grpc
    }

    /// The path as a reference to this host. `OPTIONS *` and `CONNECT` have none.
    pub(super) fn instance(&self) -> Option<Cow<'_, str>> {
        if !self.is_plain && self.settings().route_as_instance == Some(true) {
            return self.route().map(|route| escape(route).into());
        }
        match self.path() {
            // `//evil.example` would name another host; `/.//` resolves to the same path here.
            path if path.starts_with("//") => Some(["/.", path].concat().into()),
            path => path.starts_with('/').then_some(path.into()),
        }
    }
}

impl Request for FailedRequest {
    fn method(&self) -> &Method {
        self.method()
    }

    fn trace_id(&self) -> &str {
        self.trace_id()
    }

    fn kept_header(&self, name: &str) -> Option<&HeaderValue> {
        let name = name.to_ascii_lowercase();
        if !self.scopes().any(|scope| scope.wanted_headers.contains(&name)) {
            log_fault(&format!(
                "a request header was not kept: add `.keep_request_header({name:?})`"
            ));
        }
        self.snapshots().find_map(|snapshot| snapshot.header(&name).next())
    }

    fn kept_extension(&self, id: TypeId, name: &str) -> Option<&dyn Any> {
        if !self.scopes().flat_map(|scope| &scope.kept_extensions).any(|it| it.id == id) {
            log_fault(&format!(
                "an extension was not kept: add `.keep_request_extension::<{name}>()`"
            ));
        }
        let kept = self.snapshots().flat_map(|it| &it.extra).flat_map(|extra| &extra.extensions);
        kept.map(|it| &**it as &dyn Any).find(|it| (**it).type_id() == id)
    }
}

#[inline]
fn is_usual(path: &str) -> bool {
    path.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'-'..=b'9' | b'A'..=b'Z' | b'_'))
}

/// The path with only what RFC 3986 allows in one. Legal escapes stay as they are.
#[cold]
fn escape(raw: &str) -> String {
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

impl fmt::Debug for FailedRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FailedRequest")
            .field("method", self.method())
            .field("path", &self.path())
            .field("trace_id", &self.trace_id)
            .field("error", &self.error)
            .finish()
    }
}

// Rules get it only to read, so a panic cannot leave it half-changed.
impl std::panic::UnwindSafe for FailedRequest {}
impl std::panic::RefUnwindSafe for FailedRequest {}
