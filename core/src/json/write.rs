use serde::Serialize;

use crate::guard;
use crate::text::Marks;

/// Appends `text` as a JSON string.
pub(crate) fn write_str(json: &mut Vec<u8>, text: &str) {
    let marks = Marks::of(text);
    if marks.has(Marks::CONTROL) || marks.has(Marks::QUOTE) {
        // Neither a string nor a vector can make this fail.
        _ = serde_json::to_writer(json, text);
    } else {
        json.push(b'"');
        json.extend_from_slice(text.as_bytes());
        json.push(b'"');
    }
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

#[cfg(test)]
mod tests {
    #[test]
    fn every_character_is_written_as_serde_json_writes_it() {
        for character in ('\0'..='\u{100}').chain(['ệ', '\u{2028}']) {
            let (text, mut json) = (format!("a{character}b"), Vec::new());
            super::write_str(&mut json, &text);
            assert_eq!(json, serde_json::to_vec(&text).unwrap());
        }
    }
}
