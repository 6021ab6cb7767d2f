//! Errors of single fields.

mod errors;
mod field_error;
pub(crate) mod path;
pub(crate) mod wording;

pub use self::errors::ValidationErrors;
pub use self::field_error::FieldError;
pub use self::path::camel_case;
#[cfg(feature = "garde")]
pub use crate::integrations::garde::from_garde;
