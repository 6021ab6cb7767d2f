use std::any::type_name;
use std::error::Error;
use std::fmt::{self, Display};

use crate::guard;
use crate::problem::{Kind, Problem, base_kinds};

/// Any error as the generic 500.
pub(crate) struct Caused {
    type_name: &'static str,
    source: Box<dyn Error + Send + Sync>,
}

impl Caused {
    pub(crate) fn internal<E: Into<Box<dyn Error + Send + Sync>>>(source: E) -> Self {
        Self { type_name: type_name::<E>(), source: source.into() }
    }
}

impl Display for Caused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.source, f)
    }
}

impl fmt::Debug for Caused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.type_name, guard::text(self))
    }
}

impl Error for Caused {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.source)
    }
}

impl Problem for Caused {
    fn kind(&self) -> &'static Kind {
        &base_kinds::INTERNAL
    }

    fn __is_echo(&self) -> bool {
        true
    }

    fn __type_name(&self) -> &'static str {
        self.type_name
    }
}
