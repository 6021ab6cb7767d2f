//! A value of any type, which means what `?` would make of it, or else is a generic 500.

use std::error::Error;

use super::carried::{self, BoxError, Carried, Holder};
use crate::error::registry::{self, Carrier};
use crate::error::{AppError, Erased};
use crate::wire::ProblemDetails;

pub(crate) fn convert(erased: Erased) -> AppError {
    let own = erased.downcast::<AppError>().cloned();
    own.or_else(|| Some(erased.downcast::<ProblemDetails>()?.clone().into()))
        .unwrap_or_else(|| AppError::unlocated(Carried::new(erased)))
}

/// The value, if it is a holder itself.
fn holder_in(erased: &Erased) -> Option<&dyn Holder> {
    let found = erased.downcast::<BoxError>().map(|it| it as _);
    #[cfg(feature = "anyhow")]
    let found = found.or_else(|| Some(erased.downcast::<anyhow::Error>()? as _));
    #[cfg(feature = "eyre")]
    let found = found.or_else(|| Some(erased.downcast::<eyre::Report>()? as _));
    found
}

impl Holder for Erased {
    fn carrier(&self) -> Carrier<'_> {
        holder_in(self).map_or(Carrier::Erased(self), Holder::carrier)
    }

    /// The value itself where its type is known, since only that leads to its sources.
    fn as_error(&self) -> &(dyn Error + 'static) {
        let carrier = Carrier::Erased(self);
        let mut finders = registry::finders().chain(carried::OF_THE_WIRE);
        (holder_in(self).map(Holder::as_error))
            .or_else(|| Some(finders.find_map(|find| find(carrier))?.inner.problem as _))
            .or_else(|| Some(carried::search(carrier)? as _))
            .unwrap_or(self)
    }

    fn type_name(&self) -> &'static str {
        holder_in(self).map_or("dyn core::any::Any", Holder::type_name)
    }

    fn boxed_root(&self) -> Option<&BoxError> {
        holder_in(self)?.boxed_root()
    }
}
