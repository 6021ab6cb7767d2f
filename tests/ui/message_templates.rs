use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
enum Templates {
    #[problem(message = "Wait {secnods}.")]
    Misspelt { seconds: u8 },
    #[problem(message = "Wait {}.")]
    Unnamed(u8),
    #[problem(message = "Wait {0")]
    Open(u8),
    #[problem(message = "Wait {}.", .0)]
    Arguments(u8),
}

fn main() {}
