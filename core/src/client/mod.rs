//! Reading the failures that other servers send.

pub(crate) mod decode;
mod graphql;
#[cfg(feature = "client")]
mod headers;
#[cfg(any(feature = "reqwest", feature = "reqwest-0_12"))]
mod reqwest;
#[cfg(feature = "client")]
mod response;

pub use self::decode::{Decode, DecodeError};
#[cfg(any(feature = "reqwest", feature = "reqwest-0_12"))]
pub use self::reqwest::ResponseExt;
#[cfg(feature = "client")]
pub use self::response::error_for_response;
pub use crate::wire::RemoteError;
