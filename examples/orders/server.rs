use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::routing::post;
use orders_errors::{AuthError, OrderError};
use thisproblem::{Pipeline, ValidationErrors};

const IN_STOCK: u32 = 2;

pub(crate) fn app() -> Router {
    Router::new().route("/orders/{sku}/{qty}", post(place)).layer(Pipeline::new().layer())
}

async fn place(Path((sku, qty)): Path<(String, u32)>) -> Result<String, OrderError> {
    if qty == 0 {
        return Err(OrderError::Invalid(ValidationErrors::from_iter([(
            "qty",
            "Order at least one.",
        )])));
    }
    match sku.as_str() {
        "wine" => Err(AuthError::SignedOut.into()),
        "tickets" => Err(OrderError::Throttled(Duration::from_secs(30))),
        "cake" => Err(std::io::Error::other("the disk is full").into()),
        _ if qty > IN_STOCK => Err(OrderError::OutOfStock { sku, left: IN_STOCK }),
        _ => Ok(format!("Ordered {qty} of {sku}.")),
    }
}
