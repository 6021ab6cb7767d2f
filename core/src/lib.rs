#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations)]

mod base;
pub mod catalog;
mod error;
mod guard;
pub mod i18n;
mod integrations;
mod json;
pub mod pipeline;
mod problem;
pub mod recovery;
pub mod rules;
mod text;
pub mod validation;
mod wire;

#[doc(hidden)]
#[path = "private/mod.rs"]
#[allow(missing_debug_implementations)]
pub mod __private;

pub use http;
#[doc = include_str!("derive.md")]
pub use thisproblem_derive::Problem;

pub use crate::base::{
    BadGateway, Business, BusinessRule, Cancelled, ClientError, Conflict, Forbidden,
    GatewayTimeout, Internal, NotFound, NotImplemented, Timeout, TooManyRequests, Unauthorized,
    Unavailable, Validation,
};
pub use crate::error::{AppError, OptionExt, ResultExt};
#[cfg(feature = "actix")]
pub use crate::integrations::actix;
#[cfg(any(feature = "axum", feature = "actix"))]
pub use crate::integrations::extract;
#[cfg(feature = "sqlx")]
pub use crate::integrations::sqlx::SqlxResultExt;
#[cfg(feature = "tower")]
pub use crate::integrations::tower;
#[cfg(feature = "utoipa")]
pub use crate::integrations::utoipa as openapi;
pub use crate::pipeline::Pipeline;
pub use crate::problem::{Kind, Problem};
pub use crate::validation::ValidationErrors;
pub use crate::wire::{Format, ProblemDetails, Response};

pub mod client {
    //! Reading the failures that other servers send.

    #[cfg(feature = "reqwest")]
    pub use crate::integrations::reqwest::ResponseExt;
    pub use crate::wire::RemoteError;
}

pub mod declare {
    //! For implementing [`Problem`](trait@crate::Problem) by hand.

    pub use tracing::Level;

    pub use crate::problem::{Extras, HasKind};
}
