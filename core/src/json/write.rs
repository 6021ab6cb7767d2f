use serde::Serialize;

use crate::guard;

/// Appends `text` as a JSON string.
pub(crate) fn write_str(json: &mut Vec<u8>, text: &str) {
    // Neither a string nor a vector can make this fail.
    let _ = serde_json::to_writer(json, text);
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
