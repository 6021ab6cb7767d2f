//! How one error leads to the next. Generated code names these types.

use std::backtrace::Backtrace;
use std::error::Error;
use std::fmt::Display;
use std::panic::Location;

use super::{Foreign, Kind, Problem};

/// A problem held by another error.
#[derive(Clone, Copy)]
pub struct Inner<'r, 'a> {
    pub(crate) problem: &'r (dyn Problem + 'a),
    /// Known where the problem was raised as an `AppError`.
    pub(crate) origin: Option<&'r Origin>,
}

impl<'r, 'a> Inner<'r, 'a> {
    pub(crate) fn new(problem: &'r (dyn Problem + 'a)) -> Self {
        Self { problem, origin: None }
    }

    pub(crate) fn kind(self) -> &'static Kind {
        self.problem.kind()
    }
}

/// Who says what a problem means.
#[derive(Clone, Copy)]
pub enum Speaker<'r, 'a> {
    Itself,
    Problem(Inner<'r, 'a>),
    Foreign(&'r dyn Foreign),
}

impl<'r, 'a> Speaker<'r, 'a> {
    pub(crate) fn inner(self) -> Option<Inner<'r, 'a>> {
        match self {
            Self::Problem(inner) => Some(inner),
            Self::Itself | Self::Foreign(_) => None,
        }
    }
}

/// What the log and the rules need to know of one problem in a chain.
pub struct About<'r, 'a> {
    pub type_name: &'static str,
    /// The name of a variant that has no kind of its own.
    pub variant: Option<&'static str>,
    /// The wrapped error, where more is known of it than `source()` tells.
    pub wrapped: Option<Link<'r, 'a>>,
    /// Whether `Display` only repeats that of the next error, so that the log need not ask.
    pub is_echo: bool,
    /// The fields marked `log_field` that have a value.
    pub log_fields: Vec<(&'static str, Box<dyn Display + 'r>)>,
}

impl About<'_, '_> {
    pub fn named(type_name: &'static str) -> Self {
        Self { type_name, variant: None, wrapped: None, is_echo: false, log_fields: Vec::new() }
    }
}

/// Any error held by another.
#[derive(Clone, Copy)]
pub enum Link<'r, 'a> {
    Problem(Inner<'r, 'a>),
    Foreign(&'r (dyn Error + 'a)),
    /// A foreign error, with the name of the type that it is held as.
    Typed(&'r (dyn Error + 'a), &'static str),
}

/// Where an error was raised.
#[derive(Default)]
pub(crate) struct Origin {
    pub(crate) location: Option<&'static Location<'static>>,
    pub(crate) stack: Option<Box<Stack>>,
}

pub(crate) struct Stack {
    pub(crate) backtrace: Backtrace,
    /// The file and line of a panic, whose `Location` does not outlive the hook.
    pub(crate) panicked_at: Option<String>,
}
