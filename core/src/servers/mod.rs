//! Puts errors and the pipeline into each server, behind its feature.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "axum")]
mod axum;
#[cfg(feature = "async-graphql")]
mod graphql;
#[cfg(any(feature = "axum", feature = "actix"))]
mod response_check;
#[cfg(feature = "tower")]
pub mod tower;
