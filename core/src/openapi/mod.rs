//! OpenAPI responses from error types, for `utoipa`.
//!
//! Name an error type under `responses`. It gives one response for each status, with one example
//! for each variant.
//!
//! ```
//! use thisproblem::Problem;
//! use thisproblem::openapi::Enveloped;
//! use utoipa::OpenApi;
//!
//! #[derive(Debug, thiserror::Error, Problem)]
//! enum OrderError {
//!     #[error("This order has already shipped.")]
//!     #[problem(status = 409)]
//!     Shipped,
//! }
//!
//! #[utoipa::path(delete, path = "/orders", responses((status = 204, description = "Done"), OrderError))]
//! async fn cancel() {}
//!
//! #[utoipa::path(get, path = "/orders", responses(
//!     (status = 200, description = "How many", body = thisproblem::Response<u32>),
//!     Enveloped<OrderError>,
//! ))]
//! async fn count() {}
//!
//! #[derive(OpenApi)]
//! #[openapi(paths(cancel, count))]
//! struct Api;
//!
//! assert!(Api::openapi().to_json()?.contains("SHIPPED"));
//! # Ok::<(), serde_json::Error>(())
//! ```
//!
//! The responses show the errors as they are declared. To show what a pipeline makes of them, use
//! its [`Catalog`](crate::catalog::Catalog) as a `utoipa::Modify`.
//!
//! All of it works with utoipa 6 under the feature `utoipa`, and with utoipa 5 under `utoipa-5`.

// Each version compiles the same files, beside the little in which it differs.
#![allow(clippy::duplicate_mod)]

#[cfg(feature = "utoipa-5")]
pub(crate) mod v5;
#[cfg(feature = "utoipa")]
pub(crate) mod v6;

use std::marker::PhantomData;

/// The responses of a tuple of error types: `AnyOf<(OrderError, Validation)>`.
///
/// Of types that are listed side by side, `utoipa` keeps only the last one's response for a status.
#[derive(Debug)]
pub struct AnyOf<Tuple>(PhantomData<Tuple>);

/// The responses of an error type or an [`AnyOf`] as envelopes, for a handler that returns a
/// [`Response`](crate::Response).
#[derive(Debug)]
pub struct Enveloped<P>(PhantomData<P>);

/// The operations of a path, each under its method.
macro_rules! by_method {
    ($item:ident: $($method:ident)*) => {
        [$((stringify!($method), &mut $item.$method)),*]
            .into_iter()
            .filter_map(|(method, it)| Some((method.to_owned(), it.as_mut()?)))
    };
}

use by_method;
