use thiserror::Error;
use thisproblem::Problem;

#[derive(Debug, Error, Problem)]
#[problem(decode)]
enum Fields {
    #[error("Only {left} of {sku} are left.")]
    #[problem(status = 409)]
    OutOfStock {
        sku: String,
        #[problem(extension)]
        left: u32,
    },
    #[error("Refused.")]
    #[problem(status = 422)]
    Plugin(#[problem(code)] String),
    #[error("Locked.")]
    #[problem(status = 423)]
    Locked(#[problem(extension = "by")] &'static str),
    #[error("Moved.")]
    #[problem(status = 410)]
    Moved(#[problem(header = "link")] String, #[problem(header = "Link")] String),
    #[error(transparent)]
    #[problem(transparent)]
    Again(Box<Self>),
}

#[derive(Debug, Error, Problem)]
enum Misplaced {
    #[error("Gone.")]
    #[problem(status = 410, decode)]
    Gone,
}

#[derive(Debug, Error, Problem)]
#[error("a bug")]
#[problem(decode)]
struct Private;

fn main() {
    let _ = |remote: thisproblem::client::RemoteError| remote.decode::<Fields>();
}
