use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(status = 400)]
enum Bad {
    #[problem(header("www authenticate" = "Token"))]
    Name,
    #[problem(header("x-note" = "a\nb"))]
    Value,
    #[problem(header("x-cached" = true))]
    NoText,
    #[problem(header("Content-Type" = "text/plain"))]
    Body,
    #[problem(extension(retryable = true))]
    Unquoted,
    #[problem(extension("retryable"))]
    NoValue,
    #[problem(extension("detail" = 1))]
    BuiltIn,
    #[problem(header("X-A" = "1", "x-a" = "2"))]
    Twice,
    #[problem(extensions("retryable" = true))]
    Plural,
    OnField(#[problem(extension("retryable" = true))] u8),
    #[problem(internal, extension("retryable" = true))]
    Internal,
}

const TWO_LINES: &str = "a\nb";

#[derive(Debug, Error, Problem)]
#[error("x")]
#[problem(status = 400, header("x-note" = TWO_LINES))]
struct Named;

fn main() {}
