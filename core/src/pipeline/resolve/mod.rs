//! What the settings make of an error: its code, type and texts as they are sent.

pub(super) mod mapping;
pub(super) mod trace_id;
pub(super) mod translate;

use std::borrow::Cow;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::error::AppError;
use crate::error::chain::Story;
use crate::guard::{self, run_rule};
use crate::i18n::Args;
use crate::pipeline::resolve::translate::{Author, Languages};
use crate::pipeline::scope::Settings;
use crate::problem::{self, status};
use crate::validation::ValidationErrors;
use crate::wire::View;

/// The members that differ from the error's own.
pub(in crate::pipeline) struct Rendering<'a> {
    error: &'a AppError,
    settings: &'a Settings,
    pub(in crate::pipeline) code: Cow<'a, str>,
    type_uri: Option<String>,
    title: Option<String>,
    message: Option<String>,
    pub(in crate::pipeline) language: Option<&'a str>,
    languages: Option<Languages<'a>>,
}

impl<'a> Rendering<'a> {
    pub(in crate::pipeline) fn of(
        error: &'a AppError,
        settings: &'a Settings,
        languages: Option<Languages<'a>>,
    ) -> Self {
        let code = code(error, settings);
        let mut rendering = Self {
            error,
            settings,
            type_uri: type_uri(error, &code, settings),
            code,
            title: languages.as_ref().and_then(|languages| languages.title(error)),
            message: None,
            language: languages.as_ref().map(|languages| languages.default),
            languages,
        };
        rendering.choose_message();
        if settings.message_as_title == Some(true) && error.is_user_friendly() {
            let own = || guard::try_text(problem::message_of(&**error)).ok();
            rendering.title = rendering.message.clone().or_else(own).or(rendering.title);
        }
        rendering
    }

    fn choose_message(&mut self) {
        let (error, languages) = (self.error, self.languages.as_ref());
        let translated = if error.is_user_friendly() {
            languages.and_then(|languages| languages.message(error))
        } else if self.settings.is_debug() {
            self.message = Some(Story::of(error).error);
            None
        } else {
            // The error's own key and arguments are as private as its text.
            let key = status::wording(error.status().as_u16()).message_key;
            let custom = self.settings.server_error_message.as_ref();
            self.message = custom.filter(|_| error.status().is_server_error()).cloned();
            let author = if self.message.is_some() { Author::Application } else { Author::Library };
            languages.and_then(|languages| languages.stock(key, &Args::new(), author))
        };
        if let Some(translated) = translated {
            (self.message, self.language) = (Some(translated.text), Some(translated.language));
        }
    }

    pub(in crate::pipeline) fn view(&self) -> View<'_> {
        let mut view = View::of(&**self.error);
        view.code = &self.code;
        view.type_uri = self.type_uri.as_deref().unwrap_or(view.type_uri);
        view.title = self.title.as_deref().unwrap_or(view.title);
        view.message = self.message.as_deref().or(view.message);
        view.errors = view.errors.map(|errors| self.field_errors(errors));
        view
    }

    fn field_errors<'e>(&self, mut errors: Cow<'e, ValidationErrors>) -> Cow<'e, ValidationErrors> {
        let as_keys = self.settings.field_errors_as_keys == Some(true);
        if as_keys || self.languages.is_some() {
            for error in errors.to_mut().messages_mut() {
                let text = match &self.languages {
                    Some(languages) if !as_keys => languages.field_error(error),
                    _ => error.key().map(str::to_owned),
                };
                if let Some(text) = text {
                    error.message = text;
                }
            }
        }
        let Some(rename) = &self.settings.rename_fields else { return errors };
        let renamed = run_rule("`rename_fields`", || errors.renamed(|field| rename(field)));
        renamed.map_or(errors, Cow::Owned)
    }
}

fn code<'a>(error: &'a AppError, settings: &Settings) -> Cow<'a, str> {
    let kind = error.kind();
    match (&settings.code_template, kind.prefix) {
        (Some(template), Some(prefix)) if error.code() == kind.code() => {
            let name = kind.name.rsplit("::").next().unwrap_or(kind.name);
            template.replace("{name}", name).replace("{prefix}", prefix).into()
        }
        _ => error.code().into(),
    }
}

fn type_uri(error: &AppError, code: &str, settings: &Settings) -> Option<String> {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');
    let template = settings.type_template.as_ref().filter(|_| error.type_uri().is_none())?;
    let code = utf8_percent_encode(code, ESCAPED).to_string();
    Some(template.replace("{status}", error.status().as_str()).replace("{code}", &code))
}
