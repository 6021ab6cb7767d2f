//! Another server's `Status`.

use std::error::Error;

use tonic::Status;

use super::table::{ForeignFinder, transparent};
use crate::adapter::grpc::raise::Raised;
use crate::error::AppError;
use crate::problem::{Foreign, Meaning};
use crate::wire::RemoteError;
use crate::wire::grpc::unanswered;

impl Foreign for Status {
    fn meaning(&self) -> Meaning {
        Meaning::of_status(unanswered(self).map_or(502, |status| status.as_u16()))
    }
}

/// A private 502, or 504 for a timeout on our side, that holds a [`RemoteError`]. A status that was
/// made from an error in this process gives that error back.
impl From<Status> for AppError {
    #[track_caller]
    fn from(status: Status) -> Self {
        // Not in a closure, which would be taken for where the error was raised.
        match own_error(&status) {
            Some(own) => own,
            None => RemoteError::from(status).into(),
        }
    }
}

pub(super) fn own_error(status: &Status) -> Option<AppError> {
    Some(status.source()?.downcast_ref::<Raised>()?.claim())
}

transparent!(Status = [502, 504]);

pub(super) const FINDERS: &[ForeignFinder] = &[|carrier| Some(carrier.downcast::<Status>()?)];
