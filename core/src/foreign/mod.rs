//! Foreign errors that have a meaning, by `?` and inside a box, `anyhow` or `eyre` alike.

#[cfg(feature = "anyhow")]
mod anyhow;
mod carried;
#[cfg(feature = "eyre")]
mod eyre;
#[cfg(feature = "sqlx")]
pub(crate) mod sqlx;
#[cfg(feature = "tokio")]
mod tokio;
#[cfg(feature = "tower")]
pub(crate) mod tower;

use crate::error::AppError;
use crate::error::registry::Carrier;
use crate::wire::RemoteError;

/// Makes each type a private 5xx of the kind that its function gives, and writes `stand_in`.
#[cfg(any(feature = "reqwest", feature = "sqlx", feature = "tokio", feature = "tower"))]
macro_rules! server_errors {
    ($($(#[$doc:meta])* $error:ty => $kind:expr;)*) => {
        $($(#[$doc])*
        impl From<$error> for $crate::AppError {
            #[track_caller]
            fn from(error: $error) -> Self {
                let kind: fn(&$error) -> &'static $crate::Kind = $kind;
                $crate::error::Caused::new(kind(&error), error).into()
            }
        })*

        pub(crate) fn stand_in(
            carrier: $crate::error::registry::Carrier<'_>,
        ) -> Option<$crate::AppError> {
            $(if let Some(error) = carrier.downcast::<$error>() {
                let kind: fn(&$error) -> &'static $crate::Kind = $kind;
                let meaning = $crate::error::Caused::standing_in_for(kind(error), error);
                return Some($crate::AppError::unlocated(meaning));
            })*
            None
        }
    };
}

#[cfg(any(feature = "reqwest", feature = "sqlx", feature = "tokio", feature = "tower"))]
pub(crate) use server_errors;

/// Makes a validator's report a `Validation`, given its `From<&Report>`, and writes `stand_in`.
#[cfg(any(feature = "garde", feature = "validator"))]
macro_rules! validation_report {
    ($report:ty) => {
        impl From<$report> for $crate::ValidationErrors {
            fn from(report: $report) -> Self {
                Self::from(&report)
            }
        }

        /// A [`Validation`](crate::Validation).
        impl From<$report> for $crate::AppError {
            #[track_caller]
            fn from(report: $report) -> Self {
                $crate::Validation::new(report).into()
            }
        }

        pub(crate) fn stand_in(
            carrier: $crate::error::registry::Carrier<'_>,
        ) -> Option<$crate::AppError> {
            let report = carrier.downcast::<$report>()?;
            Some($crate::AppError::unlocated($crate::Validation::new(report)))
        }
    };
}

#[cfg(any(feature = "garde", feature = "validator"))]
pub(crate) use validation_report;

/// What `?` would make of a foreign error that the carrier holds and will not give up.
pub(super) fn stand_in(carrier: Carrier<'_>) -> Option<AppError> {
    const KNOWN: &[fn(Carrier<'_>) -> Option<AppError>] = &[
        |carrier| Some(AppError::unlocated(carrier.downcast::<RemoteError>()?.clone())),
        #[cfg(feature = "garde")]
        crate::validation::garde::stand_in,
        #[cfg(feature = "reqwest")]
        crate::client::reqwest::stand_in,
        #[cfg(feature = "sqlx")]
        sqlx::stand_in,
        #[cfg(feature = "tokio")]
        tokio::stand_in,
        #[cfg(feature = "tower")]
        tower::stand_in,
        #[cfg(feature = "validator")]
        crate::validation::validator::stand_in,
    ];
    KNOWN.iter().find_map(|stand_in| stand_in(carrier))
}
