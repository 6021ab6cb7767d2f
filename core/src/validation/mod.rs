//! Errors of single fields.

mod errors;
mod field_error;
#[cfg(feature = "garde")]
mod garde;
pub(crate) mod path;
#[cfg(feature = "validator")]
mod validator;
pub(crate) mod wording;

pub use self::errors::ValidationErrors;
pub use self::field_error::FieldError;
#[cfg(feature = "garde")]
pub use self::garde::from_garde;
pub use self::path::camel_case;
