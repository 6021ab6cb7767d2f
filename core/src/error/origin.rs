//! Records where an error was raised.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::Location;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::problem::{Origin, Problem};

static FORCING: AtomicUsize = AtomicUsize::new(0);

/// While one lives, every `AppError` made in the process captures a backtrace.
pub(crate) struct ForcedBacktraces(());

impl ForcedBacktraces {
    pub(crate) fn begin() -> Self {
        FORCING.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for ForcedBacktraces {
    fn drop(&mut self) {
        FORCING.fetch_sub(1, Ordering::Relaxed);
    }
}

#[track_caller]
pub(super) fn capture(problem: &impl Problem) -> Origin {
    let backtrace = if FORCING.load(Ordering::Relaxed) > 0 {
        Some(Backtrace::force_capture())
    } else {
        problem.status().is_server_error().then(Backtrace::capture)
    };
    Origin {
        location: Some(Location::caller()),
        backtrace: backtrace.filter(|it| it.status() == BacktraceStatus::Captured).map(Box::new),
    }
}

/// Whether the line is in this crate, the standard library or a dependency from a registry, as it
/// is after `.map_err(Into::into)`.
pub(super) fn is_in_a_library(location: &Location<'_>) -> bool {
    let file = location.file();
    let own_source = file!().trim_end_matches("origin.rs").trim_end_matches(['/', '\\']);
    let portable = file.replace('\\', "/");
    file.starts_with(own_source.trim_end_matches("error"))
        || portable.starts_with("/rustc/")
        || portable.starts_with("library/core/src/")
        || portable.contains("/rustlib/src/")
        || portable.contains("/registry/src/")
}

pub(crate) fn backtrace_lines(backtrace: &Backtrace) -> Vec<String> {
    backtrace.to_string().lines().map(|line| line.trim().to_owned()).collect()
}
