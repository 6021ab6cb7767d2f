//! Indexes JSON. A `serde_json::Value` would cost several parses, and lose repeated members,
//! their order and the digits of large numbers.

use super::document::{Dialect, Document, Id, Node, ROOT, Shape};

/// Offsets have 32 bits, and the nodes that we make up need some too.
pub(super) const LONGEST: usize = 1 << 30;

impl<'a> Document<'a> {
    /// The text must be well-formed. Gives `None` if it is too long.
    pub(crate) fn of_json(text: &'a str) -> Option<Self> {
        let bytes = Some(text.as_bytes()).filter(|bytes| bytes.len() < LONGEST)?;
        // A vector that grows by itself takes up to three times the room.
        let mut nodes: Vec<Node> = Vec::with_capacity(most_nodes(bytes));
        let mut escaped_keys = Vec::new();
        let (mut at, mut open, mut place) = (0, ROOT, 0);
        while let Some(byte) = bytes.get(at) {
            let (start, id) = (at, nodes.len() as Id);
            at += 1;
            let shape = match byte {
                b'{' => Shape::Object,
                b'[' => Shape::List,
                b'"' => {
                    let (length, shape) = rest_of_string(text.get(at..)?)?;
                    at += length;
                    shape
                }
                b'n' | b't' | b'f' => {
                    at += if *byte == b'f' { 4 } else { 3 };
                    if *byte == b'n' { Shape::Null } else { Shape::Boolean }
                }
                b'-' | b'0'..=b'9' => {
                    while let Some(b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-') = bytes.get(at) {
                        at += 1;
                    }
                    Shape::Number
                }
                b'}' | b']' => {
                    let closed = nodes.get_mut(open as usize)?;
                    (closed.after, closed.bytes.end) = (id, at as u32);
                    (open, place) = (closed.parent, closed.place);
                    continue;
                }
                b':' if nodes.last()?.shape == Shape::EscapedString => {
                    escaped_keys.push(id - 1);
                    continue;
                }
                _ => {
                    place += u32::from(*byte == b',');
                    continue;
                }
            };
            nodes.push(Node::new(id, shape, start as u32..at as u32, open, place));
            if matches!(shape, Shape::Object | Shape::List) {
                (open, place) = (id, 0);
            }
        }
        let mut document =
            (!nodes.is_empty()).then(|| Self::new(Dialect::Json, text.into(), nodes))?;
        escaped_keys.into_iter().for_each(|key| document.decode_key(key));
        Some(document)
    }
}

fn most_nodes(json: &[u8]) -> usize {
    // Counted in bytes and with no branch, the compiler takes many at a time.
    let is_mark = |byte: &u8| u8::from((*byte == b',') | (*byte == b':') | (*byte | 0x20 == b'{'));
    let in_chunk = |chunk: &[u8]| chunk.iter().map(is_mark).fold(0, u8::wrapping_add);
    1 + json.chunks(128).map(in_chunk).map(usize::from).sum::<usize>().min(json.len() / 2)
}

/// The length up to and with the closing quote.
fn rest_of_string(text: &str) -> Option<(usize, Shape)> {
    /// Up to here a loop is faster than a search, which pays off for long strings.
    const SHORT: usize = 24;
    let bytes = text.as_bytes();
    let first_mark = bytes.iter().take(SHORT).position(|byte| matches!(byte, b'"' | b'\\'));
    let mut at = first_mark.or_else(|| {
        let quote = text.find('"')?;
        Some(text[..quote].find('\\').unwrap_or(quote))
    })?;
    let shape = if bytes[at] == b'"' { Shape::String } else { Shape::EscapedString };
    loop {
        match bytes.get(at)? {
            b'"' => return Some((at + 1, shape)),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
