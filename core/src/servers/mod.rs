//! Puts errors and the pipeline into each server, behind its feature.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "axum")]
mod axum;
#[cfg(feature = "async-graphql")]
mod graphql;
#[cfg(feature = "tower")]
pub mod tower;
