// docs/troubleshooting.md quotes these errors.

use axum::response::{IntoResponse, Response};
use thiserror::Error;
use thisproblem::{AppError, OptionExt, Pipeline, Problem, assert_problem, kind};

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(status = 409)]
enum OrderError {
    Shipped,
    Locked(u32),
}

fn helper_in_a_function_that_returns_the_enum() -> Result<u8, OrderError> {
    Ok(None.or_not_found("Order", 7)?)
}

fn variant_for_a_kind() {
    let _ = Pipeline::new().map(OrderError::Shipped, 410);
    let _ = Pipeline::new().map(OrderError::Locked, 423);
    let _ = AppError::from(OrderError::Locked(1)).is(OrderError::Shipped);
}

fn kind_of_an_enum() {
    kind!(OrderError);
}

fn unknown_error(error: std::fmt::Error) {
    let _ = AppError::from(error);
    assert_problem!(String::new(), kind = OrderError::Shipped);
}

#[derive(Debug, Error, Problem)]
#[error("x")]
struct OwnResponse;

impl IntoResponse for OwnResponse {
    fn into_response(self) -> Response {
        ().into_response()
    }
}

#[derive(Debug, Error, Problem)]
#[error("x")]
struct Blanket(anyhow::Error);

impl<E: Into<anyhow::Error>> From<E> for Blanket {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

#[derive(Debug, Error, Problem)]
#[error("x")]
struct NotSend(#[source] Box<dyn std::error::Error>);

async fn handler() -> Result<(), NotSend> {
    Ok(())
}

const _: fn(NotSend) -> AppError = Into::into;

fn main() {
    let _: axum::routing::MethodRouter = axum::routing::get(handler);
}
