//! Makes the application's own error again from what another server sent of it.

mod base_types;
mod code;
mod error;
mod sent;
mod source;

use std::sync::Arc;

pub use self::code::Decodable;
pub use self::error::DecodeError;
pub(crate) use self::sent::Sent;
pub use self::source::Source;
use crate::problem::Kind;
use crate::wire::RemoteError;

/// An error type that [`RemoteError::decode`] can make.
///
/// `#[problem(decode)]` implements it, and the base types have it. It cannot be written by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be decoded",
    note = "if the type is yours, add `#[problem(decode)]` below its `#[derive(Problem)]`"
)]
pub trait Decode: Sized {
    #[doc(hidden)]
    const __DECODABLE: &'static [Decodable];

    /// `None` if the kind is not one of this type's.
    #[doc(hidden)]
    fn __decode(kind: &Kind, source: &Source<'_>) -> Result<Option<Self>, DecodeError>;
}

macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Decode> Decode for $pointer<T> {
            const __DECODABLE: &'static [Decodable] = T::__DECODABLE;

            fn __decode(kind: &Kind, source: &Source<'_>) -> Result<Option<Self>, DecodeError> {
                Ok(T::__decode(kind, source)?.map(Self::new))
            }
        }
    )*};
}

pointers!(Box, Arc);

impl RemoteError {
    /// The error that the other server raised, as the type that both sides share.
    ///
    /// ```
    /// use thisproblem::client::RemoteError;
    /// use thisproblem::{Problem, ProblemDetails};
    ///
    /// #[derive(Debug, PartialEq, thiserror::Error, Problem)]
    /// #[problem(prefix = "Order", decode)]
    /// enum OrderError {
    ///     #[error("Only {left} are left.")]
    ///     #[problem(status = 409)]
    ///     OutOfStock { #[problem(extension)] left: u32 },
    /// }
    ///
    /// let body = r#"{"status":409,"errorCode":"ORDER_OUT_OF_STOCK","left":2}"#;
    /// let remote = RemoteError::from(serde_json::from_str::<ProblemDetails>(body)?);
    /// assert_eq!(remote.decode(), Ok(OrderError::OutOfStock { left: 2 }));
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no variant of `E` has the code, as for a private failure or one that a newer server
    /// added, or if a [member](DecodeError::member) is missing or does not fit its field.
    pub fn decode<E: Decode>(&self) -> Result<E, DecodeError> {
        let source = Source::of(self)?;
        let kind = code::kind_sent(E::__DECODABLE, source.code(), source.message_key());
        let decoded = kind.map_or(Ok(None), |kind| E::__decode(kind, &source))?;
        decoded.ok_or_else(|| DecodeError::unknown_code(source.code()))
    }
}
