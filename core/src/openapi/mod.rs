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
//! #[utoipa::path(delete, path = "/orders", responses((status = 204), OrderError))]
//! async fn cancel() {}
//!
//! #[utoipa::path(get, path = "/orders", responses(
//!     (status = 200, body = thisproblem::Response<u32>),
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
//! its [`Catalog`] as a [`Modify`].

mod own_body;
pub(crate) mod responses;
mod schemas;

use std::marker::PhantomData;

use utoipa::openapi::OpenApi;
use utoipa::{IntoResponses, Modify};

use self::responses::Responses;
use crate::catalog::Catalog;
use crate::problem::Problem;
use crate::wire::Format;

/// The responses of a tuple of error types: `AnyOf<(OrderError, Validation)>`.
///
/// Of types that are listed side by side, `utoipa` keeps only the last one's response for a status.
#[derive(Debug)]
pub struct AnyOf<Tuple>(PhantomData<Tuple>);

/// The responses of an error type or an [`AnyOf`] as envelopes, for a handler that returns a
/// [`Response`](crate::Response).
#[derive(Debug)]
pub struct Enveloped<P>(PhantomData<P>);

impl<P: Problem> IntoResponses for Enveloped<P> {
    fn responses() -> Responses {
        responses::of_catalog(&Catalog::new().with::<P>(), Some(Format::Envelope))
    }
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        impl<$first: Problem, $($rest: Problem),+> IntoResponses for AnyOf<($first, $($rest),+)> {
            fn responses() -> Responses {
                responses::of_catalog(&Catalog::new().with::<$first>()$(.with::<$rest>())+, None)
            }
        }

        impl<$first: Problem, $($rest: Problem),+> IntoResponses for Enveloped<AnyOf<($first, $($rest),+)>> {
            fn responses() -> Responses {
                let catalog = Catalog::new().with::<$first>()$(.with::<$rest>())+;
                responses::of_catalog(&catalog, Some(Format::Envelope))
            }
        }

        tuples!($($rest)+);
    };
}

tuples!(A B C D E F G H);

/// Rewrites the error responses in a document to what the catalog's pipeline sends: its format or
/// own body, `type`, codes and statuses. An operation with an error that the catalog lacks is logged and
/// left as it is.
impl Modify for Catalog {
    fn modify(&self, document: &mut OpenApi) {
        own_body::add_components(self, document);
        for (path, item) in &mut document.paths.paths {
            let by_method = [
                &mut item.get,
                &mut item.put,
                &mut item.post,
                &mut item.delete,
                &mut item.options,
                &mut item.head,
                &mut item.patch,
                &mut item.trace,
                &mut item.query,
            ];
            let others = item.additional_operations.values_mut();
            for operation in by_method.into_iter().flatten().chain(others) {
                if let Err(name) = responses::rewrite(self, &mut operation.responses.responses) {
                    let why = format!("the catalog lacks `{name}`");
                    crate::guard::log_fault(&format!(
                        "the responses of `{path}` were left alone: {why}"
                    ));
                }
            }
        }
    }
}
