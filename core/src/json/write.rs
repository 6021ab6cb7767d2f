use std::fmt::{self, Display, Write};

use serde::Serialize;

use crate::guard;

/// Appends `text` as a JSON string.
pub(crate) fn write_str(json: &mut Vec<u8>, text: &str) {
    json.push(b'"');
    write_escaped(json, text);
    json.push(b'"');
}

/// Appends `opening`, which is `,"name":`, and `text` as a JSON string.
#[inline]
pub(crate) fn write_member(json: &mut Vec<u8>, opening: &str, text: &str) {
    json.extend_from_slice(opening.as_bytes());
    write_str(json, text);
}

/// Appends `value` as a JSON string, or nothing if its `Display` fails.
pub(crate) fn write_display(json: &mut Vec<u8>, value: impl Display) -> Result<(), String> {
    let start = json.len();
    json.push(b'"');
    let written = guard::attempt(|| write!(Escaping(json), "{value}"));
    match written {
        Ok(()) => json.push(b'"'),
        Err(_) => json.truncate(start),
    }
    written
}

/// Appends `value` and gives `true`. Appends nothing if it is `null` or fails to serialize.
pub(crate) fn write_unless_null<T: Serialize + ?Sized>(
    json: &mut Vec<u8>,
    value: &T,
) -> Result<bool, String> {
    let start = json.len();
    let is_written = guard::attempt(|| serde_json::to_writer(&mut *json, value))
        .map(|()| json[start..] != *b"null");
    if is_written != Ok(true) {
        json.truncate(start);
    }
    is_written
}

struct Escaping<'a>(&'a mut Vec<u8>);

impl Write for Escaping<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        write_escaped(self.0, text);
        Ok(())
    }
}

fn write_escaped(json: &mut Vec<u8>, text: &str) {
    // No early exit, so that the scan is vectorized: nearly all text needs no escape.
    let needs_escape = text
        .bytes()
        .fold(false, |found, byte| found | (byte < 0x20 || byte == b'"' || byte == b'\\'));
    if needs_escape {
        let quoted = serde_json::Value::from(text).to_string();
        json.extend_from_slice(&quoted.as_bytes()[1..quoted.len() - 1]);
    } else {
        json.extend_from_slice(text.as_bytes());
    }
}
