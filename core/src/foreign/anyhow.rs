use std::error::Error;

use super::carried::{BoxError, Carried, Holder, transparent_holder};
use crate::error::AppError;
use crate::error::registry::Carrier;

impl Holder for anyhow::Error {
    fn carrier(&self) -> Carrier<'_> {
        Carrier::Anyhow(self)
    }

    fn as_error(&self) -> &(dyn Error + 'static) {
        self.as_ref()
    }

    fn boxed_root(&self) -> Option<&BoxError> {
        self.downcast_ref()
    }
}

transparent_holder!(anyhow::Error);

/// Keeps the meaning of the outermost problem among the contexts and the root; anything else is a
/// generic 500. The text of other contexts goes only to the log.
impl From<anyhow::Error> for AppError {
    #[track_caller]
    fn from(error: anyhow::Error) -> Self {
        Carried::new(error).into()
    }
}
