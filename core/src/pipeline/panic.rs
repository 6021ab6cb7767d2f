use std::fmt;

use crate::error::AppError;
use crate::problem::{Kind, Problem, base_kinds};

/// The generic 500 for a handler that panicked.
pub(crate) fn panicked(why: String) -> AppError {
    AppError::unlocated(Panic(why))
}

#[derive(Debug)]
struct Panic(String);

impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Panic {}

impl Problem for Panic {
    fn kind(&self) -> &'static Kind {
        &base_kinds::INTERNAL
    }

    fn __type_name(&self) -> &'static str {
        "panic"
    }
}
