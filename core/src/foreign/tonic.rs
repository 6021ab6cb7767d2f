//! Another server's `Status`.

use std::error::Error;

use tonic::Status;

use super::table::{ForeignFinder, transparent};
use crate::error::AppError;
use crate::pipeline::raise_grpc::Raised;
use crate::problem::{Foreign, Meaning};
use crate::wire::RemoteError;

impl Foreign for Status {
    fn meaning(&self) -> Meaning {
        Meaning::of_status(502)
    }
}

/// A private 502 that holds a [`RemoteError`]. A status that was made from an error in this process
/// gives that error back.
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

transparent!(Status = [502]);

pub(super) const FINDERS: &[ForeignFinder] = &[|carrier| Some(carrier.downcast::<Status>()?)];
