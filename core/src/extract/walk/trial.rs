//! Has the type read the document, as it is or with one thing changed, within a budget.

use std::cell::Cell;
use std::collections::VecDeque;
use std::mem;

use serde::de::DeserializeOwned;

use super::document::{Document, Id, Mark, ROOT, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason, Seen};
use super::reader::{Reader, Reading};
use crate::guard;

/// How often a large document may be read in all.
const READINGS: usize = 4;
/// A document of up to `SMALL` bytes may take this much work besides. Beyond that it falls with the
/// square of the length, to next to nothing at 1 MB.
const ALLOWANCE: u64 = 32_000_000;
const SMALL: u64 = 16 << 10;
/// The work of starting a reading, and of its fault.
const READING_WORK: usize = 160;
/// No tuple or struct is expected to have more children.
pub(super) const WIDE: usize = 32;

/// The budget is used up.
pub(super) struct Spent;
/// What came of a reading: `None` if the type took it.
pub(super) type Outcome = Option<Fault>;

pub(super) struct Trial<'a> {
    pub(super) document: Document<'a>,
    /// That of the latest reading.
    pub(super) work: usize,
    pub(super) has_panicked: bool,
    budget: usize,
    read: fn(Reader<'_>) -> Result<(), Fault>,
}

impl<'a> Trial<'a> {
    pub(super) fn new<T: DeserializeOwned>(document: Document<'a>) -> Self {
        let length = SMALL.max(document.raw(ROOT).len() as u64);
        let allowance = ALLOWANCE * SMALL / length * SMALL / length;
        let budget =
            READINGS.saturating_mul(document.weight(ROOT)).saturating_add(allowance as usize);
        let read = |reader: Reader<'_>| T::deserialize(reader).map(drop);
        Self { document, work: 0, has_panicked: false, budget, read }
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<(), Spent> {
        let left = self.budget.checked_sub(work);
        self.budget = left.unwrap_or(0);
        left.map(drop).ok_or(Spent)
    }

    /// Reads the document and marks its nodes.
    pub(super) fn read(&mut self) -> Result<Outcome, Spent> {
        self.run(false)
    }

    pub(super) fn probe(&mut self) -> Result<Outcome, Spent> {
        self.run(true)
    }

    fn run(&mut self, is_probe: bool) -> Result<Outcome, Spent> {
        self.spend(READING_WORK)?;
        let (work, current) = (Cell::new(0), Cell::new(ROOT));
        let reading =
            Reading { document: &self.document, work, most_work: self.budget, is_probe, current };
        // A type may panic on a value that we made up.
        let result = guard::contain(|| (self.read)(Reader::of_root(&reading)));
        self.has_panicked |= result.is_err();
        let outcome =
            result.unwrap_or_else(|_| Err(Fault::new(Reason::Panic).at(reading.current.get())));
        self.work = reading.work.get();
        self.spend(self.work).map(|()| outcome.err())
    }

    /// What would come of it if `container` had these children.
    pub(super) fn with_children(
        &mut self,
        container: Id,
        children: VecDeque<Id>,
    ) -> Result<Outcome, Spent> {
        self.spend(children.len())?;
        let before = mem::replace(self.document.shown(container), children);
        let outcome = self.probe();
        *self.document.shown(container) = before;
        outcome
    }

    /// What would come of it if `id` had this value.
    pub(super) fn with_value(
        &mut self,
        id: Id,
        shape: Shape,
        text: &str,
    ) -> Result<Outcome, Spent> {
        let before = self.document.node(id).clone();
        self.document.set_value(id, shape, text);
        let outcome = self.probe();
        self.document.nodes[id as usize] = before;
        outcome
    }

    /// What would come of it if `object` ended with poison under this name.
    pub(super) fn with_member(&mut self, object: Id, name: &str) -> Result<Outcome, Spent> {
        let member = self.document.make_up(object, Some(name), Shape::Poison);
        let children = self.document.children(object).chain([member]).collect();
        self.with_children(object, children)
    }

    /// If the type gets as far as `id`, this shows.
    pub(super) fn with_poison(&mut self, id: Id) -> Result<Outcome, Spent> {
        self.with_value(id, Shape::Poison, "")
    }

    /// Whether any child of a container that is being read can be left out.
    pub(super) fn is_uniform(&mut self, id: Id) -> Result<bool, Spent> {
        let document = &self.document;
        if !document.has(id, Mark::Uniform) && document.fields(id).is_none() {
            let is_long =
                document.shape(id) == Shape::List && document.children(id).nth(WIDE).is_some();
            if is_long || expected(&self.with_poison(id)?).is_some_and(Expectation::is_uniform) {
                self.document.mark(id, Mark::Uniform);
            }
        }
        Ok(self.document.has(id, Mark::Uniform))
    }

    /// Whether a change has left `fault` as it was.
    pub(super) fn is_still(&self, fault: &Fault, outcome: &Outcome) -> bool {
        outcome.as_ref().is_some_and(|now| {
            now.is_like(fault) && self.document.contains(fault.origin(), now.origin())
        })
    }
}

/// What the type wanted in place of poison. An untagged enum does not say.
pub(super) fn expected(outcome: &Outcome) -> Option<&Expectation> {
    outcome.as_ref().filter(|fault| fault.seen == Seen::Poison)?.expectation()
}
