use std::borrow::Cow;
use std::error::Error;

use tracing::field::{self, DebugValue, DisplayValue, Value};

use super::exception::Exception;
use crate::log_text::{clean, clean_lines};

/// The value of one field of the event.
pub(super) struct LogValue<'a>(Held<'a>);

/// `Value` is sealed, so each of its types that the event has needs a variant.
enum Held<'a> {
    Number(u64),
    Lent(&'a str),
    Made(String),
    Unquoted(DisplayValue<Cow<'a, str>>),
    Lines(DebugValue<Vec<Cow<'a, str>>>),
    Error(&'a (dyn Error + 'static)),
}

impl<'a> LogValue<'a> {
    pub(super) fn number(number: impl Into<u64>) -> Self {
        Self(Held::Number(number.into()))
    }

    pub(super) fn text(text: &'a str, room: usize) -> Self {
        Self(match clean(text, room) {
            Cow::Borrowed(text) => Held::Lent(text),
            Cow::Owned(text) => Held::Made(text),
        })
    }

    /// Text that has been checked or cleaned already.
    pub(super) fn as_is(text: &'a str) -> Self {
        Self(Held::Lent(text))
    }

    /// Text that a subscriber for people prints with no quotes.
    pub(super) fn unquoted(text: &'a str, room: usize) -> Self {
        Self(Held::Unquoted(field::display(clean(text, room))))
    }

    /// As `tracing`'s macros record one.
    pub(super) fn message(message: &'static str) -> Self {
        Self(Held::Unquoted(field::display(message.into())))
    }

    /// `Debug` quotes each line and escapes its control characters.
    pub(super) fn lines(lines: impl IntoIterator<Item = &'a str>, room: usize) -> Option<Self> {
        let lines: Vec<_> = lines.into_iter().collect();
        (!lines.is_empty()).then(|| Self(Held::Lines(field::debug(clean_lines(&lines, room)))))
    }

    pub(super) fn exception(exception: &'a Exception) -> Self {
        Self(Held::Error(exception))
    }

    pub(super) fn get(&self) -> &dyn Value {
        match &self.0 {
            Held::Number(number) => number,
            Held::Lent(text) => text,
            Held::Made(text) => text,
            Held::Unquoted(text) => text,
            Held::Lines(lines) => lines,
            Held::Error(error) => error,
        }
    }
}
