use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[error("The filter is not valid.")]
#[problem(status = 400, shared_code = "invalid_filter")]
struct InvalidFilter;

#[derive(Debug, Error, Problem)]
#[error("Gone.")]
#[problem(status = 410, decode)]
struct Gone;

#[derive(Debug, Error, Problem)]
#[problem(decode)]
enum IndexError {
    #[error("Index {id} does not exist.")]
    #[problem(extends = thisproblem::NotFound)]
    Missing { id: u64 },
    #[error("The filter is empty.")]
    #[problem(extends = InvalidFilter)]
    Empty,
    #[error("The filter is too long.")]
    #[problem(status = 400, shared_code = "invalid_filter")]
    Long,
    #[error(transparent)]
    #[problem(transparent)]
    Deleted(Gone),
    #[error("Gone.")]
    #[problem(status = 410)]
    Gone,
    #[error(transparent)]
    #[problem(transparent)]
    Filter(InvalidFilter),
}

fn main() {
    let _ = |remote: thisproblem::client::RemoteError| remote.decode::<InvalidFilter>();
}
