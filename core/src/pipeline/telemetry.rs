use std::sync::Arc;

use super::panic_hook::PanicWatch;
use super::{FailedRequest, Pipeline, Report};
use crate::error::log_names;

/// # Logs and telemetry
impl Pipeline {
    /// Adds a field to the log event, such as a user's id; `None` leaves it out. Sentry makes a tag
    /// of one named `tags.NAME`.
    ///
    /// ```
    /// let pipeline = thisproblem::Pipeline::new()
    ///     .keep_request_header("x-tenant")
    ///     .log_field("tenant", |request| request.header("x-tenant").map(str::to_owned));
    /// ```
    ///
    /// An event takes 16 of them. Of two with one name, the later or the inner pipeline's wins.
    pub fn log_field(
        self,
        name: &'static str,
        value: impl Fn(&FailedRequest) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        match log_names::why_not(name) {
            Some(why) => self.with_mistake(format!("`log_field({name:?}, ..)` was ignored: {why}")),
            None => self.change(|scope| scope.log_fields.push((name, Arc::new(value)))),
        }
    }

    /// Runs a hook exactly once for each failure that is logged, at any level and however it ended.
    /// This is the place to count them.
    ///
    /// ```
    /// let pipeline = thisproblem::Pipeline::new().on_failure(|report| {
    ///     println!("{} {} {:?} {}", report.status(), report.code(), report.route(), report.outcome());
    /// });
    /// ```
    pub fn on_failure(self, hook: impl Fn(&Report<'_>) + Send + Sync + 'static) -> Self {
        self.change(|scope| scope.listeners.push(Arc::new(hook)))
    }

    /// Logs the [route](FailedRequest::route) as the `path`, for an API with tokens in its paths.
    /// A request with no route is logged with no path.
    pub fn log_route_as_path(self, is_on: bool) -> Self {
        self.set(|it| it.log_route_as_path = Some(is_on))
    }

    /// Logs no field whose name is a dotted prefix of another's, since Elasticsearch and OpenSearch
    /// refuse such a line. `error` becomes `error.message`, and `exception` becomes `exception.value`.
    ///
    /// A field of your own that would clash, such as `http`, becomes a line of `context`.
    pub fn log_nestable_names(self, is_on: bool) -> Self {
        self.set(|it| it.log_nestable_names = Some(is_on))
    }

    /// Gives a 5xx's event the message `exception`, in place of `request failed`. OpenTelemetry names
    /// a span's event by its message, and its views of exceptions look for that name.
    pub fn log_5xx_as_exception(self, is_on: bool) -> Self {
        self.set(|it| it.log_5xx_as_exception = Some(is_on))
    }

    /// Sends the [route](FailedRequest::route) as the `instance`, escaped as a URI must be:
    /// `/reset/%7Btoken%7D`. A request with no route gets none.
    pub fn route_as_instance(self, is_on: bool) -> Self {
        self.set(|it| it.route_as_instance = Some(is_on))
    }

    /// Logs a panic with its file and line, and with the stack where it happened.
    ///
    /// This installs a panic hook, which calls the one that was there, so set your own first. While
    /// such a pipeline exists, every panic in the process captures a backtrace.
    pub fn locate_panics(self, is_on: bool) -> Self {
        self.set(|it| it.locate_panics = Some(is_on.then(|| Arc::new(PanicWatch::begin()))))
    }
}
