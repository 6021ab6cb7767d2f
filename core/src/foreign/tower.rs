//! The errors of tower's own layers and of inner services.

use std::any::Any;

use tower::BoxError;
use tower::load_shed::error::Overloaded;
use tower::timeout::error::Elapsed;

use crate::error::AppError;
use crate::foreign::server_errors;
use crate::problem::base_kinds::{GATEWAY_TIMEOUT, UNAVAILABLE};

server_errors! {
    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    Elapsed => |_| &GATEWAY_TIMEOUT;
    /// A 503.
    Overloaded => |_| &UNAVAILABLE;
}

pub(crate) fn convert<E: Into<BoxError> + 'static>(error: E) -> AppError {
    let mut slot = Some(error);
    // Once boxed, these can no longer be asked what they hold.
    let reports: &[fn(&mut dyn Any) -> Option<AppError>] = &[
        #[cfg(feature = "anyhow")]
        |slot| Some(slot.downcast_mut::<Option<anyhow::Error>>()?.take()?.into()),
        #[cfg(feature = "eyre")]
        |slot| Some(slot.downcast_mut::<Option<eyre::Report>>()?.take()?.into()),
    ];
    (reports.iter().find_map(|take| take(&mut slot)))
        .or_else(|| slot.map(|error| AppError::from(error.into())))
        .unwrap_or_else(|| crate::base::Internal::default().into())
}
