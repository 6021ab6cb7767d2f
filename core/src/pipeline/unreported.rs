use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::engine::{Mappers, Note};
use super::nest::Nest;
use super::snapshot::Snapshot;
use super::{FailedRequest, Outcome, current};
use crate::error::{AppError, Overlay, log};
use crate::guard::{self, run_rule};
use crate::problem::{Extras, Wanted};
use crate::wire::{Failure, StoredFailure};

// The identity of the error that this thread is running rules for.
thread_local!(static IN_HAND: Cell<Option<usize>> = const { Cell::new(None) });

/// Runs the rules for the error with this [identity](Overlay::identity). A rule may make a response
/// or an envelope of that error, which is then not reported again. Any other is only logged, since
/// to run the rules for it might never end.
pub(crate) fn run_rules<T>(identity: usize, rules: impl FnOnce() -> T) -> Result<T, String> {
    let before = IN_HAND.replace(Some(identity));
    let outcome = guard::contain(rules);
    IN_HAND.set(before);
    outcome
}

pub(super) fn are_rules_running() -> bool {
    IN_HAND.get().is_some()
}

/// Reports a failure when it is dropped, unless a pipeline took it over.
pub(crate) struct Unreported {
    pub(crate) error: AppError,
    /// The pipelines that it has come through, innermost first.
    pub(crate) inner: Vec<Snapshot>,
    /// Those of writing it. The error's own are found again.
    pub(crate) faults: Vec<String>,
    is_claimed: AtomicBool,
}

impl Unreported {
    pub(crate) fn new(error: AppError, inner: Vec<Snapshot>, faults: Vec<String>) -> Self {
        let is_in_hand = IN_HAND.get().is_some_and(|it| it == Overlay::identity(&error));
        Self { error, inner, faults, is_claimed: is_in_hand.into() }
    }

    /// Takes over the report, and says whether nobody had.
    pub(crate) fn claim(&self) -> bool {
        !self.is_claimed.swap(true, Ordering::Relaxed)
    }

    pub(crate) fn is_claimed(&self) -> bool {
        self.is_claimed.load(Ordering::Relaxed)
    }

    /// Reports it, unless that is seen to. `around` are the pipelines that it has not come to.
    pub(crate) fn report(&self, around: Vec<Snapshot>, outcome: Outcome, note: Option<Note>) {
        if !self.claim() {
            return;
        }
        // Those that it came through have run their mappers.
        let mappers = if self.inner.is_empty() { Mappers::ForLevel } else { Mappers::None };
        match Nest::of([self.inner.clone(), around].concat()) {
            Some(nest) => {
                FailedRequest::new(nest, self.error.clone()).report_unsent(outcome, mappers, note);
            }
            None if StoredFailure::of(&self.error).is_some() => {}
            None => self.log_with_no_request(),
        }
    }

    fn log_with_no_request(&self) {
        let error = &self.error;
        let mut extras = Extras::of(&**error, Wanted::SENT);
        let failure = Failure::of(&**error, None, &mut extras);
        extras.faults.extend_from_slice(&self.faults);
        let (status, code, extensions) = (failure.status, failure.code(), &failure.extensions);
        let faults = &extras.faults;
        log::Event { error, status, code, extensions, faults, request: None }.emit();
    }
}

impl Drop for Unreported {
    fn drop(&mut self) {
        if !self.is_claimed() {
            let around = if are_rules_running() { Vec::new() } else { current::snapshots(None) };
            run_rule("the log event", || self.report(around, Outcome::Replaced, None));
        }
    }
}
