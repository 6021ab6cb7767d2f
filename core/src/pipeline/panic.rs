use super::panic_hook;
use crate::error::{AppError, OneOff};
use crate::problem::Origin;

/// The generic 500 for a handler that panicked.
pub(crate) fn panicked(why: String) -> AppError {
    let origin = Origin { location: None, stack: panic_hook::stack_of(&why) };
    AppError::raised_at(origin, OneOff::panic(why))
}
