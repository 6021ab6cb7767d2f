//! The problems that `?` makes of foreign errors.

use std::error::Error;
use std::fmt::{self, Display};

use crate::base::Validation;
use crate::error::{AppError, OneOff};
use crate::guard;
use crate::problem::{About, Foreign, Kind, Problem, Speaker};

/// A report is left behind, since it holds the values that it rejected.
#[track_caller]
pub(super) fn convert(error: impl Foreign + Error + Send + Sync + 'static) -> AppError {
    match error.errors() {
        Some(errors) => Validation::new(errors).into(),
        None => Converted(error).into(),
    }
}

/// What `?` would make of an error that is only lent.
pub(crate) fn stand_in(error: &dyn Foreign) -> AppError {
    match error.errors() {
        Some(errors) => AppError::unlocated(Validation::new(errors)),
        None => {
            let (meaning, explanation) = (error.meaning(), error.public_explanation());
            AppError::unlocated(OneOff::standing_in(error.type_name(), meaning, explanation, None))
        }
    }
}

pub(super) struct Converted<E>(pub(super) E);

impl<E: Display> Display for Converted<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<E: Foreign + Display> fmt::Debug for Converted<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.type_name(), guard::text(self))
    }
}

impl<E: Foreign + Error + 'static> Error for Converted<E> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.0)
    }
}

impl<E: Foreign + Error + 'static> Problem for Converted<E> {
    fn kind(&self) -> &'static Kind {
        self.0.meaning().kind
    }

    fn __speaker<'a>(&self) -> Speaker<'_, 'a> {
        Speaker::Foreign(&self.0)
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        About { is_echo: true, ..About::named(self.0.type_name()) }
    }
}
