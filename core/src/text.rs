//! Reading users' bytes as text, and writing users' text into a page.

use std::fmt::{self, Display};

/// Bytes that are not UTF-8.
#[derive(Debug)]
pub(crate) enum NotUtf8 {
    /// Another encoding, known by its byte-order mark or its zero bytes.
    Encoded(&'static str),
    Broken {
        line: usize,
    },
}

/// The text, without its UTF-8 byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<&str, NotUtf8> {
    let other = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => "UTF-32LE",
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => "UTF-32BE",
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => "UTF-16LE",
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => "UTF-16BE",
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            let broken_at = |offset| NotUtf8::Broken { line: line_at(bytes, offset) };
            return str::from_utf8(bytes).map_err(|error| broken_at(error.valid_up_to()));
        }
    };
    Err(NotUtf8::Encoded(other))
}

/// Counts from 1.
pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|byte| **byte == b'\n').count()
}

/// Follows "it is".
impl Display for NotUtf8 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Encoded(name) => write!(f, "{name}, not UTF-8"),
            Self::Broken { line } => {
                write!(f, "not UTF-8 at line {line}; it may be Latin-1 or Windows-1252")
            }
        }
    }
}

/// Safe between tags and in a quoted attribute.
pub(crate) fn escape_html(text: &str) -> String {
    const ESCAPES: [(char, &str); 5] =
        [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    ESCAPES.into_iter().fold(text.to_owned(), |text, (mark, escape)| text.replace(mark, escape))
}
