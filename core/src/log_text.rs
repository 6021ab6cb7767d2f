//! Text as the log gets it: on one line, with no secret in a URL, and of bounded size.

use std::borrow::Cow;

use crate::redact::{changed_by, without_url_secrets};

/// The most that one line of a list takes of its room.
const LINE_ROOM: usize = 2048;
/// For the words that say what was left out.
const NOTE_ROOM: usize = 48;

/// The text in `room` bytes, even after a subscriber has escaped it.
pub(crate) fn clean(text: &str, room: usize) -> Cow<'_, str> {
    match cut(text, room) {
        Cow::Borrowed(text) => one_line(text),
        Cow::Owned(text) => changed_by(one_line, text).into(),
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
    // Secrets go first: half of one could no longer be told.
    let text = without_url_secrets(text);
    // Of printable characters, a quote grows the most.
    if is_printable_ascii(&text) && NOTE_ROOM + text.len() * escaped_size('"') <= room {
        return text;
    }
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

/// Nearly all text is. With no early end, the compiler looks at many bytes at a time.
fn is_printable_ascii(text: &str) -> bool {
    text.bytes().fold(true, |is, byte| is & matches!(byte, b' '..=b'~'))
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
    if is_printable_ascii(text) || !text.contains(is_unsafe) {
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
