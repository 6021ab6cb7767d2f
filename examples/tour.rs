//! A small service, and what its callers get in both formats: `cargo run --example tour`.

use axum::body::Bytes;
use thisproblem::{AppError, OptionExt, Problem, Response, ValidationErrors, http};

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
enum OrderError {
    #[error("Order {id} has already shipped.")]
    #[problem(status = 409, code = "Orders:Shipped")]
    Shipped {
        #[problem(extension = "orderId")]
        id: u64,
    },

    // Undeclared, so it is a generic 500.
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

#[derive(serde::Serialize)]
struct Order {
    id: u64,
    qty: u32,
}

fn change_quantity(id: u64, qty: u32) -> Result<Order, AppError> {
    let mut errors = ValidationErrors::new();
    if qty == 0 {
        errors.add("qty", "Order at least one.");
    }
    errors.into_result()?;

    let order = load(id)?.or_not_found("Order", id)?;
    Ok(Order { qty, ..order })
}

fn load(id: u64) -> Result<Option<Order>, OrderError> {
    match id {
        1 => Ok(Some(Order { id, qty: 1 })),
        2 => Err(OrderError::Shipped { id }),
        3 => Err(std::io::Error::other("password authentication failed for user \"shop\"").into()),
        _ => Ok(None),
    }
}

fn print(label: &str, response: http::Response<Bytes>) {
    let content_type = response.headers()["content-type"].to_str().unwrap_or_default();
    println!("  {label}: {} {content_type}", response.status().as_u16());
    println!("    {}", String::from_utf8_lossy(response.body()));
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().without_time().with_writer(std::io::stderr).init();

    for (story, id, qty) in [
        ("A success", 1, 5),
        ("No such order", 42, 5),
        ("A field that is not valid", 1, 0),
        ("A code of our own", 2, 5),
        ("A failure whose cause shows only in the log", 3, 5),
    ] {
        println!("{story}");
        let plain = match change_quantity(id, qty) {
            Ok(order) => http::Response::builder()
                .header("content-type", "application/json")
                .body(serde_json::to_vec(&order)?.into())?,
            Err(error) => error.into(),
        };
        print("with problems", plain);
        print("with envelopes", Response::from(change_quantity(id, qty)).into());
        println!();
    }
    Ok(())
}
