use std::ops::Range;

/// Where each member of a sound JSON object is: its name with the quotes, and its value.
pub(crate) fn member_spans(object: &str) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let json = object.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + json.get(at..)?.iter().position(|byte| *byte == b'"')?;
        let name = start..end_of_string(json, start)?;
        let value = name.end + json[name.end..].iter().position(|byte| *byte == b':')? + 1;
        let mut depth = 0_usize;
        at = value;
        loop {
            match json.get(at)? {
                b'"' => at = end_of_string(json, at)? - 1,
                b',' | b'}' if depth == 0 => return Some((name, value..at)),
                b'{' | b'[' => depth += 1,
                b'}' | b']' => depth = depth.checked_sub(1)?,
                _ => {}
            }
            at += 1;
        }
    })
}

fn end_of_string(json: &[u8], opening: usize) -> Option<usize> {
    let mut at = opening + 1;
    loop {
        at += json.get(at..)?.iter().position(|byte| matches!(byte, b'"' | b'\\'))?;
        if json[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}
