//! A chain of errors as Sentry's and OpenTelemetry's layers read one.
//!
//! They walk `source()` with no limit and format with no guard, so they get a copy that is cleaned
//! and bounded.

use std::error::Error;
use std::fmt;

use super::causes::Cause;
use crate::log_text::clean;

/// The most errors kept: the outermost ones, and the root.
const LIMIT: usize = 32;
const NAME_ROOM: usize = 256;

pub(super) struct Exception {
    /// One word, since Sentry takes the first of `Debug` for the type.
    pub(super) name: String,
    text: String,
    source: Option<Box<Self>>,
}

impl Exception {
    /// The outermost exception, and the first name in the chain. `place` tells apart the failures
    /// that their types do not. The texts share `room`.
    pub(super) fn of(
        mut causes: Vec<Cause<'_>>,
        place: Option<&str>,
        room: usize,
    ) -> (Option<Self>, Option<String>) {
        let first_name = causes.iter().find_map(Cause::name).map(|name| one_word(&name));
        let is_told = causes.iter().any(Cause::has_telling_name)
            && !causes.last().is_some_and(|root| root.is_only_text);
        let mut place = place.filter(|_| !is_told);

        // The number kept never depends on the text, so that the types do not.
        let left_out = causes.len().saturating_sub(LIMIT);
        if left_out > 0 {
            causes.drain(LIMIT - 1..causes.len() - 1);
        }
        let room = room / causes.len().max(1);
        let outermost = causes.iter().enumerate().rev().fold(None, |source, (at, cause)| {
            let mut name = one_word(cause.name().as_deref().unwrap_or("Error"));
            if let Some(place) = place.take() {
                name = format!("{name}@{}", one_word(place));
            }
            let text = match left_out > 0 && at == LIMIT - 2 {
                true => &format!("<{left_out} errors left out below> {}", cause.text),
                false => cause.text,
            };
            Some(Self { name, text: clean(text, room).into_owned(), source: source.map(Box::new) })
        });
        (outermost, first_name)
    }
}

/// Sentry ends a type at a space, a parenthesis or a brace.
fn one_word(name: &str) -> String {
    let name = clean(name, NAME_ROOM);
    if !name.bytes().any(|byte| matches!(byte, b' ' | b'(' | b'{' | b')' | b'}')) {
        return name.into_owned();
    }
    name.replace(' ', "").replace(['(', '{'], "[").replace([')', '}'], "]")
}

impl fmt::Debug for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Error for Exception {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}
