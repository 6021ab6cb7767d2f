use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[problem(decode)]
enum PoolError {
    #[error("the pool {0} is busy")]
    #[problem(status = 503, code = "BUSY")]
    Exhausted(String),
}

#[derive(Debug, Error, Problem)]
#[problem(decode)]
enum ApiError {
    #[error("Slow down.")]
    #[problem(status = 429)]
    Busy,
    #[error(transparent)]
    #[problem(transparent)]
    Pool(PoolError),
}

fn main() {}
