//! The responses of a type, with inline schemas: `utoipa` collects no components from them.

use std::collections::BTreeMap;

use utoipa::openapi::{RefOr, Response};

use super::typed;
use crate::catalog::Catalog;
use crate::catalog::document::responses::Failures;
use crate::problem::Problem;

#[doc(hidden)]
pub type Responses = BTreeMap<String, RefOr<Response>>;

#[doc(hidden)]
pub fn of_type<P: Problem>() -> Responses {
    of_catalog(&Catalog::new().with::<P>(), false)
}

pub(super) fn of_catalog(catalog: &Catalog, is_envelope: bool) -> Responses {
    let (own, is_open) = (catalog.by_kind.iter().collect(), !catalog.open_ends.is_empty());
    written(catalog, &Failures { own, is_open, is_envelope, ..Failures::default() })
}

pub(super) fn of_any_error(is_envelope: bool) -> Responses {
    let failures = Failures { is_open: true, is_any: true, is_envelope, ..Failures::default() };
    written(&Catalog::new(), &failures)
}

fn written(catalog: &Catalog, failures: &Failures<'_>) -> Responses {
    let responses = failures.responses(catalog, None).into_iter();
    responses.map(|(status, response)| (status, typed::response(response))).collect()
}
