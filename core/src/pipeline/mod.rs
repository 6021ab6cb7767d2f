//! One road for every failure of a request: raise, resolve, write, report.
//!
//! Start at [`Pipeline`]. This module holds what its rules take and give.

#[path = "../adapter/response/mod.rs"]
mod answer;
mod builder;
#[cfg(any(feature = "tower", feature = "actix"))]
mod dropped;
#[cfg(any(feature = "tower", feature = "actix"))]
#[path = "../adapter/finish.rs"]
pub(crate) mod in_flight;
#[cfg(any(feature = "tower", feature = "actix"))]
#[path = "../adapter/response/late_body.rs"]
pub(crate) mod late_body;
#[path = "../adapter/response/marks.rs"]
pub(crate) mod mark;
#[cfg(any(feature = "tonic", feature = "async-graphql"))]
pub(crate) mod open_call;
mod outcome;
#[cfg_attr(not(any(feature = "tower", feature = "actix")), allow(dead_code))]
pub(crate) mod panic;
mod panic_hook;
#[cfg(any(feature = "tower", feature = "actix"))]
#[path = "../adapter/response/plain_body.rs"]
pub(crate) mod plain_body;
#[path = "../adapter/response/preview.rs"]
pub(crate) mod preview;
#[path = "../adapter/response/raise.rs"]
pub(crate) mod raise;
#[cfg(feature = "tonic")]
#[path = "../adapter/grpc/raise.rs"]
pub(crate) mod raise_grpc;
mod report;
mod request;
mod resolve;
mod scope;
mod settings;
pub(crate) mod snapshot;
#[cfg(any(feature = "tower", feature = "actix"))]
#[path = "../adapter/response/success.rs"]
mod success;
mod telemetry;
pub(crate) mod unreported;
#[path = "../adapter/response/write.rs"]
mod write;

pub use self::builder::Pipeline;
pub use self::outcome::{Outcome, Report};
pub use self::request::FailedRequest;
pub use self::write::{ErrorBody, Reply};
pub use crate::error::Mapping;

/// A response extension that makes every pipeline leave the response alone.
///
/// In axum it is a part of a response: `(StatusCode::GONE, Untouched, "Moved away.")`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Untouched;
