//! The default bodies of the methods that the derive overrides for some variants only.

use std::borrow::Cow;
use std::fmt::{self, Display};

use http::StatusCode;

use super::{Extras, Problem, forwarded};
use crate::validation::ValidationErrors;

pub fn status<P: Problem + ?Sized>(problem: &P) -> StatusCode {
    forwarded(problem).map_or_else(|| problem.kind().status(), Problem::status)
}

pub fn is_user_friendly<P: Problem + ?Sized>(problem: &P) -> bool {
    match forwarded(problem) {
        Some(inner) => inner.is_user_friendly(),
        None => problem.kind().is_user_friendly_at(problem.status()),
    }
}

pub fn fmt_message<P: Problem + ?Sized>(problem: &P, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match forwarded(problem) {
        Some(inner) => inner.fmt_message(f),
        None => Display::fmt(problem, f),
    }
}

pub fn validation_errors<P: Problem + ?Sized>(problem: &P) -> Option<Cow<'_, ValidationErrors>> {
    forwarded(problem)?.validation_errors()
}

pub fn extras<P: Problem + ?Sized>(problem: &P, extras: &mut Extras<'_>) {
    if let Some(inner) = forwarded(problem) {
        inner.extras(extras);
    }
}
