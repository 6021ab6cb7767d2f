//! One road for every failure of a request: map, catch, report, render.
//!
//! Start at [`Pipeline`]. This module holds what its rules take and give.

mod builder;
mod debug;
mod error_body;
#[cfg(any(feature = "tower", feature = "actix"))]
pub(crate) mod excerpt;
#[cfg(any(feature = "tower", feature = "actix"))]
pub(crate) mod exchange;
mod headers;
mod mapping;
mod passage;
pub(crate) mod preview;
mod render;
mod reply;
pub(crate) mod request;
mod scope;
mod trace_id;
mod translate;

pub use self::builder::Pipeline;
pub use self::error_body::ErrorBody;
pub use self::mapping::Mapping;
pub use self::reply::Reply;
pub use self::request::FailedRequest;

/// A response extension that makes every pipeline leave the response alone.
///
/// In axum it is a part of a response: `(StatusCode::GONE, Untouched, "Moved away.")`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Untouched;
