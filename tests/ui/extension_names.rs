use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(status = 400)]
enum Named {
    BuiltIn {
        #[problem(extension)]
        trace_id: u8,
    },
    Nameless(#[problem(extension)] u8),
    Twice(#[problem(extension = "a")] u8, #[problem(extension = "a")] u8),
}

fn main() {}
