//! Each error of a chain once, with its name and its text, and without our wrappers.

use std::collections::BTreeSet;
use std::error::Error;
use std::{io, iter, ptr};

use super::naming::{Name, Tells};
use super::{AppError, chain};
use crate::guard;
use crate::problem::Problem;

pub(crate) struct Cause {
    pub(crate) text: String,
    /// Outermost first. A transparent wrapper and what it holds are one error with two names.
    names: Vec<Name>,
    /// No type says anything of the text, as with `anyhow!` or `io::Error::other`.
    pub(super) is_only_text: bool,
}

impl Cause {
    pub(crate) fn name(&self) -> Option<String> {
        let names: Vec<&str> = self.names.iter().map(|name| &*name.text).collect();
        (!names.is_empty()).then(|| names.join("/"))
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
pub(crate) fn of(error: &AppError) -> Vec<Cause> {
    let mut causes: Vec<Cause> = Vec::new();
    // The address of each error that was met, and the place of its cause.
    let mut met = BTreeSet::<(usize, usize)>::new();
    let (mut type_of_next, mut source_of_last, mut is_in_io_error) = (None, None, false);
    for node in chain::by_cause(error) {
        let held_as = node.held_as.or(type_of_next.take());
        if let Some(echo) = node.problem.filter(|&problem| problem.__about().is_echo) {
            type_of_next = echo.__speaker().inner().is_none().then(|| echo.__about().type_name);
            continue;
        }
        let (text, speaker) = (guard::text(node.error), node.problem.map(speaker));
        let (name, at) = match speaker {
            Some(problem) => (Some(Name::of_problem(problem, &text)), address(problem)),
            None => (Name::of_foreign(node.error, held_as, &text), address(node.error)),
        };
        let is_source = source_of_last == Some(address(node.error));
        source_of_last = node.error.source().map(address);

        // A loop comes to an error again, and so does the meaning of an `anyhow` error. A wrapper
        // can have the address and the text of its source, but not its name.
        let is_again = |cause: &Cause| {
            cause.text == text && (cause.names.is_empty() || name.iter().all(|it| cause.has(it)))
        };
        let again =
            met.range((at, 0)..=(at, usize::MAX)).find(|(_, place)| is_again(&causes[*place]));
        let is_behind_last = !is_source && causes.last().is_some_and(|last| last.text == text);
        let place = match again {
            Some((_, place)) => *place,
            None if is_behind_last => causes.len() - 1,
            None => {
                causes.push(Cause { text, names: Vec::new(), is_only_text: true });
                causes.len() - 1
            }
        };
        met.insert((at, place));
        let cause = &mut causes[place];
        // The kind of an `io::Error` speaks for the message in it.
        if name.is_some() || !is_in_io_error {
            cause.is_only_text = name.as_ref().is_none_or(|name| name.tells == Tells::Nothing);
        }
        is_in_io_error = node.error.is::<io::Error>();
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
