use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

/// The part of a request that a field is in. It displays and serializes in small letters: `query`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RequestPart {
    /// A JSON body.
    Body,
    /// The query string.
    Query,
    /// The parameters of the route.
    Path,
    /// A URL-encoded body.
    Form,
}

impl Display for RequestPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Body => "body",
            Self::Query => "query",
            Self::Path => "path",
            Self::Form => "form",
        })
    }
}

impl Serialize for RequestPart {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
