//! What one pipeline holds, and how nested ones add up.

use std::sync::Arc;

use http::request::Parts;
use http::{HeaderName, HeaderValue};

use super::panic_hook::PanicWatch;
use super::snapshot::{Keeper, Snapshot};
use super::write::OwnBody;
use super::{ErrorBody, FailedRequest, Mapping, Reply, Report};
use crate::error::AppError;
use crate::error::origin::ForcedBacktraces;
use crate::i18n::Translator;
use crate::rules::Rule;
use crate::wire::Format;

/// A rule of the application. It finds its typed error in the request.
pub(super) type Run<T> = Arc<dyn Fn(&FailedRequest) -> Option<T> + Send + Sync>;
pub(super) type Edit = Arc<dyn Fn(&mut ErrorBody, &FailedRequest) + Send + Sync>;
pub(super) type Hook = Arc<dyn Fn(&Parts) -> Option<String> + Send + Sync>;
pub(super) type Listener = Arc<dyn Fn(&Report<'_>) + Send + Sync>;
pub(super) type Rename = Arc<dyn Fn(&str) -> String + Send + Sync>;
#[cfg(feature = "tonic")]
type OwnStatus =
    Arc<dyn Fn(&crate::wire::Failure<'_>, tonic::Status) -> tonic::Status + Send + Sync>;
#[cfg(not(feature = "tonic"))]
type OwnStatus = ();

/// Its place among the wanted headers.
pub(super) const TRACEPARENT: usize = 0;
pub(super) const X_REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) settings: Settings,
    pub(super) mappers: Vec<Rule<Mapper>>,
    pub(super) catchers: Vec<Rule<Run<Reply>>>,
    pub(super) actions: Vec<Rule<Run<()>>>,
    pub(super) edits: Vec<Edit>,
    pub(super) listeners: Vec<Listener>,
    pub(super) log_fields: Vec<(&'static str, Run<String>)>,
    pub(super) translators: Vec<Source>,
    pub(super) kept_headers: Vec<String>,
    pub(super) kept_extensions: Vec<Keeper>,
    /// The kept headers, and those that the settings need.
    pub(super) wanted_headers: Vec<String>,
    /// A bit for the length of each wanted name, which rules out most others at once.
    pub(super) wanted_lengths: u64,
    /// It has no rule, and no setting but the body, so a failure can skip asking for each.
    pub(super) is_plain: bool,
}

#[derive(Clone)]
pub(super) enum Mapper {
    Fixed(Arc<Mapping>),
    Computed(Run<AppError>),
}

/// A translator with its languages, which are asked for once.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) languages: Vec<String>,
    pub(super) translator: Arc<dyn Translator>,
}

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $ty:ty,)*) => {
        /// `None` leaves a setting to the next pipeline out.
        #[derive(Clone, Default)]
        pub(super) struct Settings {
            $($(#[$doc])* pub(super) $name: Option<$ty>,)*
        }

        impl Settings {
            fn count(&self) -> usize {
                0 $(+ usize::from(self.$name.is_some()))*
            }

            /// Takes from `other` what is not set here.
            pub(super) fn fill_from(&mut self, other: &Self) {
                $(if self.$name.is_none() {
                    self.$name.clone_from(&other.$name);
                })*
            }
        }
    };
}

settings! {
    /// The format, unless the application writes its own body.
    body: (Format, Option<OwnBody>),
    /// This and the next hold their guards while they are on.
    debug: Option<Arc<(ForcedBacktraces, PanicWatch)>>,
    locate_panics: Option<Arc<PanicWatch>>,
    log_route_as_path: bool,
    route_as_instance: bool,
    type_template: String,
    code_template: String,
    server_error_message: String,
    error_code_header: bool,
    message_as_title: bool,
    field_errors_as_keys: bool,
    rename_fields: Rename,
    rewrite_plain_errors: bool,
    default_language: String,
    trace_id: Hook,
    language: Hook,
    /// This and the next four are headers, which `Some(None)` turns off.
    request_id_header: Option<HeaderName>,
    cache_control: Option<HeaderValue>,
    challenge: Option<HeaderValue>,
    content_language: Option<HeaderValue>,
    vary: Option<HeaderValue>,
    echo_request_id: bool,
    grpc_domain: String,
    grpc_head_limit: usize,
    grpc_status: OwnStatus,
}

impl Settings {
    /// Of nested pipelines, innermost first.
    #[cold]
    pub(super) fn of<'a>(snapshots: impl Iterator<Item = &'a Snapshot>) -> Box<Self> {
        let mut settings = Box::<Self>::default();
        snapshots.for_each(|snapshot| settings.fill_from(&snapshot.pipeline.0.settings));
        settings
    }

    /// Of nested pipelines, innermost first.
    #[cfg(any(feature = "tower", feature = "actix"))]
    pub(super) fn rewrites_plain_errors<'a>(mut all: impl Iterator<Item = &'a Snapshot>) -> bool {
        all.find_map(|it| it.pipeline.0.settings.rewrite_plain_errors).unwrap_or(true)
    }

    pub(super) fn format(&self) -> Format {
        self.body.as_ref().map(|(format, _)| *format).unwrap_or_default()
    }

    /// It is still read where none is written.
    #[inline]
    pub(super) fn request_id_to_read(&self) -> &str {
        self.request_id_header.iter().flatten().next().map_or("x-request-id", HeaderName::as_str)
    }

    pub(super) fn default_language(&self) -> &str {
        self.default_language.as_deref().unwrap_or("en")
    }

    pub(super) fn is_debug(&self) -> bool {
        matches!(self.debug, Some(Some(_)))
    }
}

impl Scope {
    /// Works out, after each change, what every request would otherwise have to.
    pub(super) fn prepare(&mut self) {
        let rules = self.mappers.len() + self.catchers.len() + self.actions.len();
        let hooks = self.edits.len() + self.listeners.len() + self.log_fields.len();
        self.is_plain = rules + hooks + self.translators.len() == 0
            && self.settings.count() == usize::from(self.settings.body.is_some());
        let needed = ["traceparent", self.settings.request_id_to_read()].into_iter();
        let needed = needed.chain(self.translates().then_some("accept-language"));
        let needed = needed.chain(cfg!(feature = "tonic").then_some("te"));
        self.wanted_headers = needed.map(str::to_owned).chain(self.kept_headers.clone()).collect();
        self.wanted_lengths =
            self.wanted_headers.iter().fold(0, |bits, it| bits | 1 << (it.len() % 64));
    }

    #[inline]
    pub(super) fn has_hooks(&self) -> bool {
        self.settings.trace_id.is_some() || self.settings.language.is_some()
    }

    #[inline]
    pub(super) fn translates(&self) -> bool {
        let Settings { default_language, language, .. } = &self.settings;
        !self.translators.is_empty() || default_language.is_some() || language.is_some()
    }

    pub(super) fn merge(&mut self, mut later: Self) {
        later.settings.fill_from(&self.settings);
        self.settings = later.settings;
        self.mappers.append(&mut later.mappers);
        self.catchers.append(&mut later.catchers);
        self.actions.append(&mut later.actions);
        self.edits.append(&mut later.edits);
        self.listeners.append(&mut later.listeners);
        self.log_fields.append(&mut later.log_fields);
        self.translators.append(&mut later.translators);
        self.kept_headers.append(&mut later.kept_headers);
        self.kept_extensions.append(&mut later.kept_extensions);
    }
}
