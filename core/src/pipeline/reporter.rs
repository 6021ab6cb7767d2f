//! A request or a job that can have any number of failures.

use std::fmt;
use std::sync::Arc;

use http::request::Parts;
use http::{HeaderMap, Method};

use super::current::{self, Visit};
use super::engine::{Mappers, Options, Unsent};
use super::nest::Nest;
use super::report::Reporting;
use super::snapshot::{Extra, Snapshot};
use super::tally::Tally;
use super::unreported::{self, Unreported};
use super::writer::Writer;
use super::{FailedRequest, Outcome, Pipeline};
use crate::error::AppError;
use crate::request_head::{Route, Target};

/// The most errors that wait for the end of one request.
const EMBEDDED_LIMIT: usize = 1 << 14;

/// Takes errors that are not the response through the rules, the log and the count: those of the
/// items of a batch, of the events of a stream, or of a job.
///
/// On axum and actix-web it is an extractor, with the rules of all the pipelines around the route.
/// A worker gets one from [`Pipeline::job`].
///
/// ```
/// use thisproblem::{NotFound, Pipeline};
///
/// let reporter = Pipeline::new().job("import");
/// let item = serde_json::to_value(reporter.report(NotFound::new("Order", 7)))?;
/// assert_eq!(item["detail"], "Order '7' was not found.");
/// # Ok::<(), serde_json::Error>(())
/// ```
///
/// All the errors of a reporter and its clones have one trace id. Each is counted. In a minute, the
/// first fifty 4xx and the first fifty 5xx get an event each, and the rest one for each status,
/// with a `count`.
#[derive(Clone)]
pub struct Reporter {
    pub(crate) nest: Arc<Nest>,
    pub(crate) tally: Arc<Tally>,
}

impl Pipeline {
    /// A reporter for one run of a job, which has no request. The event has the name as `job`, and
    /// no method or path. Rules see the method `JOB`, an empty path and no headers.
    pub fn job(&self, name: impl Into<String>) -> Reporter {
        let snapshot = Snapshot {
            pipeline: self.clone(),
            method: Method::from_bytes(b"JOB").unwrap_or_default(),
            target: Target::Unknown,
            route: Route::Unknown,
            headers: Vec::new(),
            extra: Some(Arc::new(Extra { job: Some(name.into()), ..Extra::default() })),
            ids: None,
        };
        Reporter::alone(snapshot)
    }

    /// A reporter for one request, with the rules of this pipeline alone.
    ///
    /// If only the headers are known, give the head a URI with no path, such as `unknown`. The log
    /// then has no method and no path.
    pub fn reporter(&self, request: &Parts) -> Reporter {
        let mut snapshot = Snapshot::of(&request.into(), self);
        if request.method != Method::CONNECT && snapshot.target.path().is_empty() {
            snapshot.target = Target::Unknown;
        }
        Reporter::alone(snapshot)
    }
}

impl Reporter {
    /// Answers an error in a protocol of your own, then logs and counts it.
    #[track_caller]
    pub fn fail<W: Writer>(&self, error: impl Into<AppError>, mut writer: W) -> W::Output {
        let mut request = FailedRequest::new(self.nest.clone(), error.into());
        let outcome = if self.nest.job().is_some() { Outcome::Job } else { Outcome::Sent };
        request.answer(self.options(outcome), &mut HeaderMap::new(), &mut writer, |_, _| {})
    }

    /// A reporter for the same request whose events wait until it and its clones are dropped.
    /// Failures with one cause, as when one query fails for every row, then share one event, which
    /// has their `count`.
    #[must_use]
    pub fn grouped(&self) -> Self {
        Self { nest: self.nest.clone(), tally: Arc::new(Tally::by_cause()) }
    }

    /// The id of each of its failures, and of a failed response to the same request.
    pub fn trace_id(&self) -> &str {
        &self.nest.ids().trace
    }

    pub(crate) fn alone(snapshot: Snapshot) -> Self {
        Self { nest: Nest::new(Vec::new(), snapshot).into(), tally: Arc::default() }
    }

    pub(crate) fn outcome_of_item(&self) -> Outcome {
        if self.nest.job().is_some() { Outcome::Job } else { Outcome::Item }
    }

    /// Keeps an error that was serialized for the end of its request, or with none logs it now.
    pub(crate) fn note_embedded(error: &AppError) {
        let keep = |Visit { embedded, .. }: &mut Visit| {
            embedded.push(error.clone());
            (embedded.len() >= EMBEDDED_LIMIT).then(|| std::mem::take(embedded))
        };
        let full =
            (!unreported::are_rules_running()).then(|| current::with_nearest(keep)).flatten();
        match full {
            None => drop(Unreported::new(error.clone(), Vec::new(), Vec::new())),
            Some(full) => full.into_iter().for_each(|all| Self::report_as_sent(None, all)),
        }
    }

    pub(crate) fn report_embedded(visit: &mut Visit) {
        if !visit.embedded.is_empty() {
            let all = std::mem::take(&mut visit.embedded);
            Self::report_as_sent(Some(visit), all);
        }
    }

    fn report_as_sent(own: Option<&mut Visit>, errors: Vec<AppError>) {
        let Some(reporter) = Self::current(own) else { return };
        let options = Options { mappers: Mappers::ForLevel, ..reporter.options(Outcome::Item) };
        for error in errors {
            let mut request = FailedRequest::new(reporter.nest.clone(), error);
            request.answer(options, &mut HeaderMap::new(), &mut Unsent(None), |(), _| {});
        }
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
            _ = it.tally.get_or_insert_with(|| tally.get_or_insert_default().clone())
        });
        let nest = Nest::of(current::snapshots(own))?;
        // A hook may read the current span, which a task that reports later does not have.
        nest.ids();
        Some(Self { nest: nest.into(), tally: tally? })
    }
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reporter").field("trace_id", &self.trace_id()).finish_non_exhaustive()
    }
}
