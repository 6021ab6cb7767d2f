//! Reading the failures that other servers send.

#[cfg(feature = "reqwest")]
mod reqwest;

#[cfg(feature = "reqwest")]
pub use self::reqwest::ResponseExt;
pub use crate::wire::RemoteError;
