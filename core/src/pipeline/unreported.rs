use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{AppError, log};
use crate::guard::run_rule;
use crate::problem::{Extras, Wanted};
use crate::wire::Failure;

/// Logs a failure when it is dropped, unless a pipeline took it over.
pub(crate) struct Unreported {
    error: AppError,
    /// Those of writing it. The error's own are found again.
    faults: Vec<String>,
    is_claimed: AtomicBool,
}

impl Unreported {
    pub(crate) fn new(error: AppError) -> Self {
        Self::with_faults(error, Vec::new())
    }

    pub(crate) fn with_faults(error: AppError, faults: Vec<String>) -> Self {
        Self { error, faults, is_claimed: AtomicBool::new(false) }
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
            extras.faults.extend_from_slice(&self.faults);
            let (status, code, extensions) = (failure.status, failure.code(), &failure.extensions);
            let faults = &extras.faults;
            log::Event { error, status, code, extensions, faults, request: None }.emit();
        });
    }
}
