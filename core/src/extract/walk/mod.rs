//! Finds every mistake of an input that serde has refused, knowing nothing of the type.
//!
//! serde stops at the first mistake. So the input is indexed as a `document`, and the type reads
//! it again and again through our `reader`, which shows the document as edited so far and reports a
//! `fault` as data. For each fault, the `search` does this:
//!
//! | Step | Does |
//! |---|---|
//! | `narrow` | Sets aside what the fault does not need, so that further readings are cheap |
//! | `locate` | Finds whose fault it is, where serde buffered the value and lost its place |
//! | `message` | Words it, unless an edit of ours may have caused it |
//! | `stand_in` | Takes the value out, and makes one up where the type insists |
//!
//! All of it draws on one `budget`.
//!
//! A value that is read here is dropped. What a handler gets always comes from the plain parse.

mod budget;
mod document;
mod expectation;
mod fault;
mod locate;
mod message;
mod misfit;
mod narrow;
mod parameters;
mod reader;
mod report;
mod scan;
mod search;
mod stand_in;
mod text;
mod trial;
#[cfg(any(feature = "validator", feature = "validator-0_20", feature = "garde"))]
mod wire_names;

pub(super) use self::document::{Dialect, Document};
pub(super) use self::fault::Fault;
pub(super) use self::misfit::Misfit;
pub(super) use self::parameters::Parameters;
pub(super) use self::search::mistakes;
pub(super) use self::text::Text;
pub(super) use self::trial::Target;
#[cfg(any(feature = "validator", feature = "validator-0_20", feature = "garde"))]
pub(super) use self::wire_names::wire_names;
