use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
enum Contradictory {
    #[problem(internal, status = 404)]
    Internal,
    #[problem(transparent, code = "A")]
    Transparent(thisproblem::NotFound),
    #[problem(transparent)]
    TwoFields(u8, u8),
    #[problem(message = "Hello.", user_friendly = false)]
    Hidden,
    #[problem(field = "a")]
    TwoMaps(#[problem(errors)] thisproblem::ValidationErrors),
    #[problem(title = "No status")]
    Undeclared,
    #[problem(code = "SAME")]
    First,
    #[problem(code = "SAME")]
    Second,
    #[problem(extends = thisproblem::Validation)]
    Unmarked(thisproblem::ValidationErrors),
    TwoDecide(#[problem(transparent)] u8, #[problem(transparent)] u8),
}

fn main() {}
