//! Errors of single fields.

mod errors;
mod field_error;
pub(crate) mod wording;

pub use self::errors::ValidationErrors;
pub use self::field_error::FieldError;
