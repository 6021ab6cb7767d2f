//! Reading users' bytes as text, cutting it, and writing it into a page.

mod marks;

use std::borrow::Cow;
use std::fmt::{self, Display};

pub(crate) use self::marks::Marks;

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

/// As many whole characters as fit in `limit` bytes.
pub(crate) fn start(text: &str, limit: usize) -> &str {
    (0..=limit.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}

/// The [`start`], and `…` if there was more.
pub(crate) fn cut(text: &str, limit: usize) -> Cow<'_, str> {
    if text.len() <= limit { text.into() } else { [start(text, limit), "…"].concat().into() }
}

/// A `Content-Type` in lower case and without its parameters, such as `text/plain`.
pub(crate) fn media_type(content_type: impl AsRef<[u8]>) -> String {
    let essence = content_type.as_ref().split(|byte| *byte == b';').next().unwrap_or_default();
    String::from_utf8_lossy(essence.trim_ascii()).to_ascii_lowercase()
}

pub(crate) const ID_LIMIT: usize = 128;

/// An id goes into a header, a body and a log line, and may come from anyone.
pub(crate) fn is_sane_id(id: &str) -> bool {
    (1..=ID_LIMIT).contains(&id.len())
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:+/=|@;".contains(&byte))
}

/// Safe between tags and in a quoted attribute.
pub(crate) fn escape_html(text: &str) -> String {
    const ESCAPES: [(char, &str); 5] =
        [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    ESCAPES.into_iter().fold(text.to_owned(), |text, (mark, escape)| text.replace(mark, escape))
}

#[cfg(test)]
mod tests {
    use super::{cut, media_type};

    #[test]
    fn text_is_cut_between_characters_and_only_if_it_is_too_long() {
        assert_eq!([0, 1, 3, 4, 5].map(|limit| cut("aệb", limit)), ["…", "a…", "a…", "aệ…", "aệb"]);
    }

    #[test]
    fn a_media_type_has_no_case_no_spaces_and_no_parameters() {
        assert_eq!(media_type(" Text/HTML ; charset=UTF-8"), "text/html");
        assert_eq!(media_type(b"text/plain;x=\xff"), "text/plain");
        assert_eq!(media_type(""), "");
    }
}
