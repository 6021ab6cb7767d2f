//! The one log event of a failure.

use std::error::Error;

use http::StatusCode;
use tracing::level_filters::{LevelFilter, STATIC_MAX_LEVEL};
use tracing::{Level, Value, field};

use super::chain::{self, Story};
use super::exception::Exception;
use super::{AppError, origin, own_fields};
use crate::log_text::{clean, clean_lines};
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
}

/// Released programs may have these as their own fields, which then stand in place of ours.
const YIELDING: [&str; 3] = ["job", "outcome", "count"];

/// Whether the application is refused a field of this name.
pub(crate) fn is_reserved(name: &str) -> bool {
    NAMES.contains(&name) && !YIELDING.contains(&name)
}

/// What several fields are made from.
struct Sources<'a> {
    event: &'a Event<'a>,
    story: Story,
    exception: Option<Exception>,
    error_type: Option<String>,
}

/// Declares the fields once, for the event with the application's own and the event without.
macro_rules! fields {
    ($sources:pat => $($name:literal = $value:expr,)*) => {
        const NAMES: &[&str] = &["message", $($name),*];

        /// One for each name.
        fn values(event: &Event<'_>) -> Vec<Box<dyn Value>> {
            let $sources = event.sources();
            vec![Box::new(field::display("request failed")), $(Box::new($value)),*]
        }

        /// `tracing` needs a constant level. It evaluates the fields only for a listener.
        macro_rules! emit {
            ($level:expr, $next:expr) => {
                tracing::event!(target: "thisproblem", $level, { $($name = $next),* }, "request failed")
            };
        }
    };
}

fields! {
    Sources { event: event @ &Event { error, request, .. }, story, exception, error_type } =>
    "status" = event.status.as_u16(),
    "code" = clean(event.code, NAME),
    "error_type" = clean(error.type_name(), KIB / 2),
    "error" = clean(&story.error, 8 * KIB),
    "context" = list(&story.context, 4 * KIB),
    "causes" = list(&story.causes, 12 * KIB),
    "hides" = event.hidden_4xx(),
    "field_errors" = event.field_errors(),
    "extensions" = event.extensions_object().map(field::display),
    "method" = request.and_then(Request::method).map(|method| clean(method, NAME)),
    "path" = request.and_then(Request::path).map(|path| clean(path, 2 * KIB)),
    "http.route" = request.and_then(Request::route).map(|route| clean(route, KIB / 2)),
    "grpc.code" = event.noted("grpc.code", NAME),
    "graphql.path" = event.noted("graphql.path", KIB / 2),
    "job" = event.noted("job", NAME),
    "outcome" = event.noted("outcome", NAME),
    "count" = request.and_then(Request::count),
    "trace_id" = request.map(|request| request.trace_id().to_owned()),
    "request_id" = request.and_then(Request::request_id).map(str::to_owned),
    "location" = origin::place(error).map(|place| field::display(clean(&place, KIB / 2))),
    "faults" = list(event.faults, 2 * KIB),
    "error.type" = error_type,
    "exception.type" = exception.as_ref().map(|exception| exception.name.clone()),
    "exception" = exception.map(|exception| Box::new(exception) as Box<dyn Error>),
    "backtrace" = event.backtrace().and_then(|lines| list(&lines, 8 * KIB)),
}

impl Event<'_> {
    pub(crate) fn emit(&self) {
        let level = self.level();
        if level <= STATIC_MAX_LEVEL
            && level <= LevelFilter::current()
            && self.emit_with_own_fields(level)
        {
            return;
        }
        let mut rest = None;
        let mut next = || rest.get_or_insert_with(|| values(self).into_iter().skip(1)).next();
        match level {
            Level::ERROR => emit!(Level::ERROR, next()),
            Level::WARN => emit!(Level::WARN, next()),
            Level::INFO => emit!(Level::INFO, next()),
            Level::DEBUG => emit!(Level::DEBUG, next()),
            Level::TRACE => emit!(Level::TRACE, next()),
        }
    }

    /// Says whether there are any, and a subscriber took the event.
    fn emit_with_own_fields(&self, level: Level) -> bool {
        let own = self.request.map(Request::own_fields).unwrap_or_default();
        if own.is_empty() {
            return false;
        }
        let is_free = |name: &&str| own.iter().all(|(own, _)| own != name);
        let names = NAMES.iter().copied().filter(is_free).chain(own.iter().map(|(name, _)| *name));
        let cleaned = own.iter().map(|(_, value)| value.as_ref().map(|it| clean(it, NAME)));
        own_fields::dispatch(level, names.collect(), || {
            let ours = NAMES.iter().zip(values(self)).filter(|(name, _)| is_free(name));
            ours.map(|(_, value)| value).chain(cleaned.map(|it| Box::new(it) as _)).collect()
        })
    }

    fn noted(&self, name: &str, room: usize) -> Option<String> {
        Some(clean(self.request?.noted(name)?, room))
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

    fn sources(&self) -> Sources<'_> {
        let (status, story) = (self.error_status(), Story::of(self.error));
        // To a server's telemetry, a 4xx is no error.
        if !status.is_server_error() {
            return Sources { event: self, story, exception: None, error_type: None };
        }
        let place = self.request.and_then(Request::place);
        let (exception, name) = Exception::of(self.error, place, 6 * KIB);
        let error_type = Some(name.unwrap_or_else(|| status.as_str().to_owned()));
        Sources { event: self, story, exception, error_type }
    }

    /// Tells whoever forgot `#[problem(transparent)]` why their 404 is a 500.
    fn hidden_4xx(&self) -> Option<String> {
        let hidden = chain::by_meaning(self.error).filter(|node| node.is_hidden);
        let problem =
            hidden.filter_map(|node| node.problem).find(|it| it.status().is_client_error())?;
        Some(format!("{} {}", problem.status().as_u16(), clean(problem.code(), NAME)))
    }

    fn field_errors(&self) -> Option<String> {
        let errors = self.error.validation_errors().filter(|errors| !errors.is_empty())?;
        Some(clean(&errors.to_string(), 3 * KIB))
    }

    fn extensions_object(&self) -> Option<String> {
        Some(clean(&self.extensions.to_json()?, 3 * KIB))
    }

    fn backtrace(&self) -> Option<Vec<String>> {
        let backtrace = self.error.backtrace().filter(|_| self.status.is_server_error());
        backtrace.map(origin::backtrace_lines)
    }
}

/// `Debug` quotes each line and escapes its control characters.
fn list(lines: &[String], room: usize) -> Option<impl Value + use<>> {
    (!lines.is_empty()).then(|| field::debug(clean_lines(lines, room)))
}
