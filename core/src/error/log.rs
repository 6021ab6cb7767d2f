//! The one log event of a failure.

use std::cell::LazyCell;

use http::StatusCode;
use tracing::Level;
use tracing::level_filters::{LevelFilter, STATIC_MAX_LEVEL};

use super::chain::Node;
use super::exception::Exception;
use super::log_fields::LogField;
use super::log_value::LogValue;
use super::own_fields::{self, Shape, Site};
use super::{AppError, Story, log_fields, log_names, origin};
use crate::log_text::clean;
use crate::problem::Extensions;

/// The room of each field is counted in these. In all they have 56, and OpenTelemetry repeats the
/// 6 of `exception`, so that an event stays under 64 with what a subscriber adds.
const KIB: usize = 1024;
const NAME: usize = KIB / 4;

pub(crate) struct Event<'a> {
    pub(crate) error: &'a AppError,
    /// The status sent, which a catcher or a handler may have chosen.
    pub(crate) status: StatusCode,
    pub(crate) code: &'a str,
    pub(crate) extensions: &'a Extensions,
    pub(crate) faults: &'a [String],
    pub(crate) request: Option<&'a dyn Request>,
}

/// What the event tells of a request. Nothing is asked for unless someone listens.
pub(crate) trait Request {
    fn method(&self) -> Option<&str>;
    fn path(&self) -> Option<&str>;
    fn route(&self) -> Option<&str>;
    /// What an adapter noted as `grpc.code`, `graphql.path`, `job` or `outcome`.
    fn noted(&self, name: &str) -> Option<&str>;
    /// How many failures the event stands for, if it sums up several.
    fn count(&self) -> Option<u64>;
    /// What an exception's type ends in when no line is known. The caller must not choose it.
    fn place(&self) -> Option<&str>;
    fn trace_id(&self) -> &str;
    /// The id that the request came with, where that is not the trace's.
    fn request_id(&self) -> Option<&str>;
    fn own_fields(&self) -> Vec<(&'static str, Option<String>)>;
    /// Whether no name may be the prefix of another.
    fn has_nestable_names(&self) -> bool;
    /// Whether a 5xx's message is `exception`.
    fn names_exceptions(&self) -> bool;
}

/// What the values are borrowed from.
struct Sources<'a> {
    story: Story<'a>,
    hides: Option<String>,
    field_errors: Option<String>,
    extensions: Option<String>,
    location: Option<String>,
    exception: Option<Exception>,
    error_type: Option<String>,
    backtrace: Vec<String>,
}

/// Declares the fields once, for the event with the application's own and the event without.
macro_rules! fields {
    ($event:pat, $sources:pat => $($name:literal = $value:expr,)*) => {
        pub(super) const NAMES: &[&str] = &[$($name),*];

        /// One for each name.
        fn values<'a>(event: &Event<'a>, sources: &'a Sources<'_>) -> [Option<LogValue<'a>>; NAMES.len()] {
            let ($event, $sources) = (event, sources);
            [$($value),*]
        }

        /// `tracing` needs a constant level. It evaluates the fields only for a listener.
        macro_rules! emit {
            ($level:expr, $next:expr) => {
                tracing::event!(target: "thisproblem", $level, { $($name = $next),* })
            };
        }
    };
}

fields! {
    event @ &Event { error, request, .. }, sources @ Sources { story, exception, .. } =>
    "message" = Some(LogValue::message(event.message())),
    "status" = Some(LogValue::number(event.status.as_u16())),
    "code" = text(Some(event.code), NAME),
    "error_type" = text(Some(error.type_name()), KIB / 2),
    "error" = text(Some(story.error()), 8 * KIB),
    "context" = LogValue::lines(story.context.iter().map(|line| &**line), 4 * KIB),
    "causes" = LogValue::lines(story.causes(), 12 * KIB),
    "hides" = sources.hides.as_deref().map(LogValue::as_is),
    "field_errors" = text(sources.field_errors.as_deref(), 3 * KIB),
    "extensions" = sources.extensions.as_ref().map(|json| LogValue::unquoted(json, 3 * KIB)),
    "method" = text(request.and_then(Request::method), NAME),
    "path" = text(request.and_then(Request::path), 2 * KIB),
    "http.route" = text(request.and_then(Request::route), KIB / 2),
    "grpc.code" = text(event.noted("grpc.code"), NAME),
    "graphql.path" = text(event.noted("graphql.path"), KIB / 2),
    "job" = text(event.noted("job"), NAME),
    "outcome" = text(event.noted("outcome"), NAME),
    "count" = request.and_then(Request::count).map(LogValue::number),
    "trace_id" = request.map(Request::trace_id).map(LogValue::as_is),
    "request_id" = request.and_then(Request::request_id).map(LogValue::as_is),
    "location" = sources.location.as_ref().map(|place| LogValue::unquoted(place, KIB / 2)),
    "faults" = LogValue::lines(event.faults.iter().map(String::as_str), 2 * KIB),
    "error.type" = sources.error_type.as_deref().map(LogValue::as_is),
    "exception.type" = exception.as_ref().map(|it| LogValue::as_is(&it.name)),
    "exception" = exception.as_ref().map(LogValue::exception),
    "backtrace" = LogValue::lines(sources.backtrace.iter().map(String::as_str), 8 * KIB),
}

fn text(text: Option<&str>, room: usize) -> Option<LogValue<'_>> {
    text.map(|text| LogValue::text(text, room))
}

impl<'a> Event<'a> {
    pub(crate) fn emit(&self) {
        let level = self.level();
        let chain = LazyCell::new(|| self.error.nodes());
        let of_error = LazyCell::new(|| log_fields::of(&chain));
        if level <= STATIC_MAX_LEVEL
            && level <= LevelFilter::current()
            && self.emit_with_own_names(level, &chain, &of_error)
        {
            return;
        }
        let sources = LazyCell::new(|| self.sources(&chain, &of_error));
        let values = LazyCell::new(|| values(self, &sources));
        let mut rest = None;
        let mut next =
            || rest.get_or_insert_with(|| values.iter()).next()?.as_ref().map(LogValue::get);
        match level {
            Level::ERROR => emit!(Level::ERROR, next()),
            Level::WARN => emit!(Level::WARN, next()),
            Level::INFO => emit!(Level::INFO, next()),
            Level::DEBUG => emit!(Level::DEBUG, next()),
            Level::TRACE => emit!(Level::TRACE, next()),
        }
    }

    /// Says whether the event needs other names than the fixed ones, and a subscriber took it.
    fn emit_with_own_names(&self, level: Level, chain: &[Node<'_>], of_error: &[LogField]) -> bool {
        let of_request = self.request.map(Request::own_fields).unwrap_or_default();
        let is_nestable = self.request.is_some_and(Request::has_nestable_names);
        if of_request.is_empty() && of_error.is_empty() && !is_nestable {
            return false;
        }
        let mut shape = Shape { level, is_nestable, own: Vec::new() };
        of_request.iter().for_each(|(name, _)| shape.admit(name));
        let always = shape.own.len();
        let named_well = || of_error.iter().filter(|(name, _)| log_names::is_free(name));
        named_well().for_each(|(name, _)| shape.admit(name));
        let Some(site) = Site::enabled(shape, always) else { return false };

        let own = &site.shape.own;
        let of_request = || of_request.iter().filter_map(|(name, it)| Some((*name, it.as_ref()?)));
        let mut left = of_error.to_vec();
        left.retain(|(name, _)| !(log_names::is_free(name) && own.contains(name)));
        for (name, value) in of_request().filter(|(name, _)| !own.contains(name)) {
            left.push((name, value.clone()));
        }
        let sources = self.sources(chain, &left);
        let mut all = Vec::with_capacity(NAMES.len() + own_fields::LIMIT);
        for (name, value) in NAMES.iter().zip(values(self, &sources)) {
            if !own.contains(name) {
                all.push(value);
            }
        }
        for wanted in own {
            let mut given = named_well().map(|(name, value)| (*name, value)).chain(of_request());
            let value = given.find(|(name, _)| name == wanted).map(|(_, value)| value.as_str());
            all.push(text(value, NAME));
        }
        site.dispatch(&all);
        true
    }

    fn message(&self) -> &'static str {
        let is_named = self.request.is_some_and(Request::names_exceptions);
        if is_named && self.error_status().is_server_error() {
            "exception"
        } else {
            "request failed"
        }
    }

    fn noted(&self, name: &str) -> Option<&'a str> {
        self.request?.noted(name)
    }

    /// The status sent, unless a catcher's is no error's.
    fn error_status(&self) -> StatusCode {
        crate::problem::status::error_status(self.status).unwrap_or_else(|| self.error.status())
    }

    fn level(&self) -> Level {
        let by_status = match self.error_status().as_u16() {
            499 => Level::INFO,
            400..=498 => Level::WARN,
            _ => Level::ERROR,
        };
        let level = self.error.log_level().unwrap_or(by_status);
        // A fault is the application's own, so a quiet kind does not hide it.
        if self.faults.is_empty() { level } else { level.min(Level::WARN) }
    }

    /// `left` are the application's fields that the event has no place for.
    fn sources(&self, chain: &[Node<'_>], left: &[LogField]) -> Sources<'a> {
        let (status, mut story) = (self.error_status(), Story::of(self.error));
        story.context.extend(left.iter().map(|(name, value)| format!("{name}={value}").into()));
        let location = origin::place_in(chain);
        // To a server's telemetry, a 4xx is no error.
        let (exception, error_type) = if status.is_server_error() {
            let place = location.as_deref().or_else(|| self.request?.place());
            let (exception, name) = Exception::of(story.named(), place, 6 * KIB);
            (exception, Some(name.unwrap_or_else(|| status.as_str().to_owned())))
        } else {
            (None, None)
        };
        let field_errors = self.error.validation_errors().filter(|errors| !errors.is_empty());
        let backtrace = origin::backtrace(chain).filter(|_| self.status.is_server_error());
        Sources {
            story,
            hides: hidden_4xx(chain),
            field_errors: field_errors.map(|errors| errors.to_string()),
            extensions: self.extensions.to_json(),
            location,
            exception,
            error_type,
            backtrace: backtrace.map(origin::backtrace_lines).unwrap_or_default(),
        }
    }
}

/// Tells whoever forgot `#[problem(transparent)]` why their 404 is a 500.
fn hidden_4xx(chain: &[Node<'_>]) -> Option<String> {
    let mut hidden = chain.iter().filter(|node| node.is_hidden).filter_map(|node| node.problem);
    let problem = hidden.find(|it| it.status().is_client_error())?;
    Some(format!("{} {}", problem.status().as_u16(), clean(problem.code(), NAME)))
}
