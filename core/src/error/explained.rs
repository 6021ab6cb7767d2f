use std::error::Error;
use std::fmt::{self, Display};

use super::AppError;
use crate::problem::{Inner, Kind, Link, Problem};

/// A problem that was given to another error as its meaning.
pub(super) struct Explained {
    pub(super) problem: AppError,
    pub(super) source: Box<dyn Error + Send + Sync>,
    pub(super) source_type: &'static str,
}

impl Display for Explained {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&*self.problem, f)
    }
}

/// The source's own `Debug` might print a value that a validator rejected.
impl fmt::Debug for Explained {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.problem, f)
    }
}

impl Error for Explained {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.source)
    }
}

impl Problem for Explained {
    fn kind(&self) -> &'static Kind {
        self.problem.kind()
    }

    fn __forward<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        Some(self.problem.as_inner())
    }

    fn __wrapped<'a>(&self) -> Option<Link<'_, 'a>>
    where
        Self: 'a,
    {
        Some(Link::Typed(&*self.source, self.source_type))
    }

    fn __type_name(&self) -> &'static str {
        self.problem.__type_name()
    }
}
