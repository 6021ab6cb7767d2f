use thisproblem::Problem;

#[derive(Debug, thiserror::Error, Problem)]
enum Unnamed {
    #[error("a")]
    Tuple(#[problem(log_field)] u8),
    #[error("b")]
    Twice {
        #[problem(log_field)]
        user: u8,
        #[problem(log_field = "user")]
        owner: u8,
    },
    #[error("c")]
    Level {
        #[problem(log)]
        user: u8,
    },
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("d")]
struct Taken {
    #[problem(log_field)]
    path: String,
    #[problem(log_field = "user id")]
    user: u8,
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("e")]
struct NoText {
    #[problem(log_field)]
    ids: Vec<u8>,
}

fn main() {}
