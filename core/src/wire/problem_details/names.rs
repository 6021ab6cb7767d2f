//! Names, as other stacks spell them.

use crate::json::{Json, Members};

impl Members {
    /// The member of that name, or else one that [`is_named`] so.
    pub(crate) fn loosely(&self, name: &str) -> Option<&Json> {
        let alike = || self.iter().find_map(|(known, it)| is_named(known, name).then_some(it));
        self.get(name).or_else(alike)
    }
}

impl Json {
    pub(crate) fn as_object(&self) -> Option<&Members> {
        match self {
            Self::Object(members) => Some(members),
            _ => None,
        }
    }
}

/// `error_code` and `ErrorCode` are both `errorCode`.
pub(super) fn is_named(name: &str, known: &str) -> bool {
    let letters = name.bytes().filter(|it| !matches!(it, b'_' | b'-'));
    letters.map(|it| it.to_ascii_lowercase()).eq(known.bytes().map(|it| it.to_ascii_lowercase()))
}
