//! Which names the application may give to fields of the event.

use super::log::NAMES;

const LENGTH_LIMIT: usize = 48;

/// Released programs may have these as their own fields, which then stand in place of ours.
const YIELDING: [&str; 3] = ["job", "outcome", "count"];

/// Why a pipeline is refused a field of this name.
pub(crate) fn why_not(name: &str) -> Option<String> {
    if NAMES.contains(&name) && !YIELDING.contains(&name) {
        return Some("the event has a field of that name".to_owned());
    }
    let rule = || format!("a name is 1 to {LENGTH_LIMIT} letters, digits or marks of `_.-`");
    (!is_legal(name)).then(rule)
}

/// One of our names, for a store that reads a dot as nesting. There, `error` cannot be both text
/// and the object that holds `error.type`.
pub(super) fn nestable(name: &'static str) -> &'static str {
    match name {
        "error" => "error.message",
        "exception" => "exception.value",
        _ => name,
    }
}

/// Whether such a store takes this name beside ours and the `others`.
pub(super) fn can_nest(name: &str, others: &[&'static str]) -> bool {
    let holds = |outer: &str, inner: &str| {
        inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let clashes = |known: &str| holds(known, name) || holds(name, known);
    let mut ours = NAMES.iter().filter(|ours| **ours != name).map(|ours| nestable(ours));
    !name.split('.').any(str::is_empty)
        && !ours.any(clashes)
        && !others.iter().copied().any(clashes)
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

const fn is_legal(name: &str) -> bool {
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
