use std::fmt;

use super::panic_hook;
use crate::error::AppError;
use crate::problem::{Kind, Origin, Problem, base_kinds};

/// The generic 500 for a handler that panicked.
pub(crate) fn panicked(why: String) -> AppError {
    AppError::raised_at(Origin { location: None, stack: panic_hook::stack_of(&why) }, Panic(why))
}

#[derive(Debug)]
pub(super) struct Panic(String);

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
