mod read;
mod write;

use std::borrow::Cow;
use std::sync::OnceLock;
use std::time::SystemTime;

use http::StatusCode;

use self::read::ReceivedFailure;
pub(crate) use self::write::Sendable;
use super::timestamp::Timestamp;
use super::{ProblemDetails, RemoteError};
use crate::error::AppError;
use crate::guard::log_fault;
use crate::validation::ValidationErrors;

pub(crate) const SUCCESS_KEY: &str = "Success";
pub(crate) const SUCCESS_MESSAGE: &str = "Success.";

/// The envelope: one JSON shape for successes and failures.
///
/// This is not the `Response` of axum or `http`. Use it only if your API wraps every answer, and then
/// also give the pipeline [`Format::Envelope`](crate::Format::Envelope).
///
/// ```
/// use thisproblem::{AppError, NotFound, Response};
///
/// let outcome: Result<u32, AppError> = Err(NotFound::new("Order", 42).into());
/// let json = serde_json::to_string(&Response::from(outcome))?;
///
/// let read: Response<u32> = serde_json::from_str(&json)?;
/// assert_eq!(read.code(), Some("NOT_FOUND"));
/// # Ok::<(), serde_json::Error>(())
/// ```
///
/// A failure that was read keeps its members, and `Serialize` writes them back. As a result or an
/// HTTP response it is a private 502, unless it is [relayed](Self::relay).
#[derive(Clone, Debug)]
#[must_use]
pub struct Response<T = ()> {
    outcome: Outcome<T>,
    timestamp: Option<Timestamp>,
    /// Set once its 5xx has been serialized, and so logged.
    was_serialized: OnceLock<()>,
}

#[derive(Clone, Debug)]
enum Outcome<T> {
    Success(Success, T),
    Failure(AppError),
    Received(Box<ReceivedFailure>),
}

#[derive(Clone, Debug)]
struct Success {
    status: StatusCode,
    message_key: Cow<'static, str>,
    message: Cow<'static, str>,
}

impl Success {
    fn new(status: StatusCode) -> Self {
        Self { status, message_key: SUCCESS_KEY.into(), message: SUCCESS_MESSAGE.into() }
    }
}

impl Response<()> {
    /// A 200 with no `data`.
    pub fn empty() -> Self {
        Self::ok(())
    }
}

impl<T> Response<T> {
    /// A 200.
    pub fn ok(data: T) -> Self {
        Self::now(Outcome::Success(Success::new(StatusCode::OK), data))
    }

    /// A 201.
    pub fn created(data: T) -> Self {
        Self::now(Outcome::Success(Success::new(StatusCode::CREATED), data))
    }

    /// A failure.
    #[track_caller]
    pub fn error(error: impl Into<AppError>) -> Self {
        Self::now(Outcome::Failure(error.into()))
    }

    fn now(outcome: Outcome<T>) -> Self {
        Self::at(outcome, Some(Timestamp::now()))
    }

    fn at(outcome: Outcome<T>, timestamp: Option<Timestamp>) -> Self {
        Self { outcome, timestamp, was_serialized: OnceLock::new() }
    }

    /// Sets the status of a success; a failure stays as it is. Anything but a 2xx that may have a
    /// body is logged and ignored.
    pub fn with_status(self, status: impl TryInto<StatusCode>) -> Self {
        self.change_success(|success| match status.try_into() {
            Ok(status) if can_carry_success(status) => success.status = status,
            _ => log_fault("`with_status` was ignored: it takes a 2xx other than 204 and 205"),
        })
    }

    /// Sets the message of a success; a failure stays as it is.
    pub fn with_message(self, message: impl Into<Cow<'static, str>>) -> Self {
        self.change_success(|success| success.message = message.into())
    }

    /// Sets the message key of a success; a failure stays as it is.
    pub fn with_message_key(self, message_key: impl Into<Cow<'static, str>>) -> Self {
        self.change_success(|success| success.message_key = message_key.into())
    }

    fn change_success(mut self, change: impl FnOnce(&mut Success)) -> Self {
        if let Outcome::Success(success, _) = &mut self.outcome {
            change(success);
        }
        self
    }

    /// The `success` member.
    pub fn is_success(&self) -> bool {
        self.data().is_some()
    }

    /// The `statusCode`. A failure that was read with none has 502.
    pub fn status(&self) -> StatusCode {
        match &self.outcome {
            Outcome::Success(success, _) => success.status,
            Outcome::Failure(error) => error.status(),
            Outcome::Received(failure) => {
                failure.problem.status().unwrap_or(StatusCode::BAD_GATEWAY)
            }
        }
    }

    /// The `message`, as a caller sees it. It is empty if a failure was read with none.
    pub fn message(&self) -> Cow<'_, str> {
        match &self.outcome {
            Outcome::Success(success, _) => Cow::Borrowed(&success.message),
            Outcome::Failure(error) => error.public_message().into(),
            Outcome::Received(failure) => failure.problem.detail().unwrap_or_default().into(),
        }
    }

    /// The `messageKey`. It is empty if a failure was read with none.
    pub fn message_key(&self) -> &str {
        match &self.outcome {
            Outcome::Success(success, _) => &success.message_key,
            Outcome::Failure(error) => error.message_key(),
            Outcome::Received(failure) => failure.problem.message_key().unwrap_or_default(),
        }
    }

    /// The `errorCode` of a failure.
    pub fn code(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Success(..) => None,
            Outcome::Failure(error) => Some(error.code()),
            Outcome::Received(failure) => failure.problem.code(),
        }
    }

    /// The `timestamp`, unless it was read as something other than a time from 1970 on.
    pub fn timestamp(&self) -> Option<SystemTime> {
        self.timestamp.as_ref()?.time()
    }

    /// The data of a success.
    pub fn data(&self) -> Option<&T> {
        match &self.outcome {
            Outcome::Success(_, data) => Some(data),
            Outcome::Failure(_) | Outcome::Received(_) => None,
        }
    }

    /// The field errors of a failure.
    pub fn validation_errors(&self) -> Option<ValidationErrors> {
        self.problem()?.validation_errors()
    }

    /// Every member of a failure, with its `details` as extensions.
    pub fn problem(&self) -> Option<ProblemDetails> {
        match &self.outcome {
            Outcome::Success(..) => None,
            Outcome::Failure(error) => Some(error.into()),
            Outcome::Received(failure) => Some(failure.problem.clone()),
        }
    }

    /// The data, or the error: the original if the failure was made here, else a private 502 that
    /// holds a [`RemoteError`].
    #[track_caller]
    pub fn into_result(self) -> Result<T, AppError> {
        match self.outcome {
            Outcome::Success(_, data) => Ok(data),
            Outcome::Failure(error) => Err(error),
            Outcome::Received(failure) => Err(RemoteError::from(failure.problem).into()),
        }
    }

    /// Makes a failure that was read our own, so that our caller sees it.
    /// See [`ProblemDetails::relay`].
    #[track_caller]
    pub fn relay(self) -> Self {
        match self.outcome {
            Outcome::Received(failure) => Self::error(failure.problem.relay()),
            _ => self,
        }
    }
}

fn can_carry_success(status: StatusCode) -> bool {
    status.is_success() && !matches!(status.as_u16(), 204 | 205)
}

impl<T, E: Into<AppError>> From<Result<T, E>> for Response<T> {
    #[track_caller]
    fn from(result: Result<T, E>) -> Self {
        match result {
            Ok(data) => Self::ok(data),
            Err(error) => Self::error(error),
        }
    }
}
