//! An error becomes a `Status` that carries it. With no pipeline, that is the answer.

use std::cell::RefCell;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;

use http::HeaderMap;
use tonic::{Code, Status};

use crate::error::AppError;
use crate::pipeline::headers;
use crate::pipeline::unreported::Unreported;
use crate::problem::{Extras, Wanted};
use crate::wire::grpc::Draft;
use crate::wire::{Failure, ProblemDetails};

/// A status with Google's standard details. A 5xx is logged once: by a pipeline, or else when the
/// status is dropped.
impl From<AppError> for Status {
    fn from(error: AppError) -> Self {
        let mut extras = Extras::of(&*error, Wanted::SENT);
        let failure = Failure::of(&*error, None, &mut extras);
        let mut metadata = HeaderMap::new();
        headers::add_missing(&mut metadata, &mut extras);
        let draft = Draft {
            failure: &failure,
            code: error.grpc_code(),
            domain: None,
            head_limit: None,
            headers: &metadata,
            translated: None,
            translate: &|_| None,
            debug: None,
        };
        let mut faults = Vec::new();
        let mut status = draft.write(&mut faults);
        let needs_log = failure.status.is_server_error() || extras.faults.len() + faults.len() > 0;
        let unreported = needs_log.then(|| Unreported::new(error.clone(), Vec::new(), faults));
        let sent = (status.code(), status.message().to_owned());
        status.set_source(Arc::new(Raised { error: error.clone(), unreported, sent }));
        status
    }
}

/// As for the `AppError` that it converts to.
impl From<ProblemDetails> for Status {
    #[track_caller]
    fn from(problem: ProblemDetails) -> Self {
        AppError::from(problem).into()
    }
}

/// The source of a status that we made.
pub(crate) struct Raised {
    error: AppError,
    unreported: Option<Unreported>,
    sent: (Code, String),
}

thread_local! {
    /// In a stream, tonic makes trailers of a status and drops it. Its error comes out through
    /// this, which is open only while a pipeline polls the stream.
    static DROPPED: RefCell<Option<Vec<Raised>>> = const { RefCell::new(None) };
}

impl Raised {
    /// The error, for someone who will see to its log event.
    pub(crate) fn claim(&self) -> AppError {
        self.unreported.iter().for_each(|it| _ = it.claim());
        self.error.clone()
    }

    pub(crate) fn is_source_of(&self, sent: &Status) -> bool {
        (sent.code(), sent.message()) == (self.sent.0, &self.sent.1)
    }

    /// Runs `work`, which must not unwind, and gives those that were dropped in it.
    pub(crate) fn dropped_in<T>(work: impl FnOnce() -> T) -> (T, Vec<Self>) {
        let swap = |new| DROPPED.try_with(|dropped| dropped.replace(new)).ok().flatten();
        let before = swap(Some(Vec::new()));
        let outcome = work();
        (outcome, swap(before).unwrap_or_default())
    }
}

impl Drop for Raised {
    fn drop(&mut self) {
        let Self { error, unreported, sent: (code, message) } = self;
        let mut keep = || Self {
            error: error.clone(),
            unreported: unreported.take(),
            sent: (*code, std::mem::take(message)),
        };
        _ = DROPPED.try_with(|all| all.borrow_mut().as_mut().map(|all| all.push(keep())));
    }
}

/// A status prints its source, and may be quoted to a caller.
impl fmt::Debug for Raised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AppError").field("code", &self.error.code()).finish_non_exhaustive()
    }
}

impl Display for Raised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sent.1)
    }
}

impl Error for Raised {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.error)
    }
}
