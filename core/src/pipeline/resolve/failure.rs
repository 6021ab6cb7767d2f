//! What the settings and the caller's languages make of an error.

use std::borrow::Cow;

use http::StatusCode;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::codes;
use super::translate::{Author, Languages};
use crate::error::{AppError, Story};
use crate::guard::run_rule;
use crate::i18n::Args;
use crate::pipeline::FailedRequest;
use crate::pipeline::scope::Settings;
use crate::pipeline::writer::Notes;
use crate::problem::{Extras, status};
use crate::validation::{FieldError, ValidationErrors};
use crate::wire::{Failure, ProblemDetails};

/// The failure as the settings leave it, with `message` in place of the error's own.
pub(super) fn of<'a>(
    request: &'a FailedRequest,
    status: StatusCode,
    message: Option<Cow<'a, str>>,
    languages: Option<&Languages<'a>>,
    extras: &mut Extras<'_>,
) -> Failure<'a> {
    let (error, settings) = (&request.error, request.nest.settings());
    let mut failure = Failure::of(&**error, message, extras);
    if let Some(code) = codes::spelling(&failure.code, error.kind(), settings) {
        failure.code = code.into();
    }
    if let Some(type_uri) = type_uri(error, &failure.code, settings) {
        failure.type_uri = type_uri.into();
    }
    if status != failure.status && error.title().is_none() {
        failure.title = status::phrase(status).into();
    } else if settings.message_as_title == Some(true) && error.is_user_friendly() {
        failure.title = failure.message.clone();
    } else if let Some(title) = languages.and_then(|languages| languages.title(error)) {
        failure.title = title;
    }
    if let Some(errors) = &mut failure.errors {
        reword_field_errors(errors, settings, languages);
    }
    failure.status = status;
    failure.stored = request.stored.as_ref().map(|stored| &*stored.0);
    let of_stored = failure.stored.filter(|it| it.status == error.status()).map(|it| it.grpc_code);
    failure.grpc_code = error.grpc_code().or(of_stored).unwrap_or(failure.grpc_code);
    failure.instance =
        ProblemDetails::own_instance(error).map(Cow::from).or_else(|| request.nest.instance());
    failure.request = Some(request);
    failure
}

/// The message, where it is not the one that the error would be sent with anyway, and its language.
pub(super) fn message<'a>(
    request: &'a FailedRequest,
    languages: Option<&Languages<'a>>,
    extras: &Extras<'_>,
) -> (Option<Cow<'a, str>>, Option<&'a str>) {
    let (error, settings) = (&request.error, request.nest.settings());
    let mut untranslated = None;
    let translated = if error.is_user_friendly() {
        languages.and_then(|languages| languages.message(error, extras))
    } else if settings.is_debug() {
        untranslated = Some(Story::of(error).error().to_owned().into());
        None
    } else {
        // The error's own key and arguments are as private as its text.
        let key = status::wording(error.status().as_u16()).message_key;
        let custom = settings.server_error_message.as_deref();
        untranslated = custom.filter(|_| error.status().is_server_error()).map(Cow::from);
        let author = if untranslated.is_some() { Author::Application } else { Author::Library };
        languages.and_then(|languages| languages.stock(key, &Args::new(), author))
    };
    match translated {
        Some(translated) => (Some(translated.text.into()), Some(translated.language)),
        None => {
            let relayed = || ProblemDetails::own_language(error);
            (untranslated, languages.map(|it| relayed().unwrap_or(it.default)))
        }
    }
}

fn reword_field_errors(
    errors: &mut Cow<'_, ValidationErrors>,
    settings: &Settings,
    languages: Option<&Languages<'_>>,
) {
    if settings.field_errors_as_keys == Some(true) || languages.is_some() {
        errors.to_mut().messages_mut().for_each(|error| reword(error, settings, languages));
    }
    if let Some(rename) = &settings.rename_fields
        && let Some(renamed) = run_rule("`rename_fields`", || errors.renamed(|field| rename(field)))
    {
        *errors = Cow::Owned(renamed);
    }
}

fn reword(error: &mut FieldError, settings: &Settings, languages: Option<&Languages<'_>>) {
    let text = match settings.field_errors_as_keys {
        Some(true) => error.key().map(str::to_owned),
        _ => languages.and_then(|languages| languages.field_error(error)).map(|it| it.text),
    };
    if let Some(text) = text {
        error.message = text;
    }
}

impl Notes<'_> {
    /// For a field error that the writer adds itself.
    pub(crate) fn reword(&self, error: &mut FieldError) {
        reword(error, self.request.nest.settings(), self.languages.as_ref());
    }
}

fn type_uri(error: &AppError, code: &str, settings: &Settings) -> Option<String> {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');
    let template = settings.type_template.as_ref().filter(|_| error.type_uri().is_none())?;
    let code = utf8_percent_encode(code, ESCAPED).to_string();
    Some(template.replace("{status}", error.status().as_str()).replace("{code}", &code))
}
