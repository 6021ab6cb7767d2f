use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug)]
struct Opaque;

#[derive(Debug, Error, Problem)]
#[error("x")]
enum Fields {
    #[problem(transparent)]
    Foreign(std::fmt::Error),
    Errors(#[problem(errors)] Vec<String>),
    Status(#[problem(status)] i64),
    #[problem(status = 400)]
    Header(#[problem(header = "x-a")] Opaque),
}

fn main() {}
