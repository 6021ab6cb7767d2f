//! JSON that keeps its order, and writing JSON straight into a buffer.

mod null;
mod spans;
mod tree;
mod unique;
mod write;

pub(crate) use self::null::is_null;
pub(crate) use self::spans::member_spans;
pub(crate) use self::tree::{Json, Members};
pub(crate) use self::unique::UniqueNames;
pub(crate) use self::write::{write_str, write_unless_null};
