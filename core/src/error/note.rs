use std::fmt::Display;
use std::mem;

use http::{HeaderName, HeaderValue};
use serde::Serialize;
use tracing::Level;

use crate::json::Json;
use crate::problem::{Extras, GrpcCode, Problem, parse_header};

/// What one `with_` method adds to an `AppError`.
#[derive(Clone)]
pub(super) enum Note {
    Context(String),
    LogField(&'static str, String),
    Extension(String, Json),
    Header(HeaderName, HeaderValue),
    Level(Level),
    GrpcCode(GrpcCode),
    /// An addition that could not be made, to be logged with the error.
    Fault(String),
}

impl Note {
    pub(super) fn extension(name: String, value: impl Serialize) -> Self {
        match Json::of(&value) {
            Ok(value) => Self::Extension(name, value),
            Err(why) => Self::Fault(format!("extension `{name}` was left out: {why}")),
        }
    }

    pub(super) fn header(name: &str, value: impl Display) -> Self {
        parse_header(name, value)
            .map_or_else(Self::Fault, |(name, value)| Self::Header(name, value))
    }
}

/// Hands over the extras of `problem`, with those of the notes in place of any of the same name.
pub(super) fn add_extras(notes: &[Note], problem: &dyn Problem, extras: &mut Extras<'_>) {
    // The first value for a name wins, so the latest goes first.
    for note in notes.iter().rev() {
        if let Note::Extension(name, value) = note {
            extras.extension(name, value);
        }
    }
    problem.extras(extras);

    let mut own = mem::take(&mut extras.headers);
    for note in notes {
        match note {
            Note::Header(name, value) => {
                own.retain(|(known, _)| known != name);
                extras.headers.push((name.clone(), value.clone()));
            }
            Note::Fault(fault) => extras.faults.push(fault.clone()),
            _ => {}
        }
    }
    extras.headers.append(&mut own);
}
