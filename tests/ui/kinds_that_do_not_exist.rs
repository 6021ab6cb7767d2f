use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
enum OrderError {
    #[problem(status = 409)]
    Shipped,
    Storage,
}

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(extends = OrderError)]
struct Child;

fn main() {
    thisproblem::kind!(OrderError::Shiped);
    thisproblem::kind!(OrderError::Storage);
}
