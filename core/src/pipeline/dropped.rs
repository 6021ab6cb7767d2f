//! Reports a request that was dropped before it was answered.

use std::cell::RefCell;

use http::HeaderMap;

use super::snapshot::Snapshot;
use super::{FailedRequest, Outcome};
use crate::base::Cancelled;
use crate::error::AppError;
use crate::guard::{contain, log_fault, run_rule};

thread_local! {
    /// With no response to carry them, the inner pipelines' snapshots come out through this. It is
    /// open only while the outermost drops its service's future.
    static LEFT: RefCell<Option<Vec<Snapshot>>> = const { RefCell::new(None) };
}

#[cold]
pub(super) fn leave_for_outermost(snapshot: Snapshot) {
    _ = LEFT.try_with(|left| left.borrow_mut().as_mut().map(|left| left.push(snapshot)));
}

#[cold]
pub(super) fn report(outermost: Snapshot, drop_inner: &mut dyn FnMut()) {
    let swap = |new| LEFT.try_with(|left| left.replace(new)).ok().flatten();
    let before = swap(Some(Vec::new()));
    let dropped = contain(drop_inner);
    let inner = swap(before).unwrap_or_default();
    if let Err(why) = dropped {
        log_fault(&format!("a request could not be dropped: it {why}"));
    }

    let error = Cancelled::new("the request was dropped before it was answered");
    let mut request =
        FailedRequest::new(inner, outermost, AppError::unlocated(error), &HeaderMap::new());
    // Nothing is sent, so of a mapper's answer only the level counts.
    if let Some(level) = run_rule("a mapper", || request.mapped()?.log_level()).flatten() {
        request.error = request.error.with_log_level(level);
    }
    let error = &request.error;
    request.log(error.status(), error.code(), &Default::default(), &[]);
    request.run_actions();
    request.tell_listeners(error.status(), error, Outcome::Dropped);
}
