//! Reading the failures that other servers send.

#[cfg(feature = "client")]
mod headers;
#[cfg(feature = "reqwest")]
mod reqwest;
#[cfg(feature = "client")]
mod response;

#[cfg(feature = "reqwest")]
pub use self::reqwest::ResponseExt;
#[cfg(feature = "client")]
pub use self::response::error_for_response;
pub use crate::wire::RemoteError;
