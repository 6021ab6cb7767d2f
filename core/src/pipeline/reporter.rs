//! A request or a job that can have any number of failures.

use std::fmt;
use std::sync::Arc;

use http::request::Parts;
use http::{HeaderMap, Method};

use super::current::{self, Visit};
use super::engine::Options;
use super::nest::Nest;
use super::report::Reporting;
use super::snapshot::Snapshot;
use super::tally::Tally;
use super::writer::Writer;
use super::{FailedRequest, Outcome, Pipeline};
use crate::error::AppError;
use crate::request_head::Target;

/// Takes errors that are not the response through the rules, the log and the count: those of the
/// items of a batch, of the events of a stream, or of a job.
///
/// All the errors of one reporter, and of its clones, have the same trace id.
#[derive(Clone)]
pub struct Reporter {
    pub(crate) nest: Arc<Nest>,
    pub(crate) tally: Arc<Tally>,
}

impl Pipeline {
    /// A reporter for one request, with the rules of this pipeline alone.
    ///
    /// If only the headers are known, give the head a URI with no path, such as `unknown`. The log
    /// then has no method and no path.
    pub fn reporter(&self, request: &Parts) -> Reporter {
        let mut snapshot = Snapshot::of(&request.into(), self);
        if request.method != Method::CONNECT && snapshot.target.path().is_empty() {
            snapshot.target = Target::Unknown;
        }
        Reporter { nest: Nest::new(Vec::new(), snapshot).into(), tally: Arc::default() }
    }
}

impl Reporter {
    /// Answers an error in a protocol of your own, then logs and counts it.
    #[track_caller]
    pub fn fail<W: Writer>(&self, error: impl Into<AppError>, mut writer: W) -> W::Output {
        let mut request = FailedRequest::new(self.nest.clone(), error.into());
        request.answer(self.options(Outcome::Sent), &mut HeaderMap::new(), &mut writer, |_, _| {})
    }

    /// A reporter for the same request whose events wait until it and its clones are dropped.
    /// Failures with one cause, as when one query fails for every row, then share one event, which
    /// has their `count`.
    #[must_use]
    pub fn grouped(&self) -> Self {
        Self { nest: self.nest.clone(), tally: Arc::new(Tally::by_cause()) }
    }

    pub(crate) fn options(&self, outcome: Outcome) -> Options<'_> {
        Options {
            reporting: Some(Reporting { outcome, tally: Some(&self.tally) }),
            ..Options::default()
        }
    }

    /// For `own` and the pipelines around it, or else for all that this thread is now in.
    pub(crate) fn current(mut own: Option<&mut Visit>) -> Option<Self> {
        let mut tally = None;
        current::each(own.as_deref_mut(), |it| tally = tally.take().or_else(|| it.tally.clone()));
        current::each(own.as_deref_mut(), |it| {
            it.tally = Some(tally.get_or_insert_default().clone())
        });
        let nest = Nest::of(current::snapshots(own))?;
        // A hook may read the current span, which a task that reports later does not have.
        nest.ids();
        Some(Self { nest: nest.into(), tally: tally? })
    }
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reporter").field("trace_id", &self.nest.ids().trace).finish_non_exhaustive()
    }
}
