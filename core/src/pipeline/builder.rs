use std::fmt;
use std::sync::Arc;

use bytes::Bytes;
use http::request::Parts;

use super::answer::Passage;
use super::request::{RequestHead, Visit};
use super::scope::{Mapper, Run, Scope, Settings, Source};
use super::{ErrorBody, FailedRequest, Mapping, Reply};
use crate::error::AppError;
use crate::error::origin::ForcedBacktraces;
use crate::guard::log_fault;
use crate::i18n::{Translator, negotiate};
use crate::rules::{On, Rule};
use crate::wire::Format;

/// The settings and rules by which every failure becomes a response and one log event.
///
/// `layer()` (features `axum`, `tower`) and `middleware()` (feature `actix`) put it in a server.
/// With no framework, call [`respond`](Self::respond):
///
/// ```
/// use thisproblem::{Format, NotFound, Pipeline, Validation, http, kind};
///
/// let pipeline = Pipeline::new().format(Format::Envelope).map(kind!(Validation), 422);
///
/// let (request, ()) = http::Request::get("/orders/42").body(())?.into_parts();
/// let response = pipeline.respond(&request, NotFound::new("Order", 42));
/// assert_eq!(response.status(), 404);
/// assert!(response.headers().contains_key("x-request-id"));
/// # Ok::<(), http::Error>(())
/// ```
///
/// Pipelines nest: one on a router or a route adds its rules ahead of the application's, and its
/// settings win. A rule that panics is logged and skipped.
#[derive(Clone, Default)]
#[must_use]
pub struct Pipeline(pub(super) Arc<Scope>);

/// # Rules
impl Pipeline {
    /// A pipeline that writes problems and has no rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Changes the status of some errors, or whatever else a [`Mapping`] sets.
    ///
    /// Mappers run in the order added, and the first answer wins.
    pub fn map<E>(self, on: impl Into<On<E>>, mapping: impl Into<Mapping>) -> Self {
        let run = Mapper::Fixed(Arc::new(mapping.into()));
        self.change(|scope| scope.mappers.push(Rule { target: on.into().target, run }))
    }

    /// Answers with another error in place of some errors; `None` declines. The log keeps both.
    ///
    /// ```
    /// use std::num::ParseIntError;
    /// use thisproblem::rules::On;
    /// use thisproblem::{ClientError, Pipeline};
    ///
    /// let pipeline = Pipeline::new().map_with(On::foreign::<ParseIntError>(), |_, _| {
    ///     Some(ClientError::new("That is not a number.").into())
    /// });
    /// ```
    pub fn map_with<E: 'static>(
        self,
        on: impl Into<On<E>>,
        mapper: impl Fn(&E, &FailedRequest) -> Option<AppError> + Send + Sync + 'static,
    ) -> Self {
        let Rule { target, run } = rule(on.into(), mapper);
        self.change(|scope| scope.mappers.push(Rule { target, run: Mapper::Computed(run) }))
    }

    /// Answers some errors with a [`Reply`] of your own; `None` declines, and the next one runs.
    ///
    /// Catchers run innermost pipeline first, then [most specific first](crate::rules).
    pub fn catch<E: 'static>(
        self,
        on: impl Into<On<E>>,
        catcher: impl Fn(&E, &FailedRequest) -> Option<Reply> + Send + Sync + 'static,
    ) -> Self {
        self.change(|scope| scope.catchers.push(rule(on.into(), catcher)))
    }

    /// Runs an action, such as a metric or an alert, for errors that no catcher answered.
    pub fn observe<E: 'static>(
        self,
        on: impl Into<On<E>>,
        action: impl Fn(&E, &FailedRequest) + Send + Sync + 'static,
    ) -> Self {
        let run = move |error: &E, request: &FailedRequest| {
            action(error, request);
            Some(())
        };
        self.change(|scope| scope.actions.push(rule(on.into(), run)))
    }

    /// Edits every error body that is a JSON object, just before it is sent.
    pub fn edit(
        self,
        edit: impl Fn(&mut ErrorBody, &FailedRequest) + Send + Sync + 'static,
    ) -> Self {
        self.change(|scope| scope.edits.push(Arc::new(edit)))
    }

    /// Adds the rules and translators of `other` after these. What `other` sets wins.
    pub fn merge(self, other: Self) -> Self {
        self.change(|scope| scope.merge(Arc::unwrap_or_clone(other.0)))
    }

    /// The response to one failure, for a server with no adapter. It is logged here.
    #[track_caller]
    pub fn respond(&self, request: &Parts, error: impl Into<AppError>) -> http::Response<Bytes> {
        let visits = [Visit { pipeline: self.clone(), request: RequestHead::of(request, self) }];
        let (mut head, _) = http::Response::from(error.into()).into_parts();
        let body = Passage::new(&visits).answer(&mut head);
        http::Response::from_parts(head, body.unwrap_or_default())
    }

    fn change(mut self, change: impl FnOnce(&mut Scope)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }
}

/// # Settings
impl Pipeline {
    /// The shape of error bodies. A handler that returns an envelope always sends one.
    pub fn format(self, format: Format) -> Self {
        self.set(|it| it.format = Some(format))
    }

    /// Shows callers the real message, and adds `__DEBUG__` with causes and a stack trace. Never
    /// turn it on in production.
    ///
    /// While such a pipeline exists, every `AppError` in the process captures a backtrace.
    pub fn debug(self, is_on: bool) -> Self {
        self.set(|it| it.debug = Some(is_on.then(|| Arc::new(ForcedBacktraces::begin()))))
    }

    /// The `type` of errors that declare none, with `{status}` and `{code}` filled in:
    /// `https://errors.example/{code}`.
    pub fn type_template(self, template: impl Into<String>) -> Self {
        let template = checked("type_template", template.into(), ["{status}", "{code}"]);
        self.set(|it| it.type_template = template)
    }

    /// How to write the default codes of types with a `prefix`: `{prefix}:{name}` gives
    /// `Invoices:InvalidAmount`. Rules still select by the declared code.
    pub fn code_template(self, template: impl Into<String>) -> Self {
        let template = checked("code_template", template.into(), ["{prefix}", "{name}"]);
        self.set(|it| it.code_template = template)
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
        let mut languages = translator.languages();
        languages.retain(|language| is_language(language));
        let source = Source { languages, translator: Arc::new(translator) };
        self.change(|scope| scope.translators.push(source))
    }

    /// The language for callers who accept none of ours: `en` unless set. Untranslated messages
    /// are taken to be in it. Setting it turns on the built-in translations.
    pub fn default_language(self, language: impl Into<String>) -> Self {
        let language = Some(language.into()).filter(|language| is_language(language));
        self.set(|it| it.default_language = language)
    }

    /// Chooses the language, for example from a cookie; `None` leaves it to `Accept-Language`.
    pub fn language(self, hook: impl Fn(&Parts) -> Option<String> + Send + Sync + 'static) -> Self {
        self.set(|it| it.language = Some(Arc::new(hook)))
    }

    fn set(self, set: impl FnOnce(&mut Settings)) -> Self {
        self.change(|scope| set(&mut scope.settings))
    }
}

fn rule<E: 'static, T>(
    On { target, find }: On<E>,
    run: impl Fn(&E, &FailedRequest) -> Option<T> + Send + Sync + 'static,
) -> Rule<Run<T>> {
    Rule { target, run: Arc::new(move |request| run(find(request.error())?, request)) }
}

/// The template, unless it has a hole that would be sent unfilled.
fn checked(setting: &str, template: String, holes: [&str; 2]) -> Option<String> {
    let [first, second] = holes;
    if template.replace(first, "").replace(second, "").contains(['{', '}']) {
        let why = format!("`{template}` can hold only `{first}` and `{second}`");
        log_fault(&format!("`{setting}` was ignored: {why}"));
        return None;
    }
    Some(template)
}

fn is_language(language: &str) -> bool {
    let is_tag = negotiate::is_tag(language);
    if !is_tag {
        log_fault(&format!("`{language}` was ignored: it is no language tag such as `pt-BR`"));
    }
    is_tag
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Scope { settings, mappers, catchers, actions, .. } = &*self.0;
        f.debug_struct("Pipeline")
            .field("format", &settings.format.unwrap_or_default())
            .field("debug", &settings.is_debug())
            .field("mappers", &mappers.len())
            .field("catchers", &catchers.len())
            .field("actions", &actions.len())
            .finish_non_exhaustive()
    }
}
