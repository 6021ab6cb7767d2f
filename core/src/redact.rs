//! Keeps the values that `validator` rejected out of errors' text.
//!
//! Its reports print them. They are found by their text, since a transparent wrapper or a panic
//! quotes a report that no walk of the sources reaches.

use std::borrow::Cow;

const STAND_IN: &str = "validation failed";

/// How `Display` and `Debug` open a broken rule, open its parameters, and end.
const FORMS: [[&str; 3]; 2] =
    [["Validation error: ", " [{", "}]"], ["ValidationError {", "params: {", "}"]];

/// Replaces everything from the first broken rule to the end of the last: a value may hold any text.
pub(crate) fn redact(text: &str) -> Cow<'_, str> {
    let spans = FORMS.iter().filter(|_| cfg!(feature = "validator"));
    let spans = spans.filter_map(|[opening, parameters, ending]| {
        let start = text.find(opening)?;
        let values = start + text[start..].find(parameters)?;
        let end = text[values..].rfind(ending).map_or(text.len(), |it| values + it + ending.len());
        Some((start, end))
    });
    match spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
        Some((start, end)) => [&text[..start], STAND_IN, &text[end..]].concat().into(),
        None => text.into(),
    }
}
