//! Errors of single fields.

mod camel_case;
mod errors;
mod field_error;
#[cfg(feature = "garde")]
mod garde;
#[cfg(any(feature = "garde", feature = "validator", feature = "validator-0_20"))]
mod intake;
mod path;
mod request_part;
mod size;
#[cfg(any(feature = "validator", feature = "validator-0_20"))]
mod validator;
pub(crate) mod wording;

pub use self::camel_case::camel_case;
pub use self::errors::ValidationErrors;
pub use self::field_error::FieldError;
#[cfg(feature = "garde")]
pub use self::garde::from_garde;
pub use self::path::{FieldPath, Segment};
pub use self::request_part::RequestPart;
