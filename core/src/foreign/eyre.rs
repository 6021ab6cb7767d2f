use std::error::Error;

use super::carried::{BoxError, Carried, Holder, transparent_holder};
use crate::error::AppError;
use crate::error::registry::Carrier;

impl Holder for eyre::Report {
    fn carrier(&self) -> Carrier<'_> {
        Carrier::Eyre(self)
    }

    fn as_error(&self) -> &(dyn Error + 'static) {
        self.as_ref()
    }

    fn boxed_root(&self) -> Option<&BoxError> {
        self.downcast_ref()
    }
}

transparent_holder!(eyre::Report);

/// Keeps the meaning of the outermost problem among the contexts and the root; anything else is a
/// generic 500. The text of other contexts goes only to the log.
impl From<eyre::Report> for AppError {
    #[track_caller]
    fn from(error: eyre::Report) -> Self {
        Carried::new(error).into()
    }
}
