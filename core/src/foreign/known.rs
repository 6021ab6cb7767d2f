//! Foreign errors that have a meaning, by `?` and inside a box, `anyhow` or `eyre` alike.

// With no feature the table is empty.
#![allow(dead_code)]

use std::error::Error;

use crate::base::Validation;
use crate::error::registry::Carrier;
use crate::error::{AppError, Caused};
use crate::problem::Kind;
use crate::validation::ValidationErrors;
use crate::wire::RemoteError;

trait Known: Error + Send + Sync + Sized + 'static {
    fn meaning(&self) -> Meaning;
}

enum Meaning {
    /// A 5xx whose text goes only to the log.
    Private(&'static Kind),
    Invalid(ValidationErrors),
}

/// Each row gives a type its meaning, and so its `?` and its place in the search of a carrier.
macro_rules! table {
    ($($(#[$doc:meta])* $feature:literal, $error:ty => $meaning:expr;)*) => {
        $(#[cfg(feature = $feature)]
        impl Known for $error {
            fn meaning(&self) -> Meaning {
                #[allow(unused_imports)]
                use {Meaning::{Invalid, Private}, crate::problem::base_kinds::*};
                ($meaning as fn(&Self) -> Meaning)(self)
            }
        }

        $(#[$doc])*
        #[cfg(feature = $feature)]
        impl From<$error> for AppError {
            #[track_caller]
            fn from(error: $error) -> Self {
                convert(error)
            }
        })*

        const STAND_INS: &[fn(Carrier<'_>) -> Option<AppError>] =
            &[$(#[cfg(feature = $feature)] stand_in_for::<$error>),*];
    };
}

table! {
    /// A [`Validation`].
    "garde", garde::Report => |report| Invalid(report.into());
    /// A private 502; 504 for a timeout, and 500 for a request that could not be built.
    "reqwest", reqwest::Error => |error| Private(match error {
        _ if error.is_timeout() => &GATEWAY_TIMEOUT,
        _ if error.is_builder() => &INTERNAL,
        _ => &BAD_GATEWAY,
    });
    /// A private 500, even for "no row"; 503 if the pool had no connection in time.
    "sqlx", sqlx::Error => |error| Private(match error {
        sqlx::Error::PoolTimedOut => &UNAVAILABLE,
        _ => &INTERNAL,
    });
    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    "tokio", tokio::time::error::Elapsed => |_| Private(&GATEWAY_TIMEOUT);
    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    "tower", tower::timeout::error::Elapsed => |_| Private(&GATEWAY_TIMEOUT);
    /// A 503.
    "tower", tower::load_shed::error::Overloaded => |_| Private(&UNAVAILABLE);
    /// A [`Validation`].
    "validator", validator::ValidationErrors => |report| Invalid(report.into());
}

#[track_caller]
fn convert(error: impl Known) -> AppError {
    match error.meaning() {
        Meaning::Private(kind) => Caused::new(kind, error).into(),
        Meaning::Invalid(errors) => Validation::new(errors).into(),
    }
}

/// What `?` would make of a foreign error that the carrier holds and will not give up.
pub(super) fn stand_in(carrier: Carrier<'_>) -> Option<AppError> {
    let remote = carrier.downcast::<RemoteError>().map(|it| AppError::unlocated(it.clone()));
    remote.or_else(|| STAND_INS.iter().find_map(|stand_in| stand_in(carrier)))
}

fn stand_in_for<E: Known>(carrier: Carrier<'_>) -> Option<AppError> {
    let error = carrier.downcast::<E>()?;
    Some(match error.meaning() {
        Meaning::Private(kind) => AppError::unlocated(Caused::standing_in_for(kind, error)),
        Meaning::Invalid(errors) => AppError::unlocated(Validation::new(errors)),
    })
}
