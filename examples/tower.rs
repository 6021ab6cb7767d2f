//! A plain tower service that misses its deadline: `cargo run --example tower`.

use std::time::Duration;

use axum::body::{Body, to_bytes};
use thisproblem::http::{Request, Response};
use thisproblem::{AppError, Pipeline};
use tower::{ServiceBuilder, ServiceExt};

async fn slow(_: Request<()>) -> Result<Response<Body>, AppError> {
    tokio::time::sleep(Duration::from_secs(60)).await;
    Ok(Response::default())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().without_time().init();
    let service = ServiceBuilder::new()
        .layer(Pipeline::new().layer())
        .timeout(Duration::from_millis(10))
        .service_fn(slow);

    let response = service.oneshot(Request::get("/report").body(())?).await?;
    println!("{}", response.status());
    let body = to_bytes(Body::new(response.into_body()), 4096).await?;
    println!("{}", String::from_utf8_lossy(&body));
    Ok(())
}
