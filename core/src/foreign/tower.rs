//! The error of an inner service.

use std::any::Any;

use tower::BoxError;

use crate::error::AppError;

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
