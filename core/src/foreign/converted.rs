//! The problems that `?` makes of foreign errors.

use std::error::Error;
use std::fmt::{self, Display};

use crate::base::Validation;
use crate::error::AppError;
use crate::guard;
use crate::problem::{Foreign, Kind, Meaning, Problem};

/// A report is left behind, since it holds the values that it rejected.
#[track_caller]
pub(super) fn convert(error: impl Foreign + Error + Send + Sync + 'static) -> AppError {
    match error.errors() {
        Some(errors) => Validation::new(errors).into(),
        None => Converted(error).into(),
    }
}

/// What `?` would make of an error that is only lent.
pub(super) fn stand_in(error: &dyn Foreign) -> AppError {
    match error.errors() {
        Some(errors) => AppError::unlocated(Validation::new(errors)),
        None => AppError::unlocated(StandIn {
            meaning: error.meaning(),
            explanation: error.public_explanation(),
            type_name: error.type_name(),
            text: None,
        }),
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

    fn __foreign(&self) -> Option<&dyn Foreign> {
        Some(&self.0)
    }

    fn __is_echo(&self) -> bool {
        true
    }

    fn __type_name(&self) -> &'static str {
        self.0.type_name()
    }
}

/// What is noted of an error that cannot be kept.
#[derive(Debug)]
pub(super) struct StandIn {
    pub(super) meaning: Meaning,
    pub(super) explanation: Option<String>,
    pub(super) type_name: &'static str,
    /// For the log, unless the error itself is in the chain.
    pub(super) text: Option<String>,
}

impl Foreign for StandIn {
    fn meaning(&self) -> Meaning {
        self.meaning
    }

    fn explanation(&self) -> Option<String> {
        self.explanation.clone()
    }
}

impl Display for StandIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.as_deref().unwrap_or(self.meaning.message))
    }
}

impl Error for StandIn {}

impl Problem for StandIn {
    fn kind(&self) -> &'static Kind {
        self.meaning.kind
    }

    fn __foreign(&self) -> Option<&dyn Foreign> {
        Some(self)
    }

    fn __is_echo(&self) -> bool {
        self.text.is_none()
    }

    fn __type_name(&self) -> &'static str {
        self.type_name
    }
}
