//! Which names the application may give to fields of the event.

use super::log::NAMES;

pub(crate) const LENGTH_LIMIT: usize = 48;

/// Released programs may have these as their own fields, which then stand in place of ours.
const YIELDING: [&str; 3] = ["job", "outcome", "count"];

/// Whether a pipeline is refused a field of this name.
pub(crate) fn is_reserved(name: &str) -> bool {
    NAMES.contains(&name) && !YIELDING.contains(&name)
}

/// Whether an error may have a field of this name. The derive asks at compile time.
pub const fn is_free(name: &str) -> bool {
    let mut rest = NAMES;
    while let [taken, others @ ..] = rest {
        if is_same(taken.as_bytes(), name.as_bytes()) {
            return false;
        }
        rest = others;
    }
    is_legal(name)
}

pub(crate) const fn is_legal(name: &str) -> bool {
    let mut rest = name.as_bytes();
    while let [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' | b'-', others @ ..] = rest {
        rest = others;
    }
    rest.is_empty() && !name.is_empty() && name.len() <= LENGTH_LIMIT
}

const fn is_same(one: &[u8], other: &[u8]) -> bool {
    match (one, other) {
        ([a, one @ ..], [b, other @ ..]) => *a == *b && is_same(one, other),
        _ => one.is_empty() && other.is_empty(),
    }
}
