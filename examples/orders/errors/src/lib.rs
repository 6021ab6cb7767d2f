//! The errors that the server, the gateway and the client share. It names no framework, so it builds
//! for a browser too.

use std::time::Duration;

use thisproblem::{Problem, ValidationErrors};

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order", decode)]
pub enum OrderError {
    #[error("Only {left} of {sku} are left.")]
    #[problem(status = 409)]
    OutOfStock {
        #[problem(extension)]
        sku: String,
        #[problem(extension)]
        left: u32,
    },

    #[error("The order is not valid.")]
    Invalid(#[problem(errors)] ValidationErrors),

    #[error("Too many orders.")]
    #[problem(status = 429)]
    Throttled(#[problem(header = "retry-after")] Duration),

    #[error(transparent)]
    #[problem(transparent)]
    Auth(#[from] AuthError),

    /// Private: a client gets the generic 500, which decodes to nothing.
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Auth", status = 401, header("www-authenticate" = "Token"), decode)]
pub enum AuthError {
    #[error("Sign in to order this.")]
    SignedOut,
}
