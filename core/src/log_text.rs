//! Text as the log gets it: on one line, with no secret in a URL, and of bounded size.

use std::borrow::Cow;

use crate::redact::{may_hold_url, without_url_secrets};
use crate::text::Marks;

/// The most that one line of a list takes of its room.
const LINE_ROOM: usize = 2048;
/// For the words that say what was left out.
const NOTE_ROOM: usize = 48;

/// The text in `room` bytes, even after a subscriber has escaped it.
pub(crate) fn clean(text: &str, room: usize) -> Cow<'_, str> {
    match is_clean(text, room) {
        true => text.into(),
        false => one_line(&cut(text, room)).into_owned().into(),
    }
}

/// The first lines and the last, which is the root of a chain, in `room` bytes. Their `Debug` puts
/// them on one line.
pub(crate) fn clean_lines<'a>(lines: &[&'a str], room: usize) -> Vec<Cow<'a, str>> {
    let Some((last, others)) = lines.split_last() else { return Vec::new() };
    let last = cut(last, if others.is_empty() { room } else { LINE_ROOM.min(room / 2) });
    let size = |line: &str| line.chars().map(escaped_size).sum::<usize>() + r#"\"\", "#.len();
    let mut room = room.saturating_sub(size(&last) + NOTE_ROOM);
    let fitting = others.iter().map(|line| cut(line, LINE_ROOM)).map_while(|line| {
        room = room.checked_sub(size(&line))?;
        Some(line)
    });
    let mut kept: Vec<_> = fitting.collect();
    if kept.len() < others.len() {
        kept.push(format!("<{} lines left out>", others.len() - kept.len()).into());
    }
    kept.push(last);
    kept
}

fn cut(text: &str, room: usize) -> Cow<'_, str> {
    if is_clean(text, room) {
        return text.into();
    }
    // Secrets go first: half of one could no longer be told.
    let text = without_url_secrets(text);
    let mut size = NOTE_ROOM;
    let end = text.find(|c| {
        size += escaped_size(c);
        size > room
    });
    match end {
        Some(end) => format!("{}…<{} bytes left out>", &text[..end], text.len() - end).into(),
        None => text,
    }
}

/// Nearly all text is: it is printable ASCII with no URL, and fits even if it is all quotes.
fn is_clean(text: &str, room: usize) -> bool {
    NOTE_ROOM + text.len() * escaped_size('"') <= room && {
        let marks = Marks::of(text);
        !(marks.has(Marks::CONTROL) || marks.has(Marks::NOT_ASCII) || may_hold_url(text, marks))
    }
}

/// We escape a character, and a subscriber that writes JSON or quotes text may do so again.
fn escaped_size(c: char) -> usize {
    match c {
        '"' | '\'' | '\\' => 4,
        ' '..='~' => 1,
        _ if c.escape_debug().len() == 1 => c.len_utf8(),
        _ => c.escape_debug().len() + 2,
    }
}

/// Escapes whatever could start a new log line or steer a terminal, whichever subscriber writes it.
pub(crate) fn one_line(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

#[cfg(test)]
mod tests {
    use super::{clean, escaped_size};

    #[test]
    fn no_printable_character_grows_more_than_a_quote() {
        for c in ' '..='~' {
            let escaped = c.escape_debug().len();
            assert_eq!(escaped_size(c), if escaped == 1 { 1 } else { escaped + 2 });
            assert!(escaped_size(c) <= escaped_size('"'));
        }
    }

    #[test]
    fn short_text_is_cleaned_whichever_way_its_url_opens() {
        let texts = [
            "x://me:secret@a.example",
            "no route for url (a.example?secret)",
            r#"Error [ url: "a.example?secret" ]"#,
            r#"Error [ url: \"a.example?secret\" ]"#,
            r#"Url { query: Some("secret") }"#,
        ];
        for text in texts {
            assert!(!clean(text, 1024).contains("secret"), "{text}");
        }
        assert_eq!(clean("a\u{7f}\u{2028}\n", 1024), r"a\u{7f}\u{2028}\n");
    }
}
