//! What one pipeline holds, and how nested ones add up.

use std::any::Any;
use std::sync::Arc;

use http::header::{ACCEPT, ACCEPT_LANGUAGE};
use http::request::Parts;
use http::{HeaderName, HeaderValue};

use super::panic_hook::PanicWatch;
use super::snapshot::Keeper;
use super::{ErrorBody, FailedRequest, Mapping, Reply, Report};
use crate::error::AppError;
use crate::error::origin::ForcedBacktraces;
use crate::i18n::Translator;
use crate::rules::{Rule, Target};
use crate::wire::{Failure, Format};

/// A rule of the application. It finds its typed error in the request.
pub(crate) type Run<T> = Arc<dyn Fn(&FailedRequest) -> Option<T> + Send + Sync>;
pub(crate) type Edit = Arc<dyn Fn(&mut ErrorBody, &FailedRequest) + Send + Sync>;
pub(crate) type Hook = Arc<dyn Fn(&Parts) -> Option<String> + Send + Sync>;
pub(crate) type Listener = Arc<dyn Fn(&Report<'_>) + Send + Sync>;
pub(crate) type Rename = Arc<dyn Fn(&str) -> String + Send + Sync>;
pub(crate) type Template = Arc<dyn Fn(&Failure<'_>) -> String + Send + Sync>;
/// The application's own body.
pub(crate) type OwnBody = Arc<dyn Fn(&Failure<'_>) -> Reply + Send + Sync>;

pub(crate) const X_REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub(crate) settings: Settings,
    pub(crate) mappers: Vec<Rule<Mapper>>,
    pub(crate) catchers: Vec<Rule<Run<Reply>>>,
    pub(crate) actions: Vec<Rule<Run<()>>>,
    pub(crate) edits: Vec<Edit>,
    pub(crate) listeners: Vec<Listener>,
    pub(crate) log_fields: Vec<(&'static str, Run<String>)>,
    pub(crate) translators: Vec<Source>,
    pub(crate) kept_headers: Vec<HeaderName>,
    pub(crate) kept_extensions: Vec<Keeper>,
    pub(crate) adapter_settings: Vec<Arc<dyn Any + Send + Sync>>,
    /// Why some settings were ignored.
    pub(crate) mistakes: Vec<String>,
    /// The kept headers, and those that the settings need.
    pub(crate) wanted_headers: Vec<HeaderName>,
}

#[derive(Clone)]
pub(crate) enum Mapper {
    Fixed(Arc<Mapping>),
    Computed(Run<AppError>),
}

/// A translator with its languages, which are asked for once.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) languages: Vec<String>,
    pub(crate) translator: Arc<dyn Translator>,
}

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $ty:ty,)*) => {
        /// `None` leaves a setting to the next pipeline out.
        #[derive(Clone, Default)]
        pub(crate) struct Settings {
            $($(#[$doc])* pub(crate) $name: Option<$ty>,)*
        }

        impl Settings {
            /// Takes from `other` what is not set here.
            pub(crate) fn fill_from(&mut self, other: &Self) {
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
    log_nestable_names: bool,
    log_5xx_as_exception: bool,
    route_as_instance: bool,
    type_template: String,
    code_template: String,
    server_error_message: String,
    error_code_header: bool,
    message_as_title: bool,
    field_errors_as_keys: bool,
    rename_fields: Rename,
    rename_built_in_codes: Rename,
    /// Whether a browser gets a page, and the application's template if it has one.
    pages: Option<Option<Template>>,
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
}

impl Settings {
    pub(crate) fn format(&self) -> Format {
        self.body.as_ref().map(|(format, _)| *format).unwrap_or_default()
    }

    /// It is still read where none is written.
    pub(crate) fn request_id_to_read(&self) -> &HeaderName {
        static STOCK: HeaderName = X_REQUEST_ID;
        self.request_id_header.iter().flatten().next().unwrap_or(&STOCK)
    }

    pub(crate) fn default_language(&self) -> &str {
        self.default_language.as_deref().unwrap_or("en")
    }

    pub(crate) fn pages(&self) -> Option<Option<&Template>> {
        self.pages.as_ref()?.as_ref().map(Option::as_ref)
    }

    pub(crate) fn is_debug(&self) -> bool {
        matches!(self.debug, Some(Some(_)))
    }
}

impl Scope {
    /// Works out, after each change, what every request would otherwise have to.
    pub(crate) fn prepare(&mut self) {
        let needed =
            [HeaderName::from_static("traceparent"), self.settings.request_id_to_read().clone()];
        let needed = needed.into_iter().chain(self.translates().then_some(ACCEPT_LANGUAGE));
        let needed = needed.chain(self.settings.pages().map(|_| ACCEPT));
        self.wanted_headers = needed.chain(self.kept_headers.clone()).collect();
    }

    pub(crate) fn translates(&self) -> bool {
        let Settings { default_language, language, .. } = &self.settings;
        !self.translators.is_empty() || default_language.is_some() || language.is_some()
    }

    /// What each rule is for.
    pub(crate) fn targets(&self) -> impl Iterator<Item = &Target> {
        let (mappers, catchers) = (self.mappers.iter(), self.catchers.iter());
        let targets = mappers.map(|it| &it.target).chain(catchers.map(|it| &it.target));
        targets.chain(self.actions.iter().map(|it| &it.target))
    }

    pub(crate) fn merge(&mut self, mut later: Self) {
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
        self.adapter_settings.append(&mut later.adapter_settings);
        self.mistakes.append(&mut later.mistakes);
    }
}
