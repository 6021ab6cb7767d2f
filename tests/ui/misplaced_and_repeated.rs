use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(code = "ORDER")]
enum Misplaced {
    #[problem(status = 400, prefix = "Order")]
    Prefix,
    #[problem(status = 400, extension)]
    Extension,
    #[problem(status = 400)]
    Field(#[problem(title = "A")] u8),
    #[problem(status = 400)]
    #[problem(status = 404)]
    Twice,
}

#[derive(Problem)]
union Union {
    a: u8,
}

fn main() {}
