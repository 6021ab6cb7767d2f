//! Words a fault for the client.

use std::str::FromStr;

use serde_json::{Number, Value};

use super::document::{Dialect, Document, Id, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason, Seen, start_of};
use crate::args::Args;
use crate::validation::FieldError;

pub(super) fn stock(key: &'static str) -> FieldError {
    FieldError::stock(key, Args::new())
}

pub(super) fn general() -> FieldError {
    stock("FieldInvalid")
}

/// The message for a fault of the value `id`, or of that key.
pub(super) fn message(document: &Document<'_>, id: Id, fault: &Fault) -> FieldError {
    let expected = match &fault.reason {
        // A parameter has no place for a variant's data.
        Reason::Type(_) if fault.seen == Seen::VariantName => {
            return if document.dialect == Dialect::Json {
                stock("FieldNotObject")
            } else {
                general()
            };
        }
        Reason::Type(expected) | Reason::Value(expected) | Reason::Length(expected) => expected,
        Reason::Variant(names) if !names.is_empty() => {
            let choices = Args::new().with("choices", names.join(", "));
            return FieldError::stock("FieldNotOneOf", choices);
        }
        Reason::Repeated(_) => return stock("FieldRepeated"),
        Reason::Unknown => return stock("FieldUnknown"),
        Reason::TooLarge => return stock("FieldNumberTooLarge"),
        _ => return general(),
    };
    let length =
        |equal: usize| FieldError::stock("FieldLengthEqual", Args::new().with("equal", equal));
    let is_of_type = matches!(fault.reason, Reason::Type(_));
    match expected {
        &Expectation::Integer { min, max, is_nonzero } => {
            integer(document, id, fault, (min, max), is_nonzero)
        }
        Expectation::Struct | Expectation::Adjacent | Expectation::Map => stock("FieldNotObject"),
        Expectation::Tuple(Some(equal)) if !is_of_type => length(*equal),
        Expectation::Character if !is_of_type => length(1),
        Expectation::Custom(words) if is_of_type && words.ends_with("string") => {
            stock("FieldNotString")
        }
        Expectation::Custom(words) if !words.is_empty() && !quotes(words, document, id) => {
            FieldError::stock("FieldExpected", Args::new().with("expected", words))
        }
        _ if !is_of_type => general(),
        Expectation::Number if quoted::<Number>(document, id, fault).is_some() => {
            stock("FieldQuotedNumber").case_of("FieldNotNumber")
        }
        Expectation::Boolean if quoted::<bool>(document, id, fault).is_some() => {
            stock("FieldQuotedBoolean").case_of("FieldNotBoolean")
        }
        Expectation::Number => stock("FieldNotNumber"),
        Expectation::Boolean => stock("FieldNotBoolean"),
        Expectation::String | Expectation::Character => stock("FieldNotString"),
        Expectation::Sequence | Expectation::Tuple(_) => stock("FieldNotList"),
        Expectation::Null => stock("FieldNotNull"),
        _ => general(),
    }
}

/// What a JSON string would be without its quotes. A key cannot do without them.
fn quoted<T: FromStr>(document: &Document<'_>, id: Id, fault: &Fault) -> Option<T> {
    let is_string = matches!(document.shape(id), Shape::String | Shape::EscapedString);
    document.text(id).filter(|_| is_string && !fault.is_of_key)?.parse().ok()
}

/// A whole number that is too large reaches its type as a float, or as text.
fn integer(
    document: &Document<'_>,
    id: Id,
    fault: &Fault,
    (min, max): (i128, u128),
    is_nonzero: bool,
) -> FieldError {
    let is_of_type = matches!(fault.reason, Reason::Type(_));
    let is_numeric = fault.is_of_key || matches!(document.shape(id), Shape::Number | Shape::Text);
    let text = document.text(id).filter(|_| is_numeric).unwrap_or_default();
    let number = text.parse::<f64>().ok().filter(|_| text.ends_with(|c: char| c.is_ascii_digit()));
    // At the edges a float is too coarse, so digits that fit are recognised as they are.
    let is_within = |it: i128| it >= min && (it < 0 || it as u128 <= max);
    let fits = text.parse().is_ok_and(is_within);
    let is_beyond =
        !fits && number.is_some_and(|it| it <= min as f64 - 1.0 || it >= max as f64 + 1.0);
    if is_nonzero && min < 0 && !is_of_type && number == Some(0.0) {
        stock("FieldNonZero")
    } else if is_beyond || !is_of_type {
        let min = if is_nonzero && min == 0 { 1 } else { min };
        FieldError::stock(
            "FieldBetween",
            Args::new().with("min", limit(min)).with("max", limit(max)),
        )
    } else if fits {
        // serde takes no `-0`, and under `flatten` no number for a key.
        general()
    } else if number.is_some_and(|it| it.fract() == 0.0) {
        stock("FieldIntegerAsDecimal").case_of("FieldNotInteger")
    } else if quoted(document, id, fault).is_some_and(is_within) {
        stock("FieldQuotedNumber").case_of("FieldNotInteger")
    } else {
        stock("FieldNotInteger")
    }
}

/// A number where JSON has room for it, so that a translation can format it.
fn limit(value: impl ToString) -> Value {
    let digits = value.to_string();
    let number = digits.parse().ok().filter(|number: &Number| !number.is_f64());
    number.map_or(Value::String(digits), Value::Number)
}

/// Whether a deserializer has put the value, or a part of it, in its expectation.
fn quotes(words: &str, document: &Document<'_>, id: Id) -> bool {
    /// Shorter values count only as whole words: `10` is not in "from 1024".
    const TELLING: usize = 6;
    let is_word = |side: Option<char>| side.is_some_and(char::is_alphanumeric);
    let words = words.to_lowercase();
    let nodes = id..document.node(id).after;
    let is_too_large_to_search = nodes.len() > 256;
    let scalars = nodes.filter(|id| !document.is_container(*id));
    is_too_large_to_search
        || scalars.filter_map(|id| document.text(id)).any(|value| {
            let value = value.trim();
            // The expectation is cut where it is long, and may hold the value in escapes.
            let start = start_of(value, 4 * TELLING).to_lowercase();
            [start.escape_debug().to_string(), start].iter().filter(|it| !it.is_empty()).any(
                |start| {
                    words.match_indices(start.as_str()).any(|(at, _)| {
                        let (before, after) = (&words[..at], &words[at + start.len()..]);
                        start.len() >= TELLING
                            || !(is_word(before.chars().next_back())
                                || is_word(after.chars().next()))
                    })
                },
            )
        })
}
