use thisproblem::Problem;

#[derive(Debug, thiserror::Error, Problem)]
#[error("No.")]
#[problem(no_response(grpc))]
enum Error {
    #[problem(status = 409, grpc = ALREADY_EXIST)]
    Misspelt,
    #[problem(status = 409, grpc = OK)]
    NoError,
    #[problem(status = 409, grpc = "ABORTED")]
    Quoted,
    #[problem(status = 409, grpc_code = ABORTED)]
    OtherName,
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("No.")]
#[problem(grpc = DATA_LOSS)]
struct Undeclared;

fn main() {}
