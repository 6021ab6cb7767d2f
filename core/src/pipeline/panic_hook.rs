//! Learns where a panic happened, which only a panic hook is told.

use std::backtrace::Backtrace;
use std::cell::Cell;
use std::panic::{self, PanicHookInfo};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use crate::guard::panic_text;
use crate::problem::Stack;

static WATCHES: AtomicUsize = AtomicUsize::new(0);
static IS_INSTALLED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The text and the stack of this thread's last panic.
    static LAST: Cell<Option<(String, Box<Stack>)>> = const { Cell::new(None) };
}

/// While one lives, each panic in the process notes its line and its stack.
pub(crate) struct PanicWatch(());

impl PanicWatch {
    pub(super) fn begin() -> Self {
        WATCHES.fetch_add(1, Ordering::Relaxed);
        // Setting a hook during a panic is itself a panic.
        if !thread::panicking() && !IS_INSTALLED.swap(true, Ordering::Relaxed) {
            let hook = Hook(panic::take_hook());
            panic::set_hook(Box::new(move |panic| hook.run(panic)));
        }
        Self(())
    }
}

impl Drop for PanicWatch {
    fn drop(&mut self) {
        WATCHES.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Holds the hook that was there before.
struct Hook(Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>);

impl Hook {
    fn run(&self, panic: &PanicHookInfo<'_>) {
        if WATCHES.load(Ordering::Relaxed) > 0 {
            let panicked_at = panic.location().map(ToString::to_string);
            let stack = Box::new(Stack { backtrace: Backtrace::force_capture(), panicked_at });
            // The slot is gone while the thread ends.
            _ = LAST.try_with(|last| last.set(Some((panic_text(panic.payload()), stack))));
        }
        (self.0)(panic);
    }
}

/// The application set another in its place, so the next watch installs ours again.
impl Drop for Hook {
    fn drop(&mut self) {
        IS_INSTALLED.store(false, Ordering::Relaxed);
    }
}

/// The stack of the panic that was just caught. One that was resumed passes no hook, so the last
/// one noted may be another.
pub(super) fn stack_of(why: &str) -> Option<Box<Stack>> {
    let (text, stack) = LAST.try_with(Cell::take).ok()??;
    (text == why).then_some(stack)
}
