//! Additions to an `AppError` that leave it what it is.

use std::error::Error;
use std::fmt::{self, Display};
use std::mem;

use http::{HeaderName, HeaderValue};
use serde::Serialize;
use tracing::Level;

use super::AppError;
use crate::guard;
use crate::json::Json;
use crate::problem::{Extras, GrpcCode, Inner, Kind, Problem, parse_header};

#[derive(Clone, Debug)]
pub(super) struct Annotated {
    pub(super) error: AppError,
    pub(super) notes: Vec<Note>,
}

#[derive(Clone, Debug)]
pub(super) enum Note {
    Context(String),
    Extension(String, Json),
    Header(HeaderName, HeaderValue),
    Level(Level),
    GrpcCode(GrpcCode),
    /// An addition that could not be made, to be logged with the error.
    Fault(String),
}

impl Note {
    pub(super) fn context(context: impl Display) -> Self {
        Self::Context(guard::text(context))
    }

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

impl Annotated {
    /// The context lines, outermost first.
    pub(super) fn context(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().rev().filter_map(|note| match note {
            Note::Context(context) => Some(context),
            _ => None,
        })
    }
}

impl Display for Annotated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&*self.error, f)
    }
}

impl Error for Annotated {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Error::source(&self.error)
    }
}

impl Problem for Annotated {
    fn kind(&self) -> &'static Kind {
        self.error.kind()
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        // The first value for a name wins, so the latest goes first.
        for note in self.notes.iter().rev() {
            if let Note::Extension(name, value) = note {
                extras.extension(name, value);
            }
        }
        self.error.extras(extras);

        let mut own = mem::take(&mut extras.headers);
        for note in &self.notes {
            match note {
                Note::Header(name, value) => {
                    own.retain(|(known, _)| known != name);
                    extras.headers.push((name.clone(), value.clone()));
                }
                Note::Fault(fault) => extras.faults.push(fault.clone()),
                Note::Context(_) | Note::Extension(..) | Note::Level(_) | Note::GrpcCode(_) => {}
            }
        }
        extras.headers.append(&mut own);
    }

    fn __forward<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        Some(self.error.as_inner())
    }

    fn __log_level(&self) -> Option<Level> {
        let own = self.notes.iter().rev().find_map(|note| match note {
            Note::Level(level) => Some(*level),
            _ => None,
        });
        own.or_else(|| self.error.__log_level())
    }

    fn __grpc_code(&self) -> Option<GrpcCode> {
        let own = self.notes.iter().rev().find_map(|note| match note {
            Note::GrpcCode(code) => Some(*code),
            _ => None,
        });
        own.or_else(|| self.error.__grpc_code())
    }

    fn __is_echo(&self) -> bool {
        true
    }

    fn __type_name(&self) -> &'static str {
        self.error.__type_name()
    }
}
