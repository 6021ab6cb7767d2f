//! The one log event of a failure.

use http::StatusCode;
use tracing::Level;
use tracing::field;

use super::chain::{self, Story};
use super::{AppError, origin};
use crate::log_text::{clean, clean_lines};

/// The room of each field is counted in these. In all they have 44, so that an event stays under 64
/// with what a subscriber adds.
const KIB: usize = 1024;
const NAME: usize = KIB / 4;

pub(crate) struct Event<'a> {
    pub(crate) error: &'a AppError,
    /// The status sent, which a catcher or a handler may have chosen.
    pub(crate) status: StatusCode,
    pub(crate) code: &'a str,
    /// The members written by `Extras`, each as `,"name":value`.
    pub(crate) extensions: &'a [u8],
    pub(crate) faults: &'a [String],
    pub(crate) request: Option<Request<'a>>,
}

pub(crate) struct Request<'a> {
    pub(crate) method: &'a str,
    pub(crate) path: &'a str,
    pub(crate) trace_id: &'a str,
    /// The id that the request came with, where that is not the trace's.
    pub(crate) request_id: Option<&'a str>,
}

impl Event<'_> {
    pub(crate) fn emit(&self) {
        let (error, request) = (self.error, self.request.as_ref());
        let story = std::cell::LazyCell::new(|| Story::of(error));
        // `tracing` needs a constant level. It evaluates the fields only for a listener.
        macro_rules! emit {
            ($level:expr) => {
                tracing::event!(
                    target: "thisproblem",
                    $level,
                    status = self.status.as_u16(),
                    code = clean(self.code, NAME),
                    error_type = clean(error.__type_name(), KIB / 2),
                    error = clean(&story.error, 8 * KIB),
                    context = list(&story.context, 4 * KIB),
                    causes = list(&story.causes, 12 * KIB),
                    hides = self.hidden_4xx(),
                    field_errors = self.field_errors(),
                    extensions = self.extensions_object().map(field::display),
                    method = request.map(|request| clean(request.method, NAME)),
                    path = request.map(|request| clean(request.path, 2 * KIB)),
                    trace_id = request.map(|request| request.trace_id),
                    request_id = request.and_then(|request| request.request_id),
                    location = error.location().map(field::display),
                    faults = list(self.faults, 2 * KIB),
                    backtrace = self.backtrace().and_then(|lines| list(&lines, 8 * KIB)),
                    "request failed"
                )
            };
        }
        match self.level() {
            Level::ERROR => emit!(Level::ERROR),
            Level::WARN => emit!(Level::WARN),
            Level::INFO => emit!(Level::INFO),
            Level::DEBUG => emit!(Level::DEBUG),
            Level::TRACE => emit!(Level::TRACE),
        }
    }

    fn level(&self) -> Level {
        let sent_as_error = crate::problem::status::error_status(self.status);
        let by_status = match sent_as_error.unwrap_or_else(|| self.error.status()).as_u16() {
            499 => Level::INFO,
            400..=498 => Level::WARN,
            _ => Level::ERROR,
        };
        let level = self.error.kind().log_level().unwrap_or(by_status);
        // A fault is the application's own, so a quiet kind does not hide it.
        if self.faults.is_empty() { level } else { level.min(Level::WARN) }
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
        let members = String::from_utf8_lossy(self.extensions.get(1..)?);
        Some(clean(&format!("{{{members}}}"), 3 * KIB))
    }

    fn backtrace(&self) -> Option<Vec<String>> {
        let backtrace = self.error.backtrace().filter(|_| self.status.is_server_error());
        backtrace.map(origin::backtrace_lines)
    }
}

/// `Debug` quotes each line and escapes its control characters.
fn list(lines: &[String], room: usize) -> Option<impl tracing::Value + use<>> {
    (!lines.is_empty()).then(|| field::debug(clean_lines(lines, room)))
}
