use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[problem(status = 400)]
enum ByStatus {
    #[error("storage failed: {0}")]
    Storage(#[from] std::io::Error),
}

#[derive(Debug, Error, Problem)]
#[problem(extends = thisproblem::Business)]
enum ByParent {
    #[error(transparent)]
    Storage(std::io::Error),
}

#[derive(Debug, Error, Problem)]
#[problem(status = 409)]
enum OnlyNamed {
    #[error(transparent)]
    #[problem(code = "STORAGE")]
    Storage(std::io::Error),
}

fn main() {}
