//! Other crates' errors as `AppError`s, each behind its feature.

#[cfg(feature = "anyhow")]
mod anyhow;
mod carried;
#[cfg(feature = "eyre")]
mod eyre;
mod known;
#[cfg(feature = "sqlx")]
pub(crate) mod sqlx;
#[cfg(feature = "tower")]
pub(crate) mod tower;
