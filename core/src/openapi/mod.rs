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

pub(crate) mod responses;
mod schemas;
mod typed;

use std::marker::PhantomData;

use utoipa::openapi::OpenApi;
use utoipa::{IntoResponses, Modify};

use self::responses::Responses;
use crate::catalog::Catalog;
use crate::catalog::document::read::pointer_to;
use crate::error::AppError;
use crate::guard::log_fault;
use crate::problem::Problem;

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
        responses::of_catalog(&Catalog::new().with::<P>(), true)
    }
}

/// Any failure. A [`Catalog`] narrows that to the errors which it lists.
impl IntoResponses for AppError {
    fn responses() -> Responses {
        responses::of_any_error(false)
    }
}

impl IntoResponses for Enveloped<AppError> {
    fn responses() -> Responses {
        responses::of_any_error(true)
    }
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        impl<$first: Problem, $($rest: Problem),+> IntoResponses for AnyOf<($first, $($rest),+)> {
            fn responses() -> Responses {
                responses::of_catalog(&Catalog::new().with::<$first>()$(.with::<$rest>())+, false)
            }
        }

        impl<$first: Problem, $($rest: Problem),+> IntoResponses for Enveloped<AnyOf<($first, $($rest),+)>> {
            fn responses() -> Responses {
                let catalog = Catalog::new().with::<$first>()$(.with::<$rest>())+;
                responses::of_catalog(&catalog, true)
            }
        }

        tuples!($($rest)+);
    };
}

tuples!(A B C D E F G H);

/// Rewrites the error responses in a document to what the catalog's pipeline sends: its format or
/// own body, `type`, codes and statuses, with a component for each code. A catalog
/// [with the framework's errors](Catalog::with_framework_errors) adds those too. An operation with
/// an error that the catalog lacks is logged and left as it is. A schema that is referred to and
/// missing is logged too.
impl Modify for Catalog {
    fn modify(&self, document: &mut OpenApi) {
        let before = match serde_json::to_value(&*document) {
            Ok(json) => json,
            Err(why) => return log_fault(&format!("the document was left alone: {why}")),
        };
        let mut after = before.clone();
        self.write_into(&mut after).iter().for_each(|fault| log_fault(fault));

        // Only what changed is read back, since `utoipa` cannot read all that it writes.
        let changed = |pointer: &str| {
            let old = before.pointer(pointer).unwrap_or_default();
            let new = after.pointer(pointer).and_then(|it| it.as_object()).into_iter().flatten();
            let new = new.filter(move |(name, it)| old.get(name) != Some(it));
            new.map(|(name, it)| (name.clone(), it.clone())).collect::<Vec<_>>()
        };
        for (name, schema) in changed("/components/schemas") {
            document.components.get_or_insert_default().schemas.insert(name, typed::schema(schema));
        }
        for (path, item) in &mut document.paths.paths {
            let by_method = [
                ("get", &mut item.get),
                ("put", &mut item.put),
                ("post", &mut item.post),
                ("delete", &mut item.delete),
                ("options", &mut item.options),
                ("head", &mut item.head),
                ("patch", &mut item.patch),
                ("trace", &mut item.trace),
                ("query", &mut item.query),
            ];
            let usual = by_method
                .into_iter()
                .filter_map(|(name, it)| Some((name.to_owned(), it.as_mut()?)));
            let others = item.additional_operations.iter_mut();
            let others = others.map(|(name, it)| (format!("additionalOperations/{name}"), it));
            for (method, operation) in usual.chain(others) {
                let at = format!("{}/{method}/responses", pointer_to(path));
                let responses = &mut operation.responses.responses;
                responses.retain(|status, _| after.pointer(&format!("{at}/{status}")).is_some());
                responses.extend(
                    changed(&at).into_iter().map(|(status, it)| (status, typed::response(it))),
                );
            }
        }
    }
}
