//! Actix lends an error to make its response, and any middleware may do so just to look. All the
//! responses of one error share one duty to log it.
//!
//! A request stays on its thread, and `error_response` is told nothing of it.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, Weak};

use crate::error::AppError;
use crate::pipeline::unreported::Unreported;

type Held = Option<Vec<Arc<Unreported>>>;

thread_local! {
    /// Each duty that lives, by the address at which actix has boxed its error.
    static DUTIES: RefCell<Vec<(usize, Weak<Unreported>)>> = const { RefCell::new(Vec::new()) };
    /// Those of the request that a pipeline is now polling.
    static HELD: RefCell<Held> = const { RefCell::new(None) };
}

/// Puts the duty of an earlier response of `error` in place of this one's.
pub(super) fn share(error: &AppError, duty: &mut Arc<Unreported>) {
    let address = std::ptr::from_ref(error).addr();
    DUTIES.with_borrow_mut(|duties| {
        duties.retain(|(_, duty)| duty.strong_count() > 0);
        let earlier =
            duties.iter().filter(|(at, _)| *at == address).filter_map(|it| it.1.upgrade());
        match { earlier }.find(|earlier| std::ptr::addr_eq(&*earlier.error, &**error)) {
            Some(earlier) if Arc::ptr_eq(&earlier, duty) => {}
            Some(earlier) => _ = std::mem::replace(duty, earlier).claim(),
            None => duties.push((address, Arc::downgrade(duty))),
        }
    });
    HELD.with_borrow_mut(|held| held.iter_mut().for_each(|held| held.push(duty.clone())));
}

/// Keeps the duties of one request alive until its pipeline has answered, since a look at an `Err`
/// is over before then.
pub(super) struct Looks(Held);

impl Looks {
    pub(super) fn new(is_outermost: bool) -> Self {
        Self(is_outermost.then(Vec::new))
    }

    /// `work` must not unwind.
    pub(super) fn during<T>(&mut self, work: impl FnOnce() -> T) -> T {
        if self.0.is_none() {
            return work();
        }
        let outer = HELD.replace(self.0.take());
        let outcome = work();
        self.0 = HELD.replace(outer);
        outcome
    }

    pub(super) async fn throughout<T>(mut self, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        poll_fn(|cx| self.during(|| work.as_mut().poll(cx))).await
    }
}
