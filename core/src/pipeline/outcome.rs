//! How a failure ended, for the hook that counts them.

use std::fmt;

use http::{Method, StatusCode};

use super::FailedRequest;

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
    /// A middleware dropped the error's response, or sent another in its place.
    Replaced,
    /// The error ended a body whose head had already been sent.
    Interrupted,
    /// The error was one item of an answer, such as of a batch or of a stream of events.
    Item,
    /// The error was a [job's](super::Pipeline::job).
    Job,
}

impl Outcome {
    fn name(self) -> &'static str {
        match self {
            Self::Sent => "sent",
            Self::Caught => "caught",
            Self::Panicked => "panicked",
            Self::Dropped => "dropped",
            Self::Replaced => "replaced",
            Self::Interrupted => "interrupted",
            Self::Item => "item",
            Self::Job => "job",
        }
    }

    /// The event names an outcome only if its `status` is not that of the response.
    pub(super) fn logged_name(self) -> Option<&'static str> {
        let is_of_response =
            matches!(self, Self::Sent | Self::Caught | Self::Panicked | Self::Dropped);
        (!is_of_response).then(|| self.name())
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A failure that has ended, as [`on_failure`](super::Pipeline::on_failure) gets it.
///
/// It is for counting failures, and is no error type like the `Report` of eyre. To report an error
/// yourself, use a [`Reporter`](crate::Reporter).
#[derive(Debug)]
pub struct Report<'a> {
    pub(super) status: StatusCode,
    pub(super) code: &'a str,
    pub(super) outcome: Outcome,
    pub(super) request: &'a FailedRequest,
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

    /// The name of the [job](super::Pipeline::job), where there is no request.
    pub fn job(&self) -> Option<&str> {
        self.request.nest.job()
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
