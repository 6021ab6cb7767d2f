//! A request with every pipeline that it is in.

use std::borrow::Cow;
use std::sync::OnceLock;

use http::HeaderValue;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::resolve::trace_id::Ids;
use super::scope::{Scope, Settings};
use super::snapshot::Snapshot;

pub(crate) struct Nest {
    /// Innermost first.
    inner: Vec<Snapshot>,
    pub(crate) outermost: Snapshot,
    /// Pipelines that the request was in, but that this failure did not come through. They have no
    /// say in the answer, but they do in the log.
    pub(crate) bystanders: Vec<Snapshot>,
    /// An id that a layer further in made, and left on the response.
    pub(crate) id_of_response: Option<HeaderValue>,
    pub(crate) ids: OnceLock<Ids>,
    /// Where there are several pipelines, their settings added up.
    settings: Option<Box<Settings>>,
    /// Where the path as it came will not do.
    escaped_path: Option<String>,
}

impl Nest {
    pub(crate) fn new(inner: Vec<Snapshot>, outermost: Snapshot) -> Self {
        let settings = (!inner.is_empty()).then(|| {
            let mut settings = Box::<Settings>::default();
            let all = inner.iter().chain([&outermost]);
            all.for_each(|it| settings.fill_from(&it.pipeline.0.settings));
            settings
        });
        let path = outermost.target.path();
        let escaped_path = (!path.bytes().all(is_usual)).then(|| escape(path));
        let (bystanders, id_of_response, ids) = Default::default();
        Self { inner, outermost, bystanders, id_of_response, ids, settings, escaped_path }
    }

    /// Innermost first.
    pub(crate) fn of(mut snapshots: Vec<Snapshot>) -> Option<Self> {
        snapshots.pop().map(|outermost| Self::new(snapshots, outermost))
    }

    /// Innermost first.
    pub(super) fn snapshots(&self) -> impl DoubleEndedIterator<Item = &Snapshot> + Clone {
        self.inner.iter().chain([&self.outermost])
    }

    pub(super) fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.snapshots().map(|snapshot| &*snapshot.pipeline.0)
    }

    /// With the bystanders'.
    pub(super) fn reporting_scopes(&self) -> impl Iterator<Item = &Scope> {
        self.bystanders.iter().map(|snapshot| &*snapshot.pipeline.0).chain(self.scopes())
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.settings.as_deref().unwrap_or(&self.outermost.pipeline.0.settings)
    }

    pub(super) fn route(&self) -> Option<&str> {
        self.snapshots().chain(&self.bystanders).find_map(|snapshot| snapshot.route.as_str())
    }

    pub(super) fn job(&self) -> Option<&str> {
        self.outermost.extra.as_ref()?.job.as_deref()
    }

    pub(super) fn path(&self) -> &str {
        self.escaped_path.as_deref().unwrap_or_else(|| self.outermost.target.path())
    }

    /// The path as a reference to this host. `OPTIONS *` and `CONNECT` have none.
    pub(super) fn instance(&self) -> Option<Cow<'_, str>> {
        if self.settings().route_as_instance == Some(true) {
            return self.route().map(|route| escape(route).into());
        }
        self.local_path()
    }

    fn local_path(&self) -> Option<Cow<'_, str>> {
        match self.path() {
            // `//evil.example` would name another host; `/.//` resolves to the same path here.
            path if path.starts_with("//") => Some(["/.", path].concat().into()),
            path => path.starts_with('/').then_some(path.into()),
        }
    }

    pub(super) fn path_and_query(&self) -> String {
        let path = self.local_path().unwrap_or("/".into());
        match self.outermost.target.query() {
            Some(query) => format!("{path}?{}", escape(query)),
            None => path.into_owned(),
        }
    }
}

fn is_usual(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'/' | b'-' | b'.' | b'_')
}

/// The path with only what RFC 3986 allows in one. Legal escapes stay as they are.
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
