//! A GraphQL schema behind axum, and what a caller gets: `cargo run --example graphql`.

use async_graphql::{EmptyMutation, EmptySubscription, Object, Schema};
use axum::body::{Body, to_bytes};
use axum::http::Request;
use axum::http::request::Parts;
use axum::{Json, Router, routing::post};
use serde_json::json;
use thisproblem::i18n::Table;
use thisproblem::{Pipeline, Problem};
use tower::ServiceExt;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
enum OrderError {
    #[error("Order {id} does not exist.")]
    #[problem(status = 404)]
    Missing {
        #[problem(extension = "orderId", arg)]
        id: u32,
    },

    #[error("storage failed: {0}")]
    Storage(#[from] std::io::Error),
}

struct Query;

#[Object]
impl Query {
    async fn order(&self, id: u32) -> Result<&str, OrderError> {
        match id {
            1 => Ok("tea"),
            2 => Err(std::io::Error::other("/var/db/orders is corrupt"))?,
            _ => Err(OrderError::Missing { id }),
        }
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().without_time().with_writer(std::io::stderr).init();
    let vietnamese = Table::new().with("vi", [("OrderMissing", "Không có đơn hàng {id}.")]);
    let pipeline = Pipeline::new().translator(vietnamese);

    let schema = Schema::build(Query, EmptyMutation, EmptySubscription);
    let schema = schema.extension(pipeline.clone()).finish();
    let graphql = async move |head: Parts, Json(request): Json<async_graphql::Request>| {
        Json(schema.execute(request.data(head)).await)
    };
    let app = Router::new().route("/graphql", post(graphql)).layer(pipeline.layer());

    let query = json!({"query": "{ a: order(id: 1) b: order(id: 2) c: order(id: 42) }"});
    let request = Request::post("/graphql")
        .header("content-type", "application/json")
        .header("accept-language", "vi")
        .body(Body::from(query.to_string()))?;
    let body = to_bytes(app.oneshot(request).await?.into_body(), 4096).await?;
    println!("{:#}", serde_json::from_slice::<serde_json::Value>(&body)?);
    Ok(())
}
