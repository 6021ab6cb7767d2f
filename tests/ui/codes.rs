use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(status = 400, rename_all = "snakecase")]
enum Misspelt {
    #[problem(rename_all = "snake_case")]
    Misplaced,
}

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(status = 400, rename_all = "snake_case")]
enum Accidents {
    HttpError,
    HTTPError,
    #[problem(shared_code = "taken")]
    Shared,
    #[problem(code = "taken")]
    NotShared,
    #[problem(code = "a", shared_code = "b")]
    Both,
    Twice(#[problem(code)] String, #[problem(code)] String),
}

#[derive(Debug, Error, Problem)]
#[error("x")]
struct NoText(#[problem(code)] u32);

fn main() {}
