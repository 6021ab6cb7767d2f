use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("x")]
enum Bad {
    #[problem(status = 200)]
    Success,
    #[problem(status = "404")]
    Quoted,
    #[problem(status = NOT_FUOND)]
    Misspelt,
    #[problem(status)]
    Bare,
    #[problem(code = SHIPPED)]
    Unquoted,
    #[problem(extends = "NotFound")]
    QuotedPath,
    #[problem(status = 400, log = warning)]
    Level,
    #[problem(status = 400, type_uri = "https://a.example/no spaces")]
    Uri,
    #[problem(status = 400 code = "A")]
    Comma,
    #[problem("Text.")]
    Unnamed,
    #[problem(status = 429)]
    Headers(#[problem(header = "retry after")] u8, #[problem(header = "Content-Type")] u8),
}

fn main() {}
