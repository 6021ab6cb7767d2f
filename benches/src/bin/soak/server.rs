use std::net::SocketAddr;

use axum::Router;
use axum::extract::Path;
use axum::routing::get;
use thisproblem::{AppError, Pipeline, Problem, Response};

use crate::{Outcome, SECRET};

#[derive(Debug, thiserror::Error, Problem)]
enum Failure {
    #[error("{SECRET}")]
    #[problem(status = 404, message = "No order {0}.")]
    Missing(usize),
    #[error("That coupon has expired.")]
    #[problem(field = "coupon")]
    Expired,
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

async fn handle(Path((case, number)): Path<(String, usize)>) -> Result<String, AppError> {
    match case.as_str() {
        "missing" => Err(Failure::Missing(number))?,
        "invalid" => Err(Failure::Expired)?,
        "storage" => Err(Failure::from(std::io::Error::other(SECRET)))?,
        "panic" => {
            tokio::task::yield_now().await;
            // Unlike `panic!`, this prints nothing.
            std::panic::resume_unwind(Box::new(SECRET))
        }
        "hang" => {
            crate::ledger::arrive(number);
            std::future::pending().await
        }
        _ => Ok(number.to_string()),
    }
}

pub fn start() -> Outcome<SocketAddr> {
    let inner = Router::new()
        .route("/{case}/{number}", get(async |path| Response::from(handle(path).await)));
    let app = Router::new()
        .route("/plain/{case}/{number}", get(handle))
        .nest("/envelope", inner.layer(Pipeline::new().layer()))
        .layer(Pipeline::new().default_language("en").layer());

    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))?;
    let address = listener.local_addr()?;
    std::thread::spawn(move || runtime.block_on(async { axum::serve(listener, app).await }));
    Ok(address)
}
