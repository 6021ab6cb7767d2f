use std::marker::PhantomData;

use crate::host::PINS;

/// Makes this thread's responses the same on every run, until the guard is dropped.
///
/// Each trace id that the library makes up is `11111111111111111111111111111111`, and each
/// timestamp is `2000-01-01T00:00:00Z`. An id that comes with the request is kept.
///
/// ```
/// let _pinned = thisproblem::testing::pin();
/// let envelope = serde_json::to_value(thisproblem::Response::ok("tea"))?;
/// assert_eq!(envelope["timestamp"], "2000-01-01T00:00:00Z");
/// # Ok::<(), serde_json::Error>(())
/// ```
///
/// Tests that run beside it are not affected. `#[tokio::test]` and `#[actix_web::test]` run every
/// task on the test's thread. A server with threads of its own needs `std::mem::forget(pin())` on each.
pub fn pin() -> Pinned {
    PINS.set(PINS.get() + 1);
    Pinned { on_this_thread: PhantomData }
}

/// The guard of [`pin`].
#[derive(Debug)]
#[must_use = "ids and timestamps are pinned only until this is dropped"]
pub struct Pinned {
    on_this_thread: PhantomData<*const ()>,
}

impl Drop for Pinned {
    fn drop(&mut self) {
        PINS.set(PINS.get() - 1);
    }
}
