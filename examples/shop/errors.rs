//! What the shop's failures mean to its callers.

use thisproblem::{NotFound, Problem};

/// No order has this id. It may have been cancelled.
#[derive(Debug, thiserror::Error, Problem)]
#[error("Order {id} does not exist.")]
#[problem(extends = NotFound)]
pub struct OrderMissing {
    #[problem(extension = "orderId", arg)]
    pub id: i64,
}

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
pub enum PlaceError {
    /// The shop sells `tea`, `coffee` and `milk`.
    #[error("We do not sell {sku}.")]
    #[problem(field = "lines")]
    UnknownProduct {
        #[problem(arg)]
        sku: String,
    },
}

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
pub enum CancelError {
    #[error(transparent)]
    #[problem(transparent)]
    Access(#[from] AccessError),

    #[error(transparent)]
    #[problem(transparent)]
    Missing(#[from] OrderMissing),

    /// An order cannot be cancelled once it has left the warehouse. Return it instead.
    #[error("This order has already shipped.")]
    #[problem(status = 409)]
    Shipped,
}

#[derive(Debug, thiserror::Error, Problem)]
pub enum AccessError {
    /// Send `Authorization: Bearer staff`, or `Bearer customer`.
    #[error("Sign in first.")]
    #[problem(status = 401)]
    SignedOut,

    /// Customers cannot do this themselves.
    #[error("Only staff may do this.")]
    #[problem(status = 403)]
    StaffOnly,
}
