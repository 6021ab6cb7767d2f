//! Tells the faults that no caller could avoid, which are the server's.

use std::fmt::{self, Display};

use super::document::{Dialect, Document, Id, Mark, ROOT, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason};

/// The type cannot be had from these parameters, whatever their values.
pub(crate) enum Misfit {
    /// A route has more or fewer parameters than the type.
    Count,
    /// It takes neither names with values nor a list of pairs.
    Whole,
    Member {
        name: String,
        wanted: &'static str,
        is_buffered: bool,
    },
}

impl Misfit {
    /// If `fault`, which is that of the value `id`, is one.
    pub(super) fn of(document: &Document<'_>, id: Id, fault: &Fault) -> Option<Self> {
        let Reason::Type(expected) = &fault.reason else { return None };
        if document.dialect == Dialect::Json || document.shape(id) != Shape::Text {
            return None;
        }
        let (text, is_sent) = (document.raw(id), document.is_sent(id));
        let is_buffered = document.has(id, Mark::Buffered);
        let wanted = match expected {
            // A stand-in shows this of a member that is missing.
            _ if !is_sent && document.parent(id) != Some(ROOT) => return None,
            Expectation::Struct | Expectation::Adjacent | Expectation::Map => "an object",
            Expectation::Sequence | Expectation::Tuple(_) if is_sent || is_buffered => "a list",
            _ if !is_sent => return None,
            Expectation::Null => "a unit",
            Expectation::Integer { .. } if is_buffered && text.parse::<i128>().is_ok() => {
                "a number"
            }
            Expectation::Number if is_buffered && text.parse::<f64>().is_ok() => "a number",
            Expectation::Boolean if is_buffered && text.parse::<bool>().is_ok() => "a boolean",
            _ => return None,
        };
        let name = document.ancestors(id).find_map(|id| document.key(id))?;
        Some(Self::Member { name: format!("{name:.100}"), wanted, is_buffered })
    }
}

/// Follows the name of the type.
impl Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count => f.write_str("does not fit the number of the route's parameters"),
            Self::Whole => f.write_str(
                "cannot be read from parameters: use a struct, a map or a list of pairs",
            ),
            Self::Member { name, wanted, is_buffered } => {
                let why = match is_buffered {
                    true => "under `flatten` or a tag, serde gives it only a string",
                    false => "a parameter is only text",
                };
                write!(f, "cannot be read from parameters: `{name}` needs {wanted}, and {why}")
            }
        }
    }
}
