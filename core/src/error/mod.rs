//! `AppError`, and the ways to make and inspect one.

mod app_error;
mod causes;
pub(crate) mod chain;
#[cfg(feature = "async-graphql")]
mod erased;
mod exception;
mod helpers;
pub(crate) mod log;
mod log_fields;
pub(crate) mod log_names;
mod log_value;
mod mapping;
mod naming;
mod note;
mod one_off;
pub(crate) mod origin;
mod overlay;
pub(crate) mod own_fields;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
pub(crate) mod registry;
mod story;

pub use self::app_error::AppError;
#[cfg(feature = "async-graphql")]
pub(crate) use self::erased::Erased;
pub use self::helpers::{OptionExt, ResultExt};
pub use self::mapping::Mapping;
pub(crate) use self::one_off::OneOff;
pub(crate) use self::overlay::Overlay;
pub(crate) use self::story::Story;
