use std::error::Error;
use std::fmt::{self, Display};

use crate::log_text::clean;
use crate::problem::{Kind, Problem, base_kinds};

/// The most bytes of a text that may quote the other server.
const QUOTE_ROOM: usize = 512;

/// Why a [`RemoteError`](crate::client::RemoteError) is not of the type that was asked for.
///
/// `?` passes it on as a private 502.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    member: Option<&'static str>,
    message: String,
}

impl DecodeError {
    /// The name of the member or header that is missing or does not fit its field. It is `None` if
    /// the failure has no code, or one that the type does not know.
    pub fn member(&self) -> Option<&str> {
        self.member
    }

    pub(super) fn no_code(why: &str) -> Self {
        Self::new(None, &format!("the failure has no code to decode: {why}"))
    }

    pub(super) fn unknown_code(code: &str) -> Self {
        Self::new(None, &format!("no variant that can be decoded has the code `{code}`"))
    }

    pub(super) fn of_member(member: &'static str, code: &str, why: impl Display) -> Self {
        Self::new(Some(member), &format!("`{member}` of `{code}` {why}"))
    }

    fn new(member: Option<&'static str>, message: &str) -> Self {
        Self { member, message: clean(message, QUOTE_ROOM).into_owned() }
    }
}

impl Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for DecodeError {}

impl Problem for DecodeError {
    fn kind(&self) -> &'static Kind {
        &base_kinds::BAD_GATEWAY
    }
}
