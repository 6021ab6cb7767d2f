//! `AppError`, and the ways to make and inspect one.

mod annotated;
mod app_error;
mod caused;
pub(crate) mod causes;
pub(crate) mod chain;
#[cfg(feature = "async-graphql")]
mod erased;
mod exception;
mod explained;
mod helpers;
pub(crate) mod log;
mod mapping;
mod naming;
mod one_off;
pub(crate) mod origin;
pub(crate) mod own_fields;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
pub(crate) mod registry;

pub use self::app_error::AppError;
pub(crate) use self::caused::Caused;
#[cfg(feature = "async-graphql")]
pub(crate) use self::erased::Erased;
pub use self::helpers::{OptionExt, ResultExt};
pub use self::mapping::Mapping;
pub(crate) use self::one_off::OneOff;
