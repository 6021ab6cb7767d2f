//! Runs users' code (`Display`, `Serialize`, rules) so that its failure is never ours.

use std::any::Any;
use std::fmt::{self, Display, Write};
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;

use crate::log_text::clean;
use crate::redact::{redact, redacted};
use crate::text::cut;

/// A report that repeats a long key for each mistake has a text far larger than its request.
const TEXT_LIMIT: usize = 512 << 10;
const USUAL_LENGTH: usize = 64;

/// Runs `work`, and gives the text of its panic if it has one.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    // These helpers are compiled for each piece of work, so they have no closures of their own.
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(value) => Ok(value),
        Err(payload) => Err(panic_text(&*payload)),
    }
}

/// [`contain`] for every poll of a future.
pub(crate) async fn contain_async<T>(work: impl Future<Output = T>) -> Result<T, String> {
    let mut work = pin!(work);
    poll_fn(|cx| match contain(|| work.as_mut().poll(cx)) {
        Ok(poll) => poll.map(Ok),
        Err(why) => Poll::Ready(Err(why)),
    })
    .await
}

/// Runs `work`, and gives the text of its error or its panic.
pub(crate) fn attempt<T, E: Display>(work: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    match contain(work)? {
        Ok(value) => Ok(value),
        Err(error) => Err(error_text(&error)),
    }
}

fn error_text(error: &dyn Display) -> String {
    redacted(error.to_string())
}

/// Runs one of the application's rules. One that panics is logged and gives nothing.
pub(crate) fn run_rule<T>(role: &str, rule: impl FnOnce() -> T) -> Option<T> {
    match contain(rule) {
        Ok(value) => Some(value),
        Err(why) => {
            skipped(role, &why);
            None
        }
    }
}

pub(crate) fn skipped(role: &str, why: &str) {
    log_fault(&format!("{role} was skipped: {why}"));
}

/// `to_string`, but for a `Display` that may fail, quote a rejected value, or be of any length.
pub(crate) fn try_text(value: impl Display) -> Result<String, String> {
    // Compiled once, and not for each type.
    fn of(value: &dyn Display) -> Result<String, String> {
        let mut bounded = Bounded { text: String::with_capacity(USUAL_LENGTH), is_cut: false };
        attempt(|| {
            write!(bounded, "{value}").or_else(|why| bounded.is_cut.then_some(()).ok_or(why))
        })?;
        Ok(redacted(bounded.text))
    }
    of(&value)
}

/// Refuses what is past the limit, which ends the `Display`.
struct Bounded {
    text: String,
    is_cut: bool,
}

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if !self.is_cut {
            let room = TEXT_LIMIT - self.text.len();
            self.is_cut = more.len() > room;
            self.text.push_str(&cut(more, room));
        }
        if self.is_cut { Err(fmt::Error) } else { Ok(()) }
    }
}

pub(crate) fn text(value: impl Display) -> String {
    try_text(value).unwrap_or_else(display_failed)
}

fn display_failed(why: String) -> String {
    format!("<`Display` failed: {why}>")
}

/// Logs a mistake in the application that was worked around.
pub(crate) fn log_fault(fault: &str) {
    tracing::error!(target: "thisproblem", fault = &*clean(fault, 8192), "fault in error handling");
}

pub(crate) fn panic_text(payload: &(dyn Any + Send)) -> String {
    let message = payload.downcast_ref::<&str>().copied();
    match message.or_else(|| payload.downcast_ref::<String>().map(String::as_str)) {
        Some(message) => format!("panicked: {}", redact(message)),
        None => "panicked".to_owned(),
    }
}
