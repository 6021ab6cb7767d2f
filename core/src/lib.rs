//! `thiserror` says what an error is. `thisproblem` says what it means to the caller of your API.
//!
//! ```
//! use thisproblem::{AppError, Problem};
//!
//! #[derive(Debug, thiserror::Error, Problem)]
//! #[problem(prefix = "Order")]
//! enum OrderError {
//!     #[error("Order {id} does not exist.")]
//!     #[problem(status = 404)]
//!     Missing { id: u64 },
//!
//!     #[error("storage failed")] // undeclared: a 500, and this text goes only to the log
//!     Storage(#[from] std::io::Error),
//! }
//!
//! let error = AppError::from(OrderError::Missing { id: 42 });
//! assert_eq!((error.status().as_u16(), error.code()), (404, "ORDER_MISSING"));
//! ```
//!
//! **New here? Start with [the tutorial](guide::tutorial).** It is the first page of [the manual](guide).
//!
//! | To | See |
//! |---|---|
//! | Declare what errors mean | [`derive(Problem)`](macro@Problem), or base types such as [`NotFound`] |
//! | Return any of them from a service | [`AppError`], [`ResultExt`], [`OptionExt`] |
//! | Write and read them | [`ProblemDetails`] (RFC 9457), [`Response`] (an envelope), [`client`] |
//! | Answer and log every failure of a server | [`Pipeline`] |
//! | Keep the body that your API has | [`Pipeline::body`], [`Failure`] |
//! | Serve gRPC or GraphQL too | `From<AppError>` for `tonic::Status`, [`GrpcCode`]; [`Pipeline`] as a schema's extension |
//! | Report the errors of single fields | [`validation`], and `extract` for a request's |
//! | Fall back when a call fails | [`recovery`] |
//! | Answer in the caller's language | [`i18n`] |
//! | Document the codes, and guard them | [`catalog`] |
//! | Test your service | [`assert_problem!`], [`testing`] |
//!
//! No feature is on by default. `actix`, `anyhow`, `async-graphql`, `axum`, `eyre`, `fluent`, `garde`,
//! `reqwest`, `sqlx`, `tokio`, `tonic`, `tower`, `utoipa` and `validator` each add what that crate
//! needs. [Features and versions](guide::reference::features) lists them all.
//!
//! In an async-graphql resolver, `?` sends an error's private `Display` text to the caller, unless
//! the schema has a [`Pipeline`] as an extension.

#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations)]

// Parts of this and of `pipeline` serve only some adapters.
#[cfg_attr(not(all(feature = "actix", feature = "tonic")), allow(dead_code))]
pub mod adapter;
mod args;
mod base;
pub mod catalog;
pub mod client;
mod error;
#[cfg(any(feature = "axum", feature = "actix"))]
pub mod extract;
mod foreign;
mod guard;
#[cfg(all(doc, not(doctest)))]
pub mod guide;
mod host;
pub mod i18n;
mod json;
mod log_text;
#[cfg(any(feature = "utoipa", feature = "utoipa-5"))]
pub mod openapi;
#[cfg_attr(not(all(feature = "actix", feature = "tonic")), allow(dead_code))]
pub mod pipeline;
mod problem;
pub mod recovery;
mod redact;
mod remedy;
mod request_head;
pub mod rules;
mod servers;
pub mod testing;
mod text;
pub mod validation;
mod versions;
mod wire;

#[doc(hidden)]
#[path = "private/mod.rs"]
#[allow(missing_debug_implementations)]
pub mod __private;

pub use http;
#[cfg_attr(all(doc, not(doctest)), doc = thisproblem_derive::__manual_page!("reference/attributes.md"))]
pub use thisproblem_derive::Problem;

pub use crate::base::{
    BadGateway, Business, BusinessRule, Cancelled, ClientError, Conflict, Forbidden,
    GatewayTimeout, Internal, NotFound, NotImplemented, Timeout, TooManyRequests, Unauthorized,
    Unavailable, Validation,
};
pub use crate::error::{AppError, OptionExt, ResultExt};
#[cfg(any(feature = "sqlx", feature = "sqlx-0_8"))]
pub use crate::foreign::sqlx::SqlxResultExt;
pub use crate::pipeline::Pipeline;
pub use crate::pipeline::reporter::Reporter;
pub use crate::problem::{GrpcCode, Kind, Problem};
#[cfg(feature = "actix")]
pub use crate::servers::actix;
#[cfg(feature = "tower")]
pub use crate::servers::tower;
pub use crate::validation::ValidationErrors;
pub use crate::wire::{Failure, Format, ProblemDetails, Response, StoredFailure};

pub mod declare {
    //! For implementing [`Problem`](trait@crate::Problem) by hand.

    pub use tracing::Level;

    pub use crate::problem::{Extras, HasKind};
}
