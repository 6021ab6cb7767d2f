//! `ProblemDetails` and `Response<T>`, written and read.

#[cfg(feature = "client")]
mod body;
pub(crate) mod buffer;
mod envelope;
pub(crate) mod marks;
mod problem_details;
mod remote;
mod timestamp;
mod view;

#[cfg(feature = "client")]
pub(crate) use self::body::Body;
pub use self::envelope::Response;
pub(crate) use self::envelope::{SUCCESS_KEY, SUCCESS_MESSAGE};
pub use self::problem_details::ProblemDetails;
#[cfg(feature = "client")]
pub(crate) use self::remote::Received;
pub use self::remote::RemoteError;
#[cfg(feature = "utoipa")]
pub(crate) use self::timestamp::Timestamp;
pub(crate) use self::view::{View, Written};

/// The shape of an error's body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RFC 9457 Problem Details, as `application/problem+json`.
    #[default]
    Problem,
    /// The [`Response`] envelope, as `application/json`.
    Envelope,
}

impl Format {
    pub(crate) const fn content_type(self) -> &'static str {
        match self {
            Self::Problem => "application/problem+json",
            Self::Envelope => "application/json",
        }
    }

    pub(crate) fn header_value(self) -> http::HeaderValue {
        match self {
            Self::Problem => const { http::HeaderValue::from_static(Self::Problem.content_type()) },
            Self::Envelope => {
                const { http::HeaderValue::from_static(Self::Envelope.content_type()) }
            }
        }
    }
}
