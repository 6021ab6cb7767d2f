//! The shop's description of itself.

use thisproblem::catalog::{Catalog, Extractors};
use thisproblem::{Conflict, Format, Pipeline, Response};
use utoipa::openapi::RefOr;
use utoipa::{Modify, OpenApi, PartialSchema};

use crate::errors::{CancelError, PlaceError};
use crate::handlers;
use crate::model::Order;

#[derive(OpenApi)]
#[openapi(
    info(title = "Shop", description = "A small order service."),
    paths(handlers::place, handlers::show, handlers::cancel, handlers::sales)
)]
struct Api;

pub fn catalog(pipeline: &Pipeline) -> Catalog {
    Catalog::for_pipeline(pipeline)
        .with::<PlaceError>()
        .with::<CancelError>()
        .with::<Conflict>()
        .with_extractors(Extractors::Thisproblem)
}

pub fn openapi(catalog: &Catalog) -> utoipa::openapi::OpenApi {
    let mut document = Api::openapi();
    catalog.modify(&mut document);
    if catalog.format() == Format::Envelope {
        envelop_successes(&mut document);
    }
    document
}

/// A service with one format writes `body = Response<Order>` instead.
fn envelop_successes(document: &mut utoipa::openapi::OpenApi) {
    for (path, item) in &mut document.paths.paths {
        let schema =
            if path == "/sales" { Response::<i64>::schema() } else { Response::<Order>::schema() };
        let operations = item.get.iter_mut().chain(&mut item.post);
        for (status, response) in operations.flat_map(|it| &mut it.responses.responses) {
            if let RefOr::T(response) = response
                && let Some(RefOr::T(content)) = response.content.get_mut("application/json")
                && status.starts_with('2')
            {
                content.schema = Some(schema.clone());
            }
        }
    }
}
