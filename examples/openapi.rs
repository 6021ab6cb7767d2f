//! An OpenAPI document and a reference page from one enum: `cargo run --example openapi`.

use thisproblem::Problem;
use thisproblem::catalog::Catalog;
use utoipa::OpenApi;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order", status = 409)]
pub enum OrderError {
    /// An order cannot be cancelled once it has left the warehouse.
    #[error("This order has already shipped.")]
    Shipped,

    /// Someone cancelled it first.
    #[error("This order is already cancelled.")]
    Cancelled,
}

#[utoipa::path(delete, path = "/order", responses((status = 204, description = "Done"), OrderError))]
pub async fn cancel() -> Result<(), OrderError> {
    Err(OrderError::Shipped)
}

#[derive(OpenApi)]
#[openapi(paths(cancel))]
struct Api;

fn main() -> serde_json::Result<()> {
    println!("{}\n", Api::openapi().to_pretty_json()?);
    println!("{}", Catalog::new().with::<OrderError>().to_markdown("Errors"));
    Ok(())
}
