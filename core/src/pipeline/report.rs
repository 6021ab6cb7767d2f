//! Step four: one log event, then the actions.

use std::sync::atomic::{AtomicBool, Ordering};

use http::StatusCode;

use super::FailedRequest;
use crate::error::{AppError, log};
use crate::guard::run_rule;
use crate::problem::{Extras, Wanted};
use crate::rules::{self, Once};
use crate::wire::Failure;

impl FailedRequest {
    #[inline]
    pub(super) fn log(&self, status: StatusCode, code: &str, extensions: &[u8], faults: &[String]) {
        let (method, path, trace_id) = (self.method().as_str(), self.path(), self.trace_id());
        let request_id = self.request_id.as_deref().filter(|id| *id != trace_id);
        let request = Some(log::Request { method, path, trace_id, request_id });
        log::Event { error: &self.error, status, code, extensions, faults, request }.emit();
    }

    pub(super) fn run_actions(&self) {
        let mut once = Once::default();
        for scope in self.scopes().filter(|scope| !scope.actions.is_empty()) {
            for action in rules::most_specific_first(&scope.actions, &self.error) {
                if once.is_first(action) {
                    run_rule("an action", || action(self));
                }
            }
        }
    }
}

/// For a request that was dropped before it was answered.
#[cfg(any(feature = "tower", feature = "actix"))]
#[cold]
pub(super) fn dropped(snapshot: super::snapshot::Snapshot) {
    let error = crate::base::Cancelled::new("the request was dropped before it was answered");
    let request =
        FailedRequest::new(Vec::new(), snapshot, AppError::unlocated(error), &Default::default());
    request.log(request.error.status(), request.error.code(), &[], &[]);
    request.run_actions();
}

/// Logs a failure when it is dropped, unless a pipeline took it over.
pub(crate) struct Unreported {
    error: AppError,
    is_claimed: AtomicBool,
}

impl Unreported {
    pub(crate) fn new(error: AppError) -> Self {
        Self { error, is_claimed: AtomicBool::new(false) }
    }

    #[cfg(feature = "actix")]
    pub(crate) fn is_for(&self, error: &AppError) -> bool {
        std::ptr::addr_eq(&*self.error, &**error)
    }

    pub(crate) fn claim(&self) {
        self.is_claimed.store(true, Ordering::Relaxed);
    }
}

impl Drop for Unreported {
    fn drop(&mut self) {
        if *self.is_claimed.get_mut() {
            return;
        }
        let error = &self.error;
        run_rule("the log event", || {
            let mut extras = Extras::of(&**error, Wanted::SENT);
            let failure = Failure::of(&**error, None, &mut extras);
            let (status, code, extensions) = (failure.status, failure.code(), &failure.extensions);
            let faults = &extras.faults;
            log::Event { error, status, code, extensions, faults, request: None }.emit();
        });
    }
}
