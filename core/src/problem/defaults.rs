//! The default bodies of the methods that the derive overrides for some variants only.
//!
//! Each asks whoever speaks for the problem.
//! They are compiled for every problem type, so they have no closures.

use std::borrow::Cow;
use std::fmt::{self, Display};

use http::StatusCode;

use super::{Extras, Problem, Speaker, forwarded};
use crate::validation::ValidationErrors;

pub fn status<P: Problem + ?Sized>(problem: &P) -> StatusCode {
    match problem.__speaker() {
        Speaker::Itself => problem.kind().status(),
        Speaker::Problem(inner) => inner.problem.status(),
        Speaker::Foreign(foreign) => foreign.meaning().status,
    }
}

pub fn code<P: Problem + ?Sized>(problem: &P) -> &str {
    match problem.__speaker() {
        Speaker::Itself => problem.kind().code(),
        Speaker::Problem(inner) => inner.problem.code(),
        Speaker::Foreign(foreign) => foreign.meaning().code,
    }
}

pub fn message_key<P: Problem + ?Sized>(problem: &P) -> &str {
    match problem.__speaker() {
        Speaker::Itself => problem.kind().message_key(),
        Speaker::Problem(inner) => inner.problem.message_key(),
        Speaker::Foreign(foreign) => foreign.meaning().message_key,
    }
}

pub fn is_user_friendly<P: Problem + ?Sized>(problem: &P) -> bool {
    match forwarded(problem) {
        Some(inner) => inner.is_user_friendly(),
        None => problem.kind().is_user_friendly_at(problem.status()),
    }
}

pub fn fmt_message<P: Problem + ?Sized>(problem: &P, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match problem.__speaker() {
        Speaker::Itself => Display::fmt(problem, f),
        Speaker::Problem(inner) => inner.problem.fmt_message(f),
        Speaker::Foreign(it) => {
            f.write_str(it.public_explanation().as_deref().unwrap_or(it.meaning().message))
        }
    }
}

pub fn validation_errors<P: Problem + ?Sized>(problem: &P) -> Option<Cow<'_, ValidationErrors>> {
    match problem.__speaker() {
        Speaker::Itself => None,
        Speaker::Problem(inner) => inner.problem.validation_errors(),
        Speaker::Foreign(foreign) => foreign.errors().map(Cow::Owned),
    }
}

pub fn extras<P: Problem + ?Sized>(problem: &P, extras: &mut Extras<'_>) {
    match problem.__speaker() {
        Speaker::Itself => {}
        Speaker::Problem(inner) => inner.problem.extras(extras),
        Speaker::Foreign(it) => extras.has_stock_message = it.public_explanation().is_none(),
    }
}
