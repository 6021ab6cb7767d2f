//! What the rules of a [`Pipeline`] take and give.
//!
//! Every failure goes through three steps: the rules resolve what the caller is to be told, a
//! [writer](crate::adapter::Writer) puts that in the caller's protocol, and it is reported.

mod accept;
mod builder;
pub(crate) mod current;
pub(crate) mod debug;
mod edit;
pub(crate) mod engine;
pub(crate) mod headers;
mod mistakes;
pub(crate) mod nest;
mod outcome;
pub(crate) mod panic;
mod panic_hook;
mod reply;
pub(crate) mod report;
pub(crate) mod reporter;
mod request;
pub(crate) mod resolve;
pub(crate) mod scope;
mod settings;
pub(crate) mod snapshot;
mod store;
mod tally;
mod telemetry;
pub(crate) mod unreported;
pub(crate) mod writer;

pub use self::builder::Pipeline;
pub use self::edit::ErrorBody;
pub use self::mistakes::InvalidSettings;
pub use self::outcome::{Outcome, Report};
pub use self::reply::Reply;
pub(crate) use self::reporter::Reporter;
pub use self::request::FailedRequest;
pub use crate::error::Mapping;

/// A response extension that makes every pipeline leave the response alone.
///
/// In axum it is a part of a response: `(StatusCode::GONE, Untouched, "Moved away.")`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Untouched;
