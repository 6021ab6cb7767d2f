//! The errors that do not say their own status.

use super::table::table;
use super::unread::Unread;
use crate::problem::{Foreign, Meaning};

table! {
    /// A 400 that names the header, and not its value.
    #[cfg(feature = "axum-extra")]
    axum_extra::typed_header::TypedHeaderRejection = [400] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(400)
        }

        fn explanation(&self) -> Option<String> {
            Some(self.to_string())
        }
    }

    /// A [`Validation`](crate::Validation).
    #[cfg(feature = "garde")]
    garde::Report = [Validation] => {
        fn meaning(&self) -> Meaning {
            invalid()
        }

        fn errors(&self) -> Option<crate::validation::ValidationErrors> {
            Some(self.into())
        }
    }

    /// A private 502; 504 for a timeout, and 500 for a request that could not be built.
    #[cfg(feature = "reqwest")]
    reqwest::Error = [500, 502, 504],
    #[cfg(feature = "reqwest-0_12")]
    reqwest_0_12::Error = [500, 502, 504] => {
        fn meaning(&self) -> Meaning {
            Unread::meaning_or(self, match self {
                _ if self.is_timeout() => 504,
                _ if self.is_builder() => 500,
                _ => 502,
            })
        }
    }

    /// A private 500, even for "no row"; 503 if the pool had no connection in time.
    #[cfg(feature = "sqlx")]
    sqlx::Error = [500, 503],
    #[cfg(feature = "sqlx-0_8")]
    sqlx_0_8::Error = [500, 503] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(if matches!(self, Self::PoolTimedOut) { 503 } else { 500 })
        }
    }

    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    #[cfg(feature = "tokio")]
    tokio::time::error::Elapsed = [504] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(504)
        }
    }

    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    #[cfg(feature = "tower")]
    tower::timeout::error::Elapsed = [504] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(504)
        }
    }

    /// A 503.
    #[cfg(feature = "tower")]
    tower::load_shed::error::Overloaded = [503] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(503)
        }
    }

    /// A [`Validation`](crate::Validation).
    #[cfg(feature = "validator")]
    validator::ValidationErrors = [Validation],
    #[cfg(feature = "validator-0_20")]
    validator_0_20::ValidationErrors = [Validation] => {
        fn meaning(&self) -> Meaning {
            invalid()
        }

        fn errors(&self) -> Option<crate::validation::ValidationErrors> {
            Some(self.into())
        }
    }

    /// A private 500, whether the task panicked or was cancelled.
    #[cfg(feature = "tokio")]
    tokio::task::JoinError = [500] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(500)
        }
    }

    /// A private 500, unless it holds a failure to read the request's body: that is a 400 or a 413.
    #[cfg(feature = "axum")]
    axum::Error = [400, 413, 500],
    std::io::Error = [500], serde_json::Error = [500] => {
        fn meaning(&self) -> Meaning {
            Unread::meaning_or(self, 500)
        }

        fn explanation(&self) -> Option<String> {
            Unread::within(self)?.explanation()
        }
    }
}

#[cfg(any(feature = "garde", feature = "validator", feature = "validator-0_20"))]
fn invalid() -> Meaning {
    let kind = &crate::problem::base_kinds::VALIDATION;
    let (status, code, message_key) = (kind.status(), kind.code(), kind.message_key());
    Meaning { kind, status, code, message_key, message: crate::base::default_message(kind) }
}
