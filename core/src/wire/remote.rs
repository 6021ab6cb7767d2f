use std::error::Error;
use std::fmt::{self, Display};
use std::time::Duration;

use http::StatusCode;

use super::ProblemDetails;
use crate::error::AppError;
use crate::problem::{Kind, Outline, Problem, base_kinds, status};
use crate::validation::ValidationErrors;

/// A failure that another server sent, in either format.
///
/// An upstream's 401 is not our caller's 401. So `?` passes it on as a private 502 whose text goes
/// only to the log, and [`relay`](Self::relay) shows it on purpose.
///
/// ```
/// use thisproblem::client::RemoteError;
/// use thisproblem::{AppError, NotFound, ProblemDetails, kind};
///
/// let problem: ProblemDetails = serde_json::from_str(r#"{"status":404,"errorCode":"NOT_FOUND"}"#)?;
/// let remote = RemoteError::from(problem);
/// assert!(remote.is(kind!(NotFound)));
/// assert_eq!(AppError::from(remote.clone()).status(), 502);
/// assert_eq!(remote.relay().status(), 404);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RemoteError(Box<Received>);

#[derive(Clone, Debug)]
struct Received {
    status: StatusCode,
    problem: ProblemDetails,
    retry_after: Option<Duration>,
    unreadable: Option<String>,
}

#[cfg(feature = "reqwest")]
impl RemoteError {
    /// From a failed response's parts. The body is the reason if it could not be had.
    pub(crate) fn read(
        status: StatusCode,
        content_type: Option<&str>,
        retry_after: Option<Duration>,
        body: Result<Vec<u8>, String>,
    ) -> Self {
        let (problem, unreadable) = match body.and_then(|it| super::body::read(content_type, &it)) {
            Ok(problem) => (problem, None),
            Err(why) => (ProblemDetails::received(Default::default()), Some(why)),
        };
        Self(Box::new(Received { status, problem, retry_after, unreadable }))
    }
}

impl RemoteError {
    /// The status that the other server sent: the response's, else the body's, else 502.
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The other server's `errorCode`.
    pub fn code(&self) -> Option<&str> {
        self.0.problem.code()
    }

    /// Whether the failure carries the code of `kind`.
    pub fn is(&self, kind: &Kind) -> bool {
        self.0.problem.is(kind)
    }

    /// The field errors, if there are any.
    pub fn validation_errors(&self) -> Option<ValidationErrors> {
        self.0.problem.validation_errors()
    }

    /// How long `Retry-After` asked to wait, counted from when the response was read.
    pub fn retry_after(&self) -> Option<Duration> {
        self.0.retry_after
    }

    /// Every member of the body. An envelope's `message` is the `detail`, and its `details` are
    /// extensions. It is empty if the body was [unreadable](Self::unreadable).
    pub fn problem(&self) -> &ProblemDetails {
        &self.0.problem
    }

    /// Why the body could not be read, if it could not.
    pub fn unreadable(&self) -> Option<&str> {
        self.0.unreadable.as_deref()
    }

    /// An error that shows this failure to our own caller, with its `Retry-After`.
    /// See [`ProblemDetails::relay`]. An unreadable one stays a private 502.
    #[track_caller]
    pub fn relay(self) -> AppError {
        if self.0.unreadable.is_some() {
            return self.into();
        }
        let Received { status, problem, retry_after, .. } = *self.0;
        let problem = problem.with_status(status);
        match retry_after {
            Some(wait) => problem.with_header("retry-after", wait.as_secs()).relay(),
            None => problem.relay(),
        }
    }
}

impl From<ProblemDetails> for RemoteError {
    fn from(problem: ProblemDetails) -> Self {
        let status = problem.status().unwrap_or(StatusCode::BAD_GATEWAY);
        Self(Box::new(Received { status, problem, retry_after: None, unreadable: None }))
    }
}

impl Display for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Received { status, problem, unreadable, .. } = &*self.0;
        let code = problem.code().unwrap_or(status::phrase(*status));
        write!(f, "the other server answered {} {code}", status.as_u16())?;
        if let Some(text) = unreadable.as_deref().or(problem.detail()).or(problem.title()) {
            write!(f, ": {text}")?;
        }
        match problem.trace_id() {
            Some(trace_id) => write!(f, " (its trace id: {trace_id})"),
            None => Ok(()),
        }
    }
}

impl Error for RemoteError {}

/// What it means to our own caller: a private 502, whatever the other server said.
impl Problem for RemoteError {
    fn kind(&self) -> &'static Kind {
        &base_kinds::BAD_GATEWAY
    }

    fn __type_name(&self) -> &'static str {
        "thisproblem::client::RemoteError"
    }

    fn __outline(outline: &mut dyn Outline) {
        crate::base::BadGateway::__outline(outline);
    }
}
