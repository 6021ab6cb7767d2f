//! What one pipeline holds, and how nested ones add up.

use std::sync::Arc;

use http::request::Parts;

use super::{ErrorBody, FailedRequest, Mapping, Reply};
use crate::error::AppError;
use crate::error::origin::ForcedBacktraces;
use crate::i18n::Translator;
use crate::rules::Rule;
use crate::wire::Format;

/// A rule of the application. It finds its typed error in the request.
pub(super) type Run<T> = Arc<dyn Fn(&FailedRequest) -> Option<T> + Send + Sync>;
pub(super) type Edit = Arc<dyn Fn(&mut ErrorBody, &FailedRequest) + Send + Sync>;
pub(super) type Hook = Arc<dyn Fn(&Parts) -> Option<String> + Send + Sync>;
pub(super) type Rename = Arc<dyn Fn(&str) -> String + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) settings: Settings,
    pub(super) mappers: Vec<Rule<Mapper>>,
    pub(super) catchers: Vec<Rule<Run<Reply>>>,
    pub(super) actions: Vec<Rule<Run<()>>>,
    pub(super) edits: Vec<Edit>,
    pub(super) translators: Vec<Source>,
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
    format: Format,
    /// Holds the guard while debug mode is on.
    debug: Option<Arc<ForcedBacktraces>>,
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
}

impl Settings {
    pub(super) fn default_language(&self) -> &str {
        self.default_language.as_deref().unwrap_or("en")
    }

    pub(super) fn is_debug(&self) -> bool {
        matches!(self.debug, Some(Some(_)))
    }
}

impl Scope {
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
        self.translators.append(&mut later.translators);
    }
}
