//! An order service on axum and SQLite: handlers call the service, which calls the store.

mod batches;
mod docs;
pub mod errors;
mod handlers;
mod model;
mod reports;
mod service;
mod store;

/// The gRPC service of the example `grpc` and of the tests, from `build.rs`.
pub mod rpc {
    include!(concat!(env!("OUT_DIR"), "/shop.Orders.rs"));
}

use axum::Router;
use axum::response::Html;
use axum::routing::{get, post};
use thisproblem::i18n::{Fluent, FluentError};
use thisproblem::{AppError, Format, Pipeline, ResultExt};

pub use self::docs::{catalog, openapi};
use self::handlers::Shop;
use self::service::Orders;
use self::store::Store;

pub const IN_MEMORY: &str = "sqlite::memory:";

pub fn translations() -> Result<Fluent, FluentError> {
    Fluent::new().with_text("vi", include_str!("locales/vi.ftl"))
}

pub fn pipeline(format: Format) -> Result<Pipeline, FluentError> {
    let pipeline = Pipeline::new().format(format).html_pages(true).type_template("/errors#{code}");
    Ok(pipeline.translator(translations()?))
}

pub async fn app(format: Format, database: &str) -> Result<Router, AppError> {
    let pipeline = pipeline(format).or_internal()?;
    pipeline.check().or_internal()?;
    let catalog = catalog(&pipeline);
    let (reference, document) =
        (Html(catalog.to_html("Shop errors")), axum::Json(openapi(&catalog)));
    let store = Store::open(database).await?;
    let shop =
        Shop { orders: Orders::new(store.clone()), store, format, pipeline: pipeline.clone() };

    Ok(Router::new()
        .route("/orders", post(handlers::place))
        .route("/orders/{id}", get(handlers::show).delete(handlers::cancel))
        .route("/batches", post(batches::place_all))
        .route("/events", get(batches::follow))
        .route("/reports", post(reports::start))
        .route("/reports/{id}", get(reports::show))
        .route("/sales", get(handlers::sales))
        .route("/errors", get(async || reference))
        .route("/openapi.json", get(async || document))
        .with_state(shop)
        .layer(pipeline))
}
