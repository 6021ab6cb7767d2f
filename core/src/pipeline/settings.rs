use std::any::Any;
use std::str::FromStr;
use std::sync::Arc;

use http::HeaderName;
use http::request::Parts;
use serde::Serialize;

use super::panic_hook::PanicWatch;
use super::scope::{Settings, Source};
use super::snapshot::Keeper;
use super::{Pipeline, Reply};
use crate::error::origin::ForcedBacktraces;
use crate::i18n::{Translator, negotiate};
use crate::wire::{Failure, Format};

/// # Settings
impl Pipeline {
    /// The shape of error bodies. A handler that returns an envelope always sends one.
    pub fn format(self, format: Format) -> Self {
        self.set(|it| it.body = Some((format, None)))
    }

    /// Sends your own struct as the `application/json` body of every failure, in place of a
    /// [format](Self::format).
    ///
    /// ```
    /// use thisproblem::{Failure, Pipeline};
    ///
    /// #[derive(serde::Serialize)]
    /// struct ApiError {
    ///     code: String,
    ///     message: String,
    /// }
    ///
    /// impl From<&Failure<'_>> for ApiError {
    ///     fn from(failure: &Failure<'_>) -> Self {
    ///         Self { code: failure.code().into(), message: failure.message().into() }
    ///     }
    /// }
    ///
    /// let pipeline = Pipeline::new().body::<ApiError>();
    /// ```
    ///
    /// If the conversion panics or the struct fails to serialize, the caller gets a generic 500 in
    /// plain text, and the log says why.
    pub fn body<T>(self) -> Self
    where
        T: for<'a, 'b> From<&'a Failure<'b>> + Serialize + 'static,
    {
        self.body_with(|failure| Reply::json(T::from(failure)))
    }

    /// As [`body`](Self::body), for a body of any media type or none, with headers of its own.
    ///
    /// ```
    /// use thisproblem::Pipeline;
    /// use thisproblem::pipeline::Reply;
    ///
    /// let pipeline = Pipeline::new().body_with(|failure| match failure.had_no_body() {
    ///     true => Reply::empty(),
    ///     false => Reply::text(failure.message()).with_header("x-code", failure.code()),
    /// });
    /// ```
    ///
    /// A [catalog](crate::catalog) calls it with samples too, so it should only write.
    pub fn body_with(self, write: impl Fn(&Failure<'_>) -> Reply + Send + Sync + 'static) -> Self {
        self.set(|it| it.body = Some((Format::default(), Some(Arc::new(write)))))
    }

    /// Answers callers who prefer `text/html`, as a browser does when it follows a link, with a plain
    /// page. Everyone else is answered as before, and each failure has `Vary: Accept`.
    pub fn html_pages(self, is_on: bool) -> Self {
        self.set(|it| it.pages = Some(is_on.then_some(None)))
    }

    /// As [`html_pages`](Self::html_pages), with a template of your own. Its text is sent as it is,
    /// so escape what it takes from the failure: a message may quote the caller.
    pub fn html_pages_with(
        self,
        template: impl Fn(&Failure<'_>) -> String + Send + Sync + 'static,
    ) -> Self {
        self.set(|it| it.pages = Some(Some(Some(Arc::new(template)))))
    }

    /// Keeps a header of each request, for [your own body](Failure::request_header) and
    /// [rules](super::FailedRequest::header) to read.
    pub fn keep_request_header(self, name: impl AsRef<str>) -> Self {
        let name = parsed::<HeaderName>("keep_request_header", Some(name.as_ref()));
        self.or_mistake(name, |it, name| it.change(|scope| scope.kept_headers.extend(name)))
    }

    /// Keeps a clone of the `T` that a layer further out put in each request's extensions, for
    /// [your own body](Failure::request_extension) and [rules](super::FailedRequest::extension).
    ///
    /// On actix-web, it also brings the `T` to this pipeline's [`trace_id`](Self::trace_id) and
    /// [`language`](Self::language) hooks.
    pub fn keep_request_extension<T: Clone + Send + Sync + 'static>(self) -> Self {
        self.change(|scope| scope.kept_extensions.push(Keeper::of::<T>()))
    }

    /// The header that a request's id is read from and a failure's is written to: `x-request-id`
    /// unless set. `None` writes none.
    pub fn request_id_header<'a>(self, name: impl Into<Option<&'a str>>) -> Self {
        self.set_read(parsed("request_id_header", name.into()), |it| &mut it.request_id_header)
    }

    /// Answers with the id that the request came with, where it has one, in place of the trace id.
    pub fn echo_request_id(self, is_on: bool) -> Self {
        self.set(|it| it.echo_request_id = Some(is_on))
    }

    /// Changes a header that is added unasked, or with `None` turns it off.
    ///
    /// | Name | Is added to | Unless set |
    /// |---|---|---|
    /// | `cache-control` | A 5xx that has none | `no-store` |
    /// | `www-authenticate` | A 401 that has none | `Bearer` |
    /// | `content-language` | What could be translated | The message's language |
    /// | `vary` | The same | `Accept-Language` |
    ///
    /// ```
    /// let pipeline = thisproblem::Pipeline::new()
    ///     .built_in_header("www-authenticate", "Token")
    ///     .built_in_header("cache-control", None);
    /// ```
    pub fn built_in_header<'a>(
        self,
        name: impl AsRef<str>,
        value: impl Into<Option<&'a str>>,
    ) -> Self {
        let value = parsed("built_in_header", value.into());
        match name.as_ref().to_ascii_lowercase().as_str() {
            "cache-control" => self.set_read(value, |it| &mut it.cache_control),
            "www-authenticate" => self.set_read(value, |it| &mut it.challenge),
            "content-language" => self.set_read(value, |it| &mut it.content_language),
            "vary" => self.set_read(value, |it| &mut it.vary),
            other => self.with_mistake(format!(
                "`built_in_header` was ignored: it takes `cache-control`, `www-authenticate`, \
                 `content-language` or `vary`, not `{other}`; for the id, see `request_id_header`"
            )),
        }
    }

    /// Adds none of the headers that are added unasked: the request's id, and those of
    /// [`built_in_header`](Self::built_in_header). A later setting can turn one on again.
    pub fn no_built_in_headers(self) -> Self {
        self.set(|it| {
            it.request_id_header = Some(None);
            [it.cache_control, it.challenge, it.content_language, it.vary] =
                [const { Some(None) }; 4];
        })
    }

    /// Shows callers the real message, and adds `__DEBUG__` with causes and a stack trace. Never
    /// turn it on in production.
    ///
    /// While such a pipeline exists, every `AppError` in the process captures a backtrace. It also
    /// does what [`locate_panics`](Self::locate_panics) does.
    pub fn debug(self, is_on: bool) -> Self {
        let guards = is_on.then(|| Arc::new((ForcedBacktraces::begin(), PanicWatch::begin())));
        self.set(|it| it.debug = Some(guards))
    }

    /// The `type` of errors that declare none, with `{status}` and `{code}` filled in:
    /// `https://errors.example/{code}`.
    pub fn type_template(self, template: impl Into<String>) -> Self {
        let template = checked("type_template", template.into(), ["{status}", "{code}"]);
        self.set_read(template, |it| &mut it.type_template)
    }

    /// How to write the default codes of types with a `prefix`: `{prefix}:{name}` gives
    /// `Invoices:InvalidAmount`. Rules still select by the declared code.
    pub fn code_template(self, template: impl Into<String>) -> Self {
        let template = checked("code_template", template.into(), ["{prefix}", "{name}"]);
        self.set_read(template, |it| &mut it.code_template)
    }

    /// Respells the library's own codes, such as `METHOD_NOT_ALLOWED` and `NOT_FOUND`, which the
    /// framework's failures and the base types have. Rules still select by the old spelling.
    ///
    /// ```
    /// let pipeline = thisproblem::Pipeline::new().rename_built_in_codes(|code| match code {
    ///     "CONTENT_TOO_LARGE" => "payload_too_large".to_owned(),
    ///     other => other.to_lowercase(),
    /// });
    /// ```
    pub fn rename_built_in_codes(
        self,
        rename: impl Fn(&str) -> String + Send + Sync + 'static,
    ) -> Self {
        self.set(|it| it.rename_built_in_codes = Some(Arc::new(rename)))
    }

    /// The text of every 5xx whose own is private.
    pub fn server_error_message(self, message: impl Into<String>) -> Self {
        self.set(|it| it.server_error_message = Some(message.into()))
    }

    /// Also sends the code as `X-Error-Code`.
    pub fn error_code_header(self, is_on: bool) -> Self {
        self.set(|it| it.error_code_header = Some(is_on))
    }

    /// Sends a user-friendly message as the `title` too.
    pub fn message_as_title(self, is_on: bool) -> Self {
        self.set(|it| it.message_as_title = Some(is_on))
    }

    /// Sends the message keys of field errors, where they have one, in place of their text.
    pub fn field_errors_as_keys(self, is_on: bool) -> Self {
        self.set(|it| it.field_errors_as_keys = Some(is_on))
    }

    /// Renames the path of every field error, for example with
    /// [`camel_case`](crate::validation::camel_case).
    pub fn rename_fields(self, rename: impl Fn(&str) -> String + Send + Sync + 'static) -> Self {
        self.set(|it| it.rename_fields = Some(Arc::new(rename)))
    }

    /// Whether to take in error responses with an empty or plain-text body, such as the
    /// framework's own. It is on by default; turn it off for a route that proxies or serves files.
    pub fn rewrite_plain_errors(self, is_on: bool) -> Self {
        self.set(|it| it.rewrite_plain_errors = Some(is_on))
    }

    /// Supplies the trace id of a failure, such as OpenTelemetry's; `None` leaves it to the headers.
    ///
    /// With this hook or [`language`](Self::language), the head of every request is cloned.
    pub fn trace_id(self, hook: impl Fn(&Parts) -> Option<String> + Send + Sync + 'static) -> Self {
        self.set(|it| it.trace_id = Some(Arc::new(hook)))
    }

    /// Adds translations. Those added first win, and the built-in English and Vietnamese come last.
    pub fn translator(self, translator: impl Translator) -> Self {
        let mut languages = Vec::new();
        let checked = translator.languages().into_iter().fold(self, |pipeline, language| {
            pipeline.or_mistake(language_tag(language), |pipeline, language| {
                languages.push(language);
                pipeline
            })
        });
        let source = Source { languages, translator: Arc::new(translator) };
        checked.change(|scope| scope.translators.push(source))
    }

    /// The language for callers who accept none of ours: `en` unless set. Untranslated messages
    /// are taken to be in it. Setting it turns on the built-in translations.
    pub fn default_language(self, language: impl Into<String>) -> Self {
        self.set_read(language_tag(language.into()), |it| &mut it.default_language)
    }

    /// Chooses the language, for example from a cookie; `None` leaves it to `Accept-Language`.
    pub fn language(self, hook: impl Fn(&Parts) -> Option<String> + Send + Sync + 'static) -> Self {
        self.set(|it| it.language = Some(Arc::new(hook)))
    }

    /// Keeps a setting for an adapter, whose writer reads it with
    /// [`Notes::setting`](crate::adapter::Notes::setting). Its type is its name, so give each
    /// setting a type of its own.
    pub fn adapter_setting(self, setting: impl Any + Send + Sync) -> Self {
        self.change(|scope| scope.adapter_settings.push(Arc::new(setting)))
    }

    pub(super) fn set(self, set: impl FnOnce(&mut Settings)) -> Self {
        self.change(|scope| set(&mut scope.settings))
    }

    fn set_read<T>(
        self,
        read: Result<T, String>,
        setting: fn(&mut Settings) -> &mut Option<T>,
    ) -> Self {
        self.or_mistake(read, |pipeline, value| pipeline.set(|it| *setting(it) = Some(value)))
    }
}

/// A header's name or value.
fn parsed<T: FromStr>(setting: &str, text: Option<&str>) -> Result<Option<T>, String> {
    let mistake = |text| format!("`{setting}` was ignored: `{text}` is not legal there");
    text.map(|text| text.parse().map_err(|_| mistake(text))).transpose()
}

/// The template, unless it has a hole that would be sent unfilled.
fn checked(setting: &str, template: String, [first, second]: [&str; 2]) -> Result<String, String> {
    if template.replace(first, "").replace(second, "").contains(['{', '}']) {
        let why = format!("`{template}` can hold only `{first}` and `{second}`");
        return Err(format!("`{setting}` was ignored: {why}"));
    }
    Ok(template)
}

fn language_tag(language: String) -> Result<String, String> {
    match negotiate::is_tag(&language) {
        true => Ok(language),
        false => Err(format!("`{language}` was ignored: it is no language tag such as `pt-BR`")),
    }
}
