//! How a failure ended, for the hook that counts them.

use std::fmt;

use http::{Method, StatusCode};

use super::FailedRequest;
use super::resolve::failure;
use crate::error::AppError;
use crate::guard::run_rule;
use crate::rules::Once;

/// How a failure ended. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The error was sent.
    Sent,
    /// A catcher answered the error.
    Caught,
    /// The handler panicked, whoever then answered.
    Panicked,
    /// The request was dropped before it was answered, as it is when its client leaves.
    Dropped,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sent => "sent",
            Self::Caught => "caught",
            Self::Panicked => "panicked",
            Self::Dropped => "dropped",
        })
    }
}

/// A failure that has ended, as [`on_failure`](super::Pipeline::on_failure) gets it.
#[derive(Debug)]
pub struct Report<'a> {
    status: StatusCode,
    code: &'a str,
    outcome: Outcome,
    request: &'a FailedRequest,
}

impl Report<'_> {
    /// The status that was sent, or 499 for a dropped request.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The code that was sent and logged.
    pub fn code(&self) -> &str {
        self.code
    }

    /// The [route's template](FailedRequest::route).
    pub fn route(&self) -> Option<&str> {
        self.request.route()
    }

    /// The request's method. A caller can make one up.
    pub fn method(&self) -> &Method {
        self.request.method()
    }

    /// How it ended.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The request, with the error and what was kept.
    pub fn request(&self) -> &FailedRequest {
        self.request
    }
}

impl FailedRequest {
    /// `sent` is another error than the request's if that could not be written.
    #[inline(never)]
    pub(super) fn tell_listeners(&self, status: StatusCode, sent: &AppError, outcome: Outcome) {
        let mut once = Once::default();
        for listener in self.scopes().flat_map(|scope| &scope.listeners) {
            if once.is_first(listener) {
                run_rule("the `on_failure` hook", || {
                    let outcome = if self.error.is_panic() { Outcome::Panicked } else { outcome };
                    let templated = failure::code(sent, self.settings());
                    let code = templated.as_deref().unwrap_or(sent.code());
                    listener(&Report { status, code, outcome, request: self });
                });
            }
        }
    }
}
