//! The responses of a type, with inline schemas: `utoipa` collects no components from them.

use std::collections::BTreeMap;

use super::typed;
use super::utoipa::IntoResponses;
use super::utoipa::openapi::{RefOr, Response};
use crate::catalog::Catalog;
use crate::catalog::document::responses::Failures;
use crate::error::AppError;
use crate::openapi::{AnyOf, Enveloped};
use crate::problem::Problem;

#[doc(hidden)]
pub type Responses = BTreeMap<String, RefOr<Response>>;

#[doc(hidden)]
pub fn of_type<P: Problem>() -> Responses {
    of_catalog(&Catalog::new().with::<P>(), false)
}

impl<P: Problem> IntoResponses for Enveloped<P> {
    fn responses() -> Responses {
        of_catalog(&Catalog::new().with::<P>(), true)
    }
}

/// Any failure. A [`Catalog`] narrows that to the errors which it lists.
impl IntoResponses for AppError {
    fn responses() -> Responses {
        of_any_error(false)
    }
}

impl IntoResponses for Enveloped<AppError> {
    fn responses() -> Responses {
        of_any_error(true)
    }
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        impl<$first: Problem, $($rest: Problem),+> IntoResponses for AnyOf<($first, $($rest),+)> {
            fn responses() -> Responses {
                of_catalog(&Catalog::new().with::<$first>()$(.with::<$rest>())+, false)
            }
        }

        impl<$first: Problem, $($rest: Problem),+> IntoResponses for Enveloped<AnyOf<($first, $($rest),+)>> {
            fn responses() -> Responses {
                let catalog = Catalog::new().with::<$first>()$(.with::<$rest>())+;
                of_catalog(&catalog, true)
            }
        }

        tuples!($($rest)+);
    };
}

tuples!(A B C D E F G H);

fn of_catalog(catalog: &Catalog, is_envelope: bool) -> Responses {
    let (own, is_open) = (catalog.by_kind.iter().collect(), !catalog.open_ends.is_empty());
    written(catalog, &Failures { own, is_open, is_envelope, ..Failures::default() })
}

fn of_any_error(is_envelope: bool) -> Responses {
    let failures = Failures { is_open: true, is_any: true, is_envelope, ..Failures::default() };
    written(&Catalog::new(), &failures)
}

fn written(catalog: &Catalog, failures: &Failures<'_>) -> Responses {
    let responses = failures.responses(catalog, None).into_iter();
    responses.map(|(status, response)| (status, typed::response(response))).collect()
}
