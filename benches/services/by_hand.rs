//! The small service that `build-time` builds, without the library.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};

#[derive(Debug, thiserror::Error)]
enum OrderError {
    #[error("Order {0} does not exist.")]
    Missing(u64),
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

#[derive(serde::Serialize)]
struct ErrorBody {
    detail: String,
}

impl IntoResponse for OrderError {
    fn into_response(self) -> Response {
        tracing::warn!(error = ?self, "request failed");
        let (status, detail) = match self {
            Self::Missing(_) => (StatusCode::NOT_FOUND, self.to_string()),
            Self::Storage(_) => (StatusCode::INTERNAL_SERVER_ERROR, "Something failed.".into()),
        };
        (status, Json(ErrorBody { detail })).into_response()
    }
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
    let app = Router::new().route("/orders/{id}", get(show));
    axum::serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?, app).await
}
