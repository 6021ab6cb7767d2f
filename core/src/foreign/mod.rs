//! Other crates' errors as `AppError`s, each behind its feature.

#[cfg(feature = "actix")]
mod actix;
#[cfg(feature = "anyhow")]
mod anyhow;
#[cfg(feature = "axum")]
mod axum;
mod carried;
mod converted;
#[cfg(feature = "async-graphql")]
pub(crate) mod erased;
#[cfg(feature = "eyre")]
mod eyre;
mod known;
#[cfg(any(feature = "sqlx", feature = "sqlx-0_8"))]
pub(crate) mod sqlx;
mod table;
#[cfg(feature = "tonic")]
mod tonic;
#[cfg(feature = "tower")]
pub(crate) mod tower;
#[doc(hidden)]
mod transparent;
pub(crate) mod unread;

pub(crate) use self::converted::stand_in;
pub use self::transparent::Transparent;

/// In the order of the search.
const TABLES: &[&[table::ForeignFinder]] = &[
    #[cfg(feature = "actix")]
    actix::FINDERS,
    #[cfg(feature = "axum")]
    axum::FINDERS,
    #[cfg(feature = "tonic")]
    tonic::FINDERS,
    known::FINDERS,
];
