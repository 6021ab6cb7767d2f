//! One request on its way through one pipeline, from its start to its answer or its loss.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::{fmt, thread};

use http::{Request, StatusCode};
use pin_project_lite::pin_project;

use super::grpc::Speech;
use crate::base::Cancelled;
use crate::error::AppError;
use crate::guard;
use crate::pipeline::current::{self, Visit};
use crate::pipeline::engine::Mappers;
use crate::pipeline::nest::Nest;
use crate::pipeline::panic::panicked;
use crate::pipeline::snapshot::{Head, Snapshot};
use crate::pipeline::unreported::Unreported;
use crate::pipeline::{FailedRequest, Outcome, Pipeline, Reporter};
use crate::request_head::Route;

/// One request in progress. If it is dropped before `finish` or [`end`](Self::end), as it is when
/// the client leaves, a 499 is logged and counted.
///
/// ```
/// use thisproblem::{Pipeline, http};
///
/// let mut request = http::Request::new(());
/// let mut call = Pipeline::new().begin(&mut request);
/// let error = call.guard(|| panic!("out of cheese")).unwrap_err();
/// assert_eq!(error.public_message(), "An unexpected error occurred.");
/// call.end();
/// ```
#[must_use]
pub struct Call {
    /// Lent to the thread during a guard, and taken at the end.
    pub(crate) visit: Option<Visit>,
    pub(super) speech: Speech,
}

/// A request extension: a pipeline further out will answer.
#[derive(Clone, Copy)]
pub(crate) struct Enclosed;

impl Pipeline {
    /// Begins a request, and marks it so that pipelines further in nest in this one.
    pub fn begin<B>(&self, request: &mut Request<B>) -> Call {
        let snapshot = Snapshot::of(&Head::from(&*request), self);
        let speech = Speech::of_head(request.method(), request.headers());
        Call::new(snapshot, speech, request.extensions_mut().insert(Enclosed).is_none())
    }
}

impl Call {
    pub(crate) fn new(snapshot: Snapshot, speech: Speech, is_outermost: bool) -> Self {
        Self { visit: Some(Visit::new(snapshot, is_outermost)), speech }
    }

    /// Sets the template of the route, such as `/orders/{id}`. That of axum is found unasked.
    pub fn set_route(&mut self, route: &str) {
        self.visit.iter_mut().for_each(|visit| visit.snapshot.route = Route::Copied(route.into()));
    }

    /// Whether the request has the content type of gRPC.
    pub fn is_grpc(&self) -> bool {
        self.speech != Speech::Http
    }

    /// Runs some of the request's work. A panic in it gives the generic 500.
    ///
    /// Handlers and pipelines further in can reach this pipeline only from here.
    pub fn guard<T>(&mut self, work: impl FnOnce() -> T) -> Result<T, AppError> {
        current::enter(&mut self.visit, work).map_err(panicked)
    }

    /// Runs `drop`, which drops the request's unfinished future. Pipelines in that future then have
    /// their say in the log of the dropped request.
    pub fn drop_work(&mut self, drop: impl FnOnce()) {
        if let Err(why) = current::enter(&mut self.visit, drop) {
            guard::log_fault(&format!("a request could not be dropped: it {why}"));
        }
    }

    /// Polls a future under [`guard`](Self::guard), and drops it by [`drop_work`](Self::drop_work).
    pub fn run<F: Future>(&mut self, work: F) -> impl Future<Output = Result<F::Output, AppError>> {
        Run { call: self, work: Some(work) }
    }

    /// For errors that are not an HTTP response. It has the rules of this pipeline and of those
    /// around it.
    pub fn reporter(&mut self) -> Reporter {
        Reporter::current(self.visit.as_mut()).expect("a call has its visit outside of a guard")
    }

    /// Ends a request that was answered some other way than by `finish`.
    pub fn end(mut self) {
        self.report_lost(None);
        self.visit = None;
    }

    /// The error is the response's, so it is logged as that.
    #[cfg(feature = "http-body")]
    pub(super) fn forget_embedded(&mut self, error: &AppError) {
        self.visit.iter_mut().for_each(|it| it.embedded.retain(|it| !current::is_same(it, error)));
    }

    /// Reports what was sent inside a body, and the failure that was raised but has not arrived. If a response passes with its
    /// `status`, a middleware has only rebuilt it.
    pub(super) fn report_lost(&mut self, status: Option<StatusCode>) {
        self.visit.iter_mut().for_each(Reporter::report_embedded);
        let Some(raised) = self.visit.as_mut().and_then(|visit| visit.raised.take()) else {
            return;
        };
        let was_sent = status == Some(raised.status);
        // A 4xx that a middleware has handled some other way is no failure any more.
        let of_4xx =
            || was_sent.then(|| Unreported::new(raised.error, Vec::new(), Vec::new()).into());
        if let Some(lost) = raised.unreported.or_else(of_4xx).filter(|it| !it.is_claimed()) {
            let outcome = if was_sent { Outcome::Sent } else { Outcome::Replaced };
            lost.report(current::snapshots(self.visit.as_mut()), outcome, self.speech.note());
        }
    }
}

/// A server drops the future of a request whose client has gone.
impl Drop for Call {
    fn drop(&mut self) {
        self.report_lost(None);
        match self.visit.take() {
            Some(visit) if !visit.is_outermost => current::leave_to_outermost(visit.snapshot),
            Some(visit) if !thread::panicking() => {
                let error = Cancelled::new("the request was dropped before it was answered");
                let nest = Nest::new(visit.abandoned, visit.snapshot);
                let request = FailedRequest::new(nest, AppError::unlocated(error));
                request.report_unsent(Outcome::Dropped, Mappers::ForLevel, self.speech.note());
            }
            _ => {}
        }
    }
}

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").finish_non_exhaustive()
    }
}

pin_project! {
    struct Run<'a, F> {
        call: &'a mut Call,
        #[pin]
        work: Option<F>,
    }

    impl<F> PinnedDrop for Run<'_, F> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            this.call.drop_work(|| this.work.set(None));
        }
    }
}

impl<F: Future> Future for Run<'_, F> {
    type Output = Result<F::Output, AppError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        // Only `drop` takes the future.
        let Some(work) = this.work.as_pin_mut() else { return Poll::Pending };
        this.call.guard(|| work.poll(cx))?.map(Ok)
    }
}

/// Runs a future, and gives the generic 500 if it panics. It serves where many run side by side, as
/// the items of a batch do.
pub async fn catch_panic<F: Future>(work: F) -> Result<F::Output, AppError> {
    guard::contain_async(work).await.map_err(panicked)
}

/// For an extractor whose request is [`Enclosed`].
#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) fn enclosing_reporter() -> Result<Reporter, AppError> {
    // Without the pipeline's rules, an item could show what they hide.
    Reporter::current(None).ok_or_else(|| {
        AppError::internal(
            "a `Reporter` cannot reach the pipeline, since a middleware runs the handler in another \
             task; put the pipeline inside that middleware too",
        )
    })
}
