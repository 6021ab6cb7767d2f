use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http::StatusCode;

use super::ProblemDetails;
use super::problem_details::Account;
use crate::base::whole_seconds;
use crate::error::AppError;
use crate::log_text::one_line;
use crate::problem::{About, GrpcCode, Kind, Outline, Problem, base_kinds, status};
use crate::validation::ValidationErrors;

/// A failure that another server sent, whatever its stack.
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
#[derive(Clone)]
pub struct RemoteError(Box<Received>);

#[derive(Clone)]
pub(crate) struct Received {
    pub(crate) status: StatusCode,
    /// All that `relay` may show.
    pub(crate) problem: ProblemDetails,
    pub(crate) account: Account,
    /// With their names in lower case.
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) body: Bytes,
    pub(crate) trace_id: Option<String>,
    pub(crate) unreadable: Option<String>,
    /// Not if it was made on this side, for a call that failed.
    pub(crate) is_answer: bool,
    /// The code of a gRPC call, and its `Status`.
    pub(crate) grpc: Option<(GrpcCode, Arc<dyn Error + Send + Sync>)>,
}

impl Received {
    pub(crate) fn unread(why: String) -> Self {
        Self { unreadable: Some(why), ..*RemoteError::from(ProblemDetails::received([])).0 }
    }
}

impl RemoteError {
    pub(crate) fn new(received: Received) -> Self {
        Self(Box::new(received))
    }

    /// The status that the other server sent: the response's, else the body's, else 502.
    ///
    /// Your own caller does not get this status unless you [`relay`](Self::relay) the failure.
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The other server's code for the failure: its `errorCode`, or what its stack has for one.
    pub fn code(&self) -> Option<&str> {
        self.0.account.code.as_deref()
    }

    /// The other server's explanation: from its JSON, or the first 1,024 bytes of a body of text.
    ///
    /// It was written for us, and may hold what our own caller must not see.
    pub fn message(&self) -> Option<&str> {
        self.0.account.message.as_deref()
    }

    /// Whether the failure has exactly the code of `kind`.
    ///
    /// Unlike [`AppError::is`], it does not include the kinds below: a 404 with the code
    /// `ORDER_MISSING` is not a `kind!(NotFound)` here. To find any 404, compare the [`status`](Self::status).
    pub fn is(&self, kind: &Kind) -> bool {
        self.code() == Some(kind.code()) || self.0.problem.is(kind)
    }

    /// The field errors, if there are any. Messages about no one field are under `""`.
    pub fn validation_errors(&self) -> Option<ValidationErrors> {
        Some(self.0.account.errors.clone()).filter(|errors| !errors.is_empty())
    }

    /// The body as it came, up to 1 MiB. It is empty if this was not made from a response.
    pub fn body(&self) -> &[u8] {
        &self.0.body
    }

    /// How long `Retry-After` or a `RetryInfo` asked to wait, counted from when the response was read.
    pub fn retry_after(&self) -> Option<Duration> {
        self.0.account.wait
    }

    /// Every member of the body. An envelope's `message` is the `detail`, and its `details` are
    /// extensions. It is empty if the body was [unreadable](Self::unreadable).
    pub fn problem(&self) -> &ProblemDetails {
        &self.0.problem
    }

    /// Why the body could not be read as a JSON object, if it could not. It may still have given a
    /// [`message`](Self::message).
    pub fn unreadable(&self) -> Option<&str> {
        self.0.unreadable.as_deref()
    }

    /// The first value of a header or of gRPC's metadata, by its name in lower case.
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        let sent = self.0.headers.iter().find(|(known, _)| known == name);
        sent.map(|(_, value)| value.as_str()).or_else(|| self.0.problem.header(name))
    }

    pub(crate) fn is_grpc(&self) -> bool {
        self.0.grpc.is_some()
    }

    /// An error that shows this failure to our own caller, with its `Retry-After`,
    /// `WWW-Authenticate` and `Content-Language`.
    /// See [`ProblemDetails::relay`]. One that is [unreadable](Self::unreadable), such as plain
    /// text, or has a status above 599, stays a private 502.
    #[track_caller]
    pub fn relay(self) -> AppError {
        if self.0.unreadable.is_some() || self.0.status.as_u16() > 599 {
            return self.into();
        }
        let Received { status, problem, headers, trace_id, account, grpc, .. } = *self.0;
        // With no text of the other server's, the caller gets our own.
        let has_text = problem.detail().is_some();
        let is_kept = |(name, _): &(String, String)| {
            name == "www-authenticate" || (name == "content-language" && has_text)
        };
        let mut problem = problem.with_status(status);
        for (name, value) in headers.into_iter().filter(is_kept) {
            problem = problem.with_header(name, value);
        }
        if let Some(trace_id) = trace_id {
            problem = problem.with_trace_id(trace_id);
        }
        if let Some(wait) = account.wait {
            problem = problem.with_header("retry-after", whole_seconds(wait));
        }
        grpc.into_iter().fold(problem.relay(), |error, (code, _)| error.with_grpc_code(code))
    }
}

impl From<ProblemDetails> for RemoteError {
    fn from(problem: ProblemDetails) -> Self {
        Self::new(Received {
            status: problem.status().unwrap_or(StatusCode::BAD_GATEWAY),
            account: problem.account(problem.status()),
            headers: Vec::new(),
            body: Bytes::new(),
            trace_id: problem.trace_id().map(str::to_owned),
            unreadable: None,
            is_answer: true,
            grpc: None,
            problem,
        })
    }
}

/// One line, whatever the other server sent.
impl Display for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Received { status, account, trace_id, unreadable, .. } = &*self.0;
        if !self.0.is_answer {
            let why = one_line(self.message().unwrap_or_default());
            return write!(f, "the call to the other server failed: {why}");
        }
        write!(f, "the other server answered {}", status.as_u16())?;
        let phrase = (status.as_u16() < 600).then(|| status::phrase(*status));
        let errors = (!account.is_all_in_message()).then(|| account.errors.to_string());
        let why = unreadable.as_deref().filter(|_| errors.is_none());
        for (before, text, after) in [
            (" ", self.code().or(phrase), ""),
            (": ", self.message().or(why), ""),
            (" (", errors.as_deref(), ")"),
            (" (its trace id: ", trace_id.as_deref(), ")"),
        ] {
            if let Some(text) = text {
                write!(f, "{before}{}{after}", one_line(text))?;
            }
        }
        Ok(())
    }
}

/// Without the body, which may be a whole page.
impl fmt::Debug for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Received { status, problem, account, unreadable, .. } = &*self.0;
        f.debug_struct("RemoteError")
            .field("status", status)
            .field("code", &account.code)
            .field("message", &account.message)
            .field("errors", &account.errors)
            .field("problem", problem)
            .field("retry_after", &account.wait)
            .field("unreadable", unreadable)
            .finish_non_exhaustive()
    }
}

impl Error for RemoteError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.0.grpc.as_ref()?.1)
    }
}

// It is never changed, so a panic cannot leave it half-changed.
impl std::panic::UnwindSafe for RemoteError {}
impl std::panic::RefUnwindSafe for RemoteError {}

/// What it means to our own caller: a private 502, whatever the other server said. A gRPC call
/// that our side gave up waiting for is a 504.
impl Problem for RemoteError {
    fn kind(&self) -> &'static Kind {
        let status = if self.0.is_answer { 502 } else { self.0.status.as_u16() };
        base_kinds::for_status(status)
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        About::named("thisproblem::client::RemoteError")
    }

    fn __outline(outline: &mut dyn Outline) {
        crate::base::BadGateway::__outline(outline);
        #[cfg(feature = "tonic")]
        crate::base::GatewayTimeout::__outline(outline);
    }
}
