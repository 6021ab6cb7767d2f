//! Bounds the bytes that field errors add to a body.

use std::borrow::Cow;

use super::{FieldError, FieldPath, ValidationErrors};
use crate::args::Args;

/// Leaves room for the rest of a body within 1 MiB.
const MAP_LIMIT: usize = 1_000_000;
/// Bounds the work of a style that writes a list, and finds only then that it is too long.
const LIST_LIMIT: u64 = 16 << 20;
/// The quotes, brackets and commas around a field and a message.
const PUNCTUATION: usize = 8;
/// As `\u0001` is.
const LONGEST_ESCAPE: usize = 6;
const NOTE_KEY: &str = "FieldErrorsDropped";

impl ValidationErrors {
    /// The map as it is sent: within its limit, and with a last message if some are left out.
    pub(crate) fn for_wire(errors: Cow<'_, Self>) -> Cow<'_, Self> {
        let is_small = errors.size_as_list() * LONGEST_ESCAPE as u64 <= MAP_LIMIT as u64;
        let fits = || errors.size_as_map() <= MAP_LIMIT && errors.size_as_list() <= LIST_LIMIT;
        if errors.dropped() == 0 && (is_small || fits()) {
            return errors;
        }
        Cow::Owned(errors.within(MAP_LIMIT, |_| {}))
    }

    /// About `share` of the map, for a style that writes more than the map would take. `None` if
    /// nothing is left to take out.
    pub(crate) fn share(&self, share: f64, reword: impl FnOnce(&mut FieldError)) -> Option<Self> {
        // Without the last message, which is always added, so that each call takes something out.
        let listed = self.field_errors().filter(|(_, it)| it.key() != Some(NOTE_KEY));
        let size = |(path, it): (FieldPath, &FieldError)| {
            json_size(&path.text) + PUNCTUATION + json_size(it.message())
        };
        let size: usize = listed.map(size).sum();
        (size > 0).then(|| self.within((size as f64 * share) as usize, reword))
    }

    /// The messages that fit, and a last one whose argument `count` says how many did not.
    fn within(&self, mut room: usize, reword: impl FnOnce(&mut FieldError)) -> Self {
        let (mut kept, mut count) = (Self::new(), self.dropped() as u64);
        for (field, messages) in self.iter() {
            let field_size = json_size(field) + PUNCTUATION;
            for message in messages {
                if let Some(left_out) = message.left_out() {
                    count += left_out;
                } else if let Some(rest) =
                    room.checked_sub(field_size + json_size(message.message()))
                {
                    room = rest;
                    kept.push(super::errors::path_of(field, message), message.clone());
                } else {
                    count += 1;
                }
            }
        }
        let mut note = FieldError::stock(NOTE_KEY, Args::new().with("count", count));
        reword(&mut note);
        kept.push(FieldPath::new(), note);
        kept
    }

    fn size_as_map(&self) -> usize {
        let of_field = |(field, messages): (&str, &[FieldError])| {
            let texts: usize =
                messages.iter().map(|it| json_size(it.message()) + r#""","#.len()).sum();
            json_size(field) + r#""":[]"#.len() + texts
        };
        self.iter().map(of_field).sum()
    }

    /// With a field once for each of its messages, and nothing escaped.
    fn size_as_list(&self) -> u64 {
        let entries = self.iter().flat_map(|(field, all)| all.iter().map(move |one| (field, one)));
        entries.map(|(field, one)| (field.len() + PUNCTUATION + one.message().len()) as u64).sum()
    }
}

impl FieldError {
    /// How many messages were left out, if this is the last one that says so.
    pub(crate) fn left_out(&self) -> Option<u64> {
        let count = || self.args().get("count").and_then(|it| it.as_u64()).unwrap_or(1);
        (self.key() == Some(NOTE_KEY)).then(count)
    }
}

fn json_size(text: &str) -> usize {
    let size = |byte| match byte {
        ..0x20 => LONGEST_ESCAPE,
        b'"' | b'\\' => 2,
        _ => 1,
    };
    text.bytes().map(size).sum()
}
