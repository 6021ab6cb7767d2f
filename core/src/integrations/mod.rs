//! Other crates' types and traits, each behind its feature.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "anyhow")]
mod anyhow;
#[cfg(feature = "axum")]
mod axum;
mod carried;
#[cfg(any(feature = "axum", feature = "actix"))]
pub mod extract;
#[cfg(feature = "eyre")]
mod eyre;
#[cfg(feature = "fluent")]
pub(crate) mod fluent;
mod foreign;
#[cfg(feature = "garde")]
pub(crate) mod garde;
#[doc(hidden)]
pub mod impls;
#[cfg(feature = "reqwest")]
pub(crate) mod reqwest;
#[cfg(feature = "sqlx")]
pub(crate) mod sqlx;
#[cfg(feature = "tokio")]
mod tokio;
#[cfg(feature = "tower")]
pub mod tower;
#[cfg(feature = "utoipa")]
pub mod utoipa;
#[cfg(feature = "validator")]
mod validator;
