//! The pipelines that this thread is running a request's work for.
//!
//! A list of them in the request would cost each success an allocation. So a pipeline lends its
//! [`Visit`] to the thread while it polls, and code further in finds it here.

use std::cell::RefCell;
use std::sync::Arc;

use http::StatusCode;

use super::snapshot::Snapshot;
use super::tally::Tally;
use super::unreported::{self, Unreported};
use crate::error::{AppError, Overlay};
use crate::guard;

/// One request's stay in one pipeline.
pub(crate) struct Visit {
    pub(crate) snapshot: Snapshot,
    /// No pipeline further out has the request, so this one answers.
    pub(crate) is_outermost: bool,
    /// The last failure that was made a response, in case a middleware loses what that carries.
    pub(crate) raised: Option<Raised>,
    /// What pipelines further in kept of the request, if they were dropped before their answer.
    pub(crate) abandoned: Vec<Snapshot>,
    /// Each 5xx that was serialized inside a body. One may yet prove to be the response too.
    pub(crate) embedded: Vec<AppError>,
    /// In this poll of the response's body, a pipeline further in saw to a body that failed. This is
    /// the gRPC message that it sent, and is otherwise empty.
    pub(crate) seen_end: Option<Box<str>>,
    pub(super) tally: Option<Arc<Tally>>,
}

pub(crate) struct Raised {
    pub(crate) error: AppError,
    pub(crate) status: StatusCode,
    pub(crate) unreported: Option<Arc<Unreported>>,
}

impl Visit {
    pub(crate) fn new(snapshot: Snapshot, is_outermost: bool) -> Self {
        let (raised, abandoned, embedded, seen_end, tally) = Default::default();
        Self { snapshot, is_outermost, raised, abandoned, embedded, seen_end, tally }
    }
}

/// Outermost first. The first few need no allocation.
struct Stack {
    near: [Option<Visit>; 4],
    far: Vec<Visit>,
    depth: usize,
}

thread_local! {
    static STACK: RefCell<Stack> =
        const { RefCell::new(Stack { near: [const { None }; 4], far: Vec::new(), depth: 0 }) };
}

/// Runs `work` with the visit lent to the thread, and gives the text of its panic if it has one.
pub(crate) fn enter<T>(visit: &mut Option<Visit>, work: impl FnOnce() -> T) -> Result<T, String> {
    let is_lent = lend(visit);
    let outcome = guard::contain(work);
    if is_lent {
        take_back(visit);
    }
    outcome
}

fn lend(visit: &mut Option<Visit>) -> bool {
    let has_visit = visit.is_some();
    let push = |stack: &RefCell<Stack>| {
        let Stack { near, far, depth } = &mut *stack.borrow_mut();
        match near.get_mut(*depth) {
            Some(free) => std::mem::swap(free, visit),
            None => far.extend(visit.take()),
        }
        *depth += 1;
    };
    // The stack is gone while the thread ends.
    has_visit && STACK.try_with(push).is_ok()
}

fn take_back(visit: &mut Option<Visit>) {
    STACK.with_borrow_mut(|Stack { near, far, depth }| {
        *depth -= 1;
        match near.get_mut(*depth) {
            Some(lent) => std::mem::swap(lent, visit),
            None => *visit = far.pop(),
        }
    });
}

/// Shows each visit of one request, innermost first: `own`, then those around it. `look` must run
/// none of the application's code, which may come here too.
pub(crate) fn each(own: Option<&mut Visit>, mut look: impl FnMut(&mut Visit)) {
    let mut is_last = |visit: &mut Visit| {
        look(visit);
        visit.is_outermost
    };
    if !own.is_some_and(&mut is_last) {
        _ = STACK.try_with(|stack| {
            let Stack { near, far, .. } = &mut *stack.borrow_mut();
            near.iter_mut().flatten().chain(far).rev().any(is_last)
        });
    }
}

/// The snapshots of [`each`] visit, which from now on give all their failures one trace id.
pub(crate) fn snapshots(mut own: Option<&mut Visit>) -> Vec<Snapshot> {
    let (mut ids, mut snapshots) = (None, Vec::new());
    each(own.as_deref_mut(), |it| ids = ids.take().or_else(|| it.snapshot.ids.clone()));
    each(own, |it| {
        it.snapshot.ids = Some(Arc::clone(ids.get_or_insert_default()));
        snapshots.push(it.snapshot.clone());
    });
    snapshots
}

/// For a pipeline that is dropped before its answer.
pub(crate) fn leave_to_outermost(snapshot: Snapshot) {
    let mut snapshot = Some(snapshot);
    each(None, |Visit { is_outermost, abandoned, .. }| {
        // A middleware that retries may drop one pipeline many times.
        let is_new = |new: &Snapshot| abandoned.iter().all(|it| !it.pipeline.is(&new.pipeline));
        let new = snapshot.take_if(|it| *is_outermost && is_new(it));
        abandoned.extend(new);
    });
}

/// Whether `own` and the pipelines around it take in error responses that are not ours.
pub(crate) fn takes_plain_errors(inner: &[Snapshot], own: Option<&mut Visit>) -> bool {
    let setting = |it: &Snapshot| it.pipeline.0.settings.rewrite_plain_errors;
    let mut chosen = inner.iter().find_map(setting);
    each(own, |it| chosen = chosen.or(setting(&it.snapshot)));
    chosen.unwrap_or(true)
}

/// The duty to log an error of which a response was made before.
pub(crate) fn duty_for(error: &AppError) -> Option<Arc<Unreported>> {
    let duty = with_nearest(|visit| visit.raised.as_ref()?.unreported.clone())??;
    (!duty.is_claimed() && is_same(&duty.error, error)).then_some(duty)
}

/// Tells the nearest pipeline of a failure that is on its way to it.
pub(crate) fn announce(raised: Raised) {
    if unreported::are_rules_running() {
        return;
    }
    let mut spare = Some(raised);
    with_nearest(|visit| {
        if replaces(spare.as_ref(), &visit.raised) {
            std::mem::swap(&mut spare, &mut visit.raised);
        }
    });
}

/// As [`each`], for the innermost visit alone.
pub(super) fn with_nearest<T>(look: impl FnOnce(&mut Visit) -> T) -> Option<T> {
    let nearest = |stack: &RefCell<Stack>| {
        let Stack { near, far, depth } = &mut *stack.borrow_mut();
        far.last_mut().or_else(|| near.get_mut(depth.checked_sub(1)?)?.as_mut()).map(look)
    };
    STACK.try_with(nearest).ok()?
}

/// A middleware may make a response of an error again, only to look at it.
fn replaces(new: Option<&Raised>, old: &Option<Raised>) -> bool {
    let is_handed_on = |it: &Raised| it.unreported.as_ref().is_some_and(|it| !it.inner.is_empty());
    new.zip(old.as_ref()).is_none_or(|(new, old)| {
        is_handed_on(new) || !(is_handed_on(old) || is_same(&old.error, &new.error))
    })
}

pub(crate) fn is_same(one: &AppError, other: &AppError) -> bool {
    Overlay::identity(one) == Overlay::identity(other)
}
