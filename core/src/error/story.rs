//! All the text of an error, as the log, debug mode and `{:#}` tell it.

use std::borrow::Cow;
use std::collections::HashSet;

use super::causes::{self, Cause, Told};
use super::note::Note;
use super::{AppError, Overlay, chain};
use crate::guard;
use crate::redact::{changed_by, without_url_secrets};

pub(crate) struct Story<'a> {
    /// Outermost first.
    pub(crate) context: Vec<Cow<'a, str>>,
    /// Each error of the chain but our wrappers, outermost first.
    told: Vec<Told<'a>>,
    /// Says that the chain was cut off.
    ending: Option<String>,
}

impl<'a> Story<'a> {
    pub(crate) fn of(error: &'a AppError) -> Self {
        let (mut context, mut told, mut ending) = (Vec::new(), Vec::new(), None);
        let mut type_of_next = None;
        for (count, node) in (1..).zip(chain::by_cause(error)) {
            if count == chain::LIMIT {
                ending = Some(format!("<the chain is cut off after {count} errors>"));
            }
            for note in Overlay::notes_of(node.error).iter().rev() {
                if let Note::Context(line) = note {
                    context.push(without_url_secrets(line));
                }
            }
            let held_as = node.held_as.or(type_of_next.take());
            match node.problem.zip(node.about) {
                Some((echo, about)) if about.is_echo => {
                    type_of_next = echo.__speaker().inner().is_none().then_some(about.type_name);
                }
                _ => {
                    let text = changed_by(without_url_secrets, guard::text(node.error));
                    told.push(Told { error: node.error, problem: node.problem, held_as, text });
                }
            }
        }
        Self { context, told, ending }
    }

    /// The text of the outermost error.
    pub(crate) fn error(&self) -> &str {
        self.lines().next().unwrap_or_default()
    }

    /// The text of the others. What one error repeats from another stands once.
    pub(crate) fn causes(&self) -> Vec<&str> {
        let (error, mut seen) = (self.error(), HashSet::new());
        self.lines().filter(|line| *line != error && seen.insert(*line)).collect()
    }

    /// Each error once, with its names. Finding those is most of the work of a 5xx's event.
    pub(crate) fn named(&self) -> Vec<Cause<'_>> {
        causes::of(&self.told)
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        self.told.iter().map(|told| &*told.text).chain(self.ending.as_deref())
    }
}
