//! `ProblemDetails` and `Response<T>`, written and read.

#[cfg(feature = "client")]
mod body;
mod envelope;
mod failure;
#[cfg(feature = "tonic")]
pub(crate) mod grpc;
mod problem_details;
mod remote;
mod retry_after;
pub(crate) mod stored;
mod timestamp;
mod write;

#[cfg(feature = "client")]
pub(crate) use self::body::Body;
pub use self::envelope::Response;
pub(crate) use self::envelope::{SUCCESS_KEY, SUCCESS_MESSAGE, Sendable};
pub use self::failure::Failure;
pub(crate) use self::failure::Request;
pub use self::problem_details::ProblemDetails;
pub(crate) use self::remote::Received;
pub use self::remote::RemoteError;
#[cfg(feature = "client")]
pub(crate) use self::retry_after::retry_after;
pub use self::stored::StoredFailure;
pub(crate) use self::timestamp::Timestamp;

/// The shape of an error's body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RFC 9457 Problem Details, as `application/problem+json`.
    #[default]
    Problem,
    /// The [`Response`] envelope, as `application/json`.
    Envelope,
    /// A problem whose field errors are the list of RFC 9457, section 3:
    /// `[{"detail":"...","pointer":"#/lines/1/qty","code":"FieldMin"}]`.
    ProblemWithErrorList,
}

impl Format {
    pub(crate) const fn content_type(self) -> &'static str {
        match self {
            Self::Problem | Self::ProblemWithErrorList => "application/problem+json",
            Self::Envelope => "application/json",
        }
    }

    pub(crate) fn header_value(self) -> http::HeaderValue {
        match self {
            Self::Problem | Self::ProblemWithErrorList => {
                const { http::HeaderValue::from_static(Self::Problem.content_type()) }
            }
            Self::Envelope => {
                const { http::HeaderValue::from_static(Self::Envelope.content_type()) }
            }
        }
    }
}
