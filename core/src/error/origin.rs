//! Records where an error was raised.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::borrow::Cow;
use std::fmt::Write;
use std::iter;
use std::panic::Location;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::AppError;
use super::chain::Node;
use crate::problem::{Origin, Problem, Stack};

const FRAME_LIMIT: usize = 32;
/// The names of generic frames can run to thousands of characters.
const NAME_LIMIT: usize = 160;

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
    let backtrace = backtrace.filter(|it| it.status() == BacktraceStatus::Captured);
    let stack = backtrace.map(|backtrace| Box::new(Stack { backtrace, panicked_at: None }));
    Origin { location: Some(Location::caller()), stack }
}

/// The line that first raised the error, unless that is a library's. `chain` is by meaning.
pub(super) fn location(chain: &[Node<'_>]) -> Option<&'static Location<'static>> {
    let mut locations = chain.iter().rev().filter_map(|node| node.origin?.location);
    locations.find(|location| !is_in_a_library(location.file()))
}

pub(super) fn backtrace<'a>(chain: &[Node<'a>]) -> Option<&'a Backtrace> {
    chain.iter().rev().find_map(|node| Some(&node.origin?.stack.as_ref()?.backtrace))
}

/// The file and line of the panic, or of the `?`.
pub(crate) fn place(error: &AppError) -> Option<String> {
    place_in(&error.nodes())
}

pub(super) fn place_in(chain: &[Node<'_>]) -> Option<String> {
    let panicked_at = chain.iter().find_map(|it| it.origin?.stack.as_ref()?.panicked_at.clone());
    panicked_at.or_else(|| {
        let location = location(chain)?;
        let mut place = String::with_capacity(location.file().len() + ":10000:100".len());
        write!(place, "{location}").ok().map(|()| place)
    })
}

/// Whether the line is in this crate, the standard library or a dependency from a registry, as it
/// is after `.map_err(Into::into)`.
fn is_in_a_library(file: &str) -> bool {
    // Cargo names a registry's folder for its host and a hash.
    let is_registry = |rest: &str| {
        let hash = rest.split('/').next().and_then(|folder| folder.rsplit_once('-'));
        hash.is_some_and(|(_, it)| {
            it.len() == 16 && it.bytes().all(|byte| byte.is_ascii_hexdigit())
        })
    };
    let in_registry = || portable(file).split("/registry/src/").skip(1).any(is_registry);
    is_own_or_std(file) || (file.contains("registry") && in_registry())
}

fn is_own_or_std(file: &str) -> bool {
    let own_source = &file!()[..file!().len() - "error/origin.rs".len()];
    let portable = portable(file);
    file.strip_prefix("./").unwrap_or(file).starts_with(own_source)
        || portable.starts_with("/rustc/")
        || portable.starts_with("library/core/src/")
        || portable.contains("/rustlib/src/")
}

fn portable(file: &str) -> Cow<'_, str> {
    if file.contains('\\') { file.replace('\\', "/").into() } else { file.into() }
}

/// One line for each frame, innermost first, without those of this crate and the standard library.
pub(crate) fn backtrace_lines(backtrace: &Backtrace) -> Vec<String> {
    // Frames can be had only as text: a name, and below it perhaps `at file:line`.
    let text = backtrace.to_string();
    // In that of a panic, the hooks stand above this frame.
    let text = text.find("__rust_end_short_backtrace").map_or(&*text, |at| &text[at..]);
    let mut lines = text.lines().map(str::trim).peekable();
    let frames = iter::from_fn(|| {
        let name =
            lines.next()?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':').trim();
        Some((name, lines.next_if(|line| line.starts_with("at ")).map(|line| &line[3..])))
    });
    let is_noise = |(name, file): &(&str, Option<&str>)| {
        let prefixes = ["std::", "core::", "thisproblem::", "__rust", "__libc", "_start"];
        prefixes.iter().any(|prefix| name.trim_start_matches('<').starts_with(prefix))
            || file.is_some_and(is_own_or_std)
    };
    let line = |(name, file): (&str, Option<&str>)| {
        let name = crate::text::start(name, NAME_LIMIT);
        file.map_or_else(|| name.to_owned(), |file| format!("{name} at {file}"))
    };
    frames.filter(|frame| !is_noise(frame)).take(FRAME_LIMIT).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::is_in_a_library;

    #[test]
    fn only_cargos_registry_folder_holds_libraries() {
        assert!(is_in_a_library(
            "/c/registry/src/host.example-0123456789abcdef/a-1.0.0/src/lib.rs"
        ));
        assert!(!is_in_a_library("crates/registry/src/store.rs"));
    }
}
