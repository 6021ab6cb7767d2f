//! For putting a [`Pipeline`](crate::Pipeline) into a server or a protocol that has no adapter yet.
//!
//! | To | Use |
//! |---|---|
//! | Follow one request, and learn if it is dropped | [`Pipeline::begin`](crate::Pipeline::begin), which gives a [`Call`] |
//! | Run its handler, where a panic is the generic 500 | [`Call::run`] or [`Call::guard`] |
//! | Answer in HTTP or gRPC | `Call::finish`, with the feature `http-body` |
//! | Answer in another protocol | [`Reporter::fail`](crate::Reporter::fail), with a [`Writer`] |
//!
//! The adapters for tower, tonic and GraphQL reach the pipeline in this way. The manual's "Write an
//! adapter" has examples.

#[cfg(feature = "http-body")]
pub(crate) mod body;
#[cfg(feature = "http-body")]
pub(crate) mod body_error;
mod call;
#[cfg(feature = "http-body")]
pub(crate) mod finish;
pub(crate) mod grpc;
#[cfg(feature = "http-body")]
mod hand_on;
pub(crate) mod response;
#[cfg(feature = "http-body")]
pub(crate) mod watch;

#[cfg(feature = "http-body")]
pub use self::body::ResponseBody;
#[cfg(feature = "tower")]
pub(crate) use self::body_error::Opaque;
#[cfg(feature = "http-body")]
pub use self::body_error::Readable;
pub use self::call::{Call, catch_panic};
#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) use self::call::{Enclosed, enclosing_reporter};
pub use crate::pipeline::writer::{Notes, Writer};
