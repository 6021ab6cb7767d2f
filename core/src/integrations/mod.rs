//! Other crates' types and traits, each behind its feature.

#[cfg(feature = "anyhow")]
mod anyhow;
mod carried;
#[cfg(feature = "eyre")]
mod eyre;
pub mod impls;
