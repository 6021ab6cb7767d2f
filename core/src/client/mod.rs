//! Reading the failures that other servers send.

#[cfg(feature = "reqwest")]
pub(crate) mod reqwest;

#[cfg(feature = "reqwest")]
pub use self::reqwest::ResponseExt;
pub use crate::wire::RemoteError;
