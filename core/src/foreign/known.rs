//! The errors of other crates than the servers. All but the reports are private.

use super::table::table;
use crate::problem::{Foreign, Meaning};

table! {
    #[cfg(feature = "garde")]
    /// A [`Validation`](crate::Validation).
    garde::Report = [Validation] => {
        fn meaning(&self) -> Meaning {
            invalid()
        }

        fn errors(&self) -> Option<crate::validation::ValidationErrors> {
            Some(self.into())
        }
    }

    #[cfg(feature = "reqwest")]
    /// A private 502; 504 for a timeout, and 500 for a request that could not be built.
    reqwest::Error = [500, 502, 504] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(match self {
                _ if self.is_timeout() => 504,
                _ if self.is_builder() => 500,
                _ => 502,
            })
        }
    }

    #[cfg(feature = "sqlx")]
    /// A private 500, even for "no row"; 503 if the pool had no connection in time.
    sqlx::Error = [500, 503] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(if matches!(self, Self::PoolTimedOut) { 503 } else { 500 })
        }
    }

    #[cfg(feature = "tokio")]
    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    tokio::time::error::Elapsed = [504] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(504)
        }
    }

    #[cfg(feature = "tower")]
    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    tower::timeout::error::Elapsed = [504] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(504)
        }
    }

    #[cfg(feature = "tower")]
    /// A 503.
    tower::load_shed::error::Overloaded = [503] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(503)
        }
    }

    #[cfg(feature = "validator")]
    /// A [`Validation`](crate::Validation).
    validator::ValidationErrors = [Validation] => {
        fn meaning(&self) -> Meaning {
            invalid()
        }

        fn errors(&self) -> Option<crate::validation::ValidationErrors> {
            Some(self.into())
        }
    }

    #[cfg(feature = "tokio")]
    /// A private 500, whether the task panicked or was cancelled.
    tokio::task::JoinError = [500] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(500)
        }
    }

    #[cfg(true)]
    /// A private 500: the server's missing file or bad JSON is not the caller's.
    std::io::Error = [500], serde_json::Error = [500] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(500)
        }
    }
}

#[cfg(any(feature = "garde", feature = "validator"))]
fn invalid() -> Meaning {
    let kind = &crate::problem::base_kinds::VALIDATION;
    let (status, code, message_key) = (kind.status(), kind.code(), kind.message_key());
    Meaning { kind, status, code, message_key, message: crate::base::default_message(kind) }
}
