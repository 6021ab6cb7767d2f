//! Each error of a chain once, with its names and its text.

use std::borrow::Cow;
use std::error::Error;
use std::{io, iter, ptr};

use super::chain;
use super::naming::{Name, Tells};
use crate::problem::Problem;

/// An error as the walk met it, which may be for the second time.
pub(super) struct Told<'a> {
    pub(super) error: &'a (dyn Error + 'static),
    pub(super) problem: Option<&'a dyn Problem>,
    pub(super) held_as: Option<&'static str>,
    pub(super) text: String,
}

pub(crate) struct Cause<'a> {
    pub(crate) text: &'a str,
    /// Outermost first. A transparent wrapper and what it holds are one error with two names.
    names: Vec<Name>,
    /// No type says anything of the text, as with `anyhow!` or `io::Error::other`.
    pub(super) is_only_text: bool,
}

impl Cause<'_> {
    pub(crate) fn name(&self) -> Option<Cow<'_, str>> {
        let names = self.names.iter().map(|name| Cow::from(&*name.text));
        names.reduce(|outer, inner| format!("{outer}/{inner}").into())
    }

    /// An error that is met again may be known only by the last word of its name.
    fn has(&self, name: &Name) -> bool {
        let mut before = self.names.iter().filter_map(|it| it.text.strip_suffix(&name.text));
        before.any(|path| path.is_empty() || path.ends_with("::"))
    }

    pub(super) fn has_telling_name(&self) -> bool {
        self.names.iter().any(|name| name.tells == Tells::Cause)
    }
}

/// Outermost first.
pub(super) fn of<'a>(chain: &'a [Told<'_>]) -> Vec<Cause<'a>> {
    let mut causes: Vec<Cause<'_>> = Vec::new();
    // The address of each error that was met, and the place of its cause.
    let mut met: Vec<(usize, usize)> = Vec::new();
    let (mut source_of_last, mut is_in_io_error) = (None, false);
    for &Told { error, problem, held_as, ref text } in chain {
        let (name, at) = match problem.map(speaker) {
            Some(problem) => (Some(Name::of_problem(problem, text)), address(problem)),
            None => (Name::of_foreign(error, held_as, text), address(error)),
        };
        let is_source = source_of_last == Some(address(error));
        source_of_last = error.source().map(address);

        // A loop comes to an error again, and so does the meaning of an `anyhow` error. A wrapper
        // can have the address and the text of its source, but not its name.
        let is_again = |cause: &Cause<'_>| {
            cause.text == text && (cause.names.is_empty() || name.iter().all(|it| cause.has(it)))
        };
        let again = met.iter().find(|(address, place)| *address == at && is_again(&causes[*place]));
        let is_behind_last = !is_source && causes.last().is_some_and(|last| last.text == text);
        let place = match again {
            Some((_, place)) => *place,
            None if is_behind_last => causes.len() - 1,
            None => {
                causes.push(Cause { text, names: Vec::new(), is_only_text: true });
                causes.len() - 1
            }
        };
        met.push((at, place));
        let cause = &mut causes[place];
        // The kind of an `io::Error` speaks for the message in it.
        if name.is_some() || !is_in_io_error {
            cause.is_only_text = name.as_ref().is_none_or(|name| name.tells == Tells::Nothing);
        }
        is_in_io_error = error.is::<io::Error>();
        cause.names.extend(name.filter(|name| !cause.has(name)));
    }
    causes
}

/// The problem behind boxes and other wrappers that give its type as their own.
fn speaker(problem: &dyn Problem) -> &dyn Problem {
    let forwards = iter::successors(Some(problem), |&it| Some(it.__speaker().inner()?.problem));
    let same = forwards.take_while(|it| it.__about().type_name == problem.__about().type_name);
    same.take(chain::LIMIT).last().unwrap_or(problem)
}

fn address(error: &dyn Error) -> usize {
    ptr::from_ref(error).addr()
}
