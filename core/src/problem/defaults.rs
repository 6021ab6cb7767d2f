//! The default bodies of the methods that the derive overrides for some variants only.
//!
//! Each asks the problem that speaks for this one, else the foreign error that does, else the kind.
//! They are compiled for every problem type, so they have no closures.

use std::borrow::Cow;
use std::fmt::{self, Display};

use http::StatusCode;

use super::{Extras, Problem, forwarded};
use crate::validation::ValidationErrors;

pub fn status<P: Problem + ?Sized>(problem: &P) -> StatusCode {
    if let Some(inner) = forwarded(problem) {
        return inner.status();
    }
    match problem.__foreign() {
        Some(foreign) => foreign.meaning().status,
        None => problem.kind().status(),
    }
}

pub fn code<P: Problem + ?Sized>(problem: &P) -> &str {
    if let Some(inner) = forwarded(problem) {
        return inner.code();
    }
    match problem.__foreign() {
        Some(foreign) => foreign.meaning().code,
        None => problem.kind().code(),
    }
}

pub fn message_key<P: Problem + ?Sized>(problem: &P) -> &str {
    if let Some(inner) = forwarded(problem) {
        return inner.message_key();
    }
    match problem.__foreign() {
        Some(foreign) => foreign.meaning().message_key,
        None => problem.kind().message_key(),
    }
}

pub fn is_user_friendly<P: Problem + ?Sized>(problem: &P) -> bool {
    match forwarded(problem) {
        Some(inner) => inner.is_user_friendly(),
        None => problem.kind().is_user_friendly_at(problem.status()),
    }
}

pub fn fmt_message<P: Problem + ?Sized>(problem: &P, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if let Some(inner) = forwarded(problem) {
        return inner.fmt_message(f);
    }
    match problem.__foreign() {
        Some(it) => f.write_str(it.public_explanation().as_deref().unwrap_or(it.meaning().message)),
        None => Display::fmt(problem, f),
    }
}

pub fn validation_errors<P: Problem + ?Sized>(problem: &P) -> Option<Cow<'_, ValidationErrors>> {
    match forwarded(problem) {
        Some(inner) => inner.validation_errors(),
        None => problem.__foreign()?.errors().map(Cow::Owned),
    }
}

pub fn extras<P: Problem + ?Sized>(problem: &P, extras: &mut Extras<'_>) {
    if let Some(inner) = forwarded(problem) {
        inner.extras(extras);
    } else if let Some(foreign) = problem.__foreign() {
        extras.has_stock_message = foreign.public_explanation().is_none();
    }
}
