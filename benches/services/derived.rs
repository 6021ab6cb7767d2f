//! The small service that `build-time` builds, with the library.

use axum::extract::Path;
use axum::routing::get;
use axum::{Json, Router};
use thisproblem::{Pipeline, Problem};

#[derive(Debug, thiserror::Error, Problem)]
enum OrderError {
    #[error("Order {0} does not exist.")]
    #[problem(status = 404)]
    Missing(u64),
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

#[derive(serde::Serialize)]
struct Order {
    id: u64,
    text: String,
}

async fn show(Path(id): Path<u64>) -> Result<Json<Order>, OrderError> {
    let text = std::fs::read_to_string(format!("orders/{id}"))?;
    if text.is_empty() { Err(OrderError::Missing(id)) } else { Ok(Json(Order { id, text })) }
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    tracing_subscriber::fmt().init();
    let app = Router::new().route("/orders/{id}", get(show)).layer(Pipeline::new().layer());
    axum::serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?, app).await
}
