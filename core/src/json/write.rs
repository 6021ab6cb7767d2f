use serde::Serialize;

use crate::guard;

/// Appends `text` as a JSON string.
#[inline]
pub(crate) fn write_str(json: &mut Vec<u8>, text: &str) {
    json.push(b'"');
    write_escaped(json, text);
    json.push(b'"');
}

/// Appends `opening`, which is `,"name":"`, and `text` as the rest of that string.
#[inline(always)]
pub(crate) fn write_member(json: &mut Vec<u8>, opening: &str, text: &str) {
    json.extend_from_slice(opening.as_bytes());
    write_escaped(json, text);
    json.push(b'"');
}

/// As [`write_member`], for text that is known to need no escape.
#[inline(always)]
pub(crate) fn write_plain_member(json: &mut Vec<u8>, opening: &str, text: &str) {
    json.extend_from_slice(opening.as_bytes());
    json.extend_from_slice(text.as_bytes());
    json.push(b'"');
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

#[inline(never)]
fn write_escaped(json: &mut Vec<u8>, text: &str) {
    if is_plain(text.as_bytes()) {
        json.extend_from_slice(text.as_bytes())
    } else {
        escape(json, text)
    }
}

#[cold]
fn escape(json: &mut Vec<u8>, text: &str) {
    let quoted = serde_json::Value::from(text).to_string();
    json.extend_from_slice(&quoted.as_bytes()[1..quoted.len() - 1]);
}

/// Whether no byte needs an escape, as in nearly all text. It looks at eight at a time.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 255;
    // Sets the high bit of some byte exactly if one is below the limit.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let is_plain_word = |bytes: &[u8; 8]| {
        let word = u64::from_ne_bytes(*bytes);
        (below(word, 0x20) | equal(word, b'"') | equal(word, b'\\')) & (ONES << 7) == 0
    };
    match text.last_chunk() {
        Some(last) => is_plain_word(last) && text.as_chunks().0.iter().all(is_plain_word),
        None => needs_no_escape(text),
    }
}

/// [`is_plain`] for constants, a byte at a time.
pub(crate) const fn needs_no_escape(mut text: &[u8]) -> bool {
    while let [byte, rest @ ..] = text {
        if matches!(byte, ..0x20 | b'"' | b'\\') {
            return false;
        }
        text = rest;
    }
    true
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_character_in_every_place_is_written_as_serde_json_writes_it() {
        for character in ('\0'..='\u{100}').chain(['ệ', '\u{2028}']) {
            for (before, after) in (0..18).flat_map(|before| (0..10).map(move |it| (before, it))) {
                let text = format!("{}{character}{}", "a".repeat(before), " ".repeat(after));
                let mut json = Vec::new();
                super::write_str(&mut json, &text);
                assert_eq!(json, serde_json::to_vec(&text).unwrap());
                assert_eq!(super::needs_no_escape(text.as_bytes()), json.len() == text.len() + 2);
            }
        }
    }
}
