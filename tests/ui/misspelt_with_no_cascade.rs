use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
enum OrderError {
    #[error("Gone.")]
    #[problem(stauts = 404, title = "Gone")]
    Missing,
    #[error("Shipped.")]
    #[problem(status = 409, error_code = "SHIPPED", colour = "red")]
    Shipped,
}

fn find() -> Result<(), thisproblem::AppError> {
    Err(OrderError::Missing)?
}

fn main() {
    let _ = (find(), OrderError::Shipped.code(), thisproblem::kind!(OrderError::Shipped));
}
