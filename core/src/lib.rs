#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations)]

mod base;
mod error;
mod guard;
mod integrations;
mod json;
mod problem;
pub mod rules;
pub mod validation;
mod wire;

#[doc(hidden)]
#[path = "private/mod.rs"]
#[allow(missing_debug_implementations)]
pub mod __private;

pub use http;
pub use thisproblem_derive::Problem;

pub use crate::base::{
    BadGateway, Business, BusinessRule, Cancelled, ClientError, Conflict, Forbidden,
    GatewayTimeout, Internal, NotFound, NotImplemented, Timeout, TooManyRequests, Unauthorized,
    Unavailable, Validation,
};
pub use crate::error::{AppError, OptionExt, ResultExt};
pub use crate::problem::{Kind, Problem};
pub use crate::validation::ValidationErrors;
pub use crate::wire::{Format, ProblemDetails, Response};

pub mod declare {
    //! For implementing [`Problem`](trait@crate::Problem) by hand.

    pub use tracing::Level;

    pub use crate::problem::{Extras, HasKind};
}

pub mod client {
    //! Reading the failures that other servers send.

    pub use crate::wire::RemoteError;
}
