//! Has the type read the document, as it is or with one thing changed, within a budget.

use std::any::type_name;
use std::cell::Cell;
use std::collections::VecDeque;
use std::mem;

use serde::de::DeserializeOwned;

use super::budget::{Budget, Spent};
use super::document::{Document, Id, Mark, Node, ROOT, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason, Seen};
use super::reader::{Reader, Reading};
use crate::guard;

/// No tuple or struct is expected to have more children.
pub(super) const WIDE: usize = 32;

/// What came of a reading: `None` if the type took it.
pub(super) type Outcome = Option<Fault>;

pub(super) struct Trial<'a> {
    pub(super) document: Document<'a>,
    /// That of the latest reading.
    pub(super) work: usize,
    pub(super) has_panicked: bool,
    pub(super) budget: Budget,
    read: fn(Reader<'_>) -> Result<(), Fault>,
}

/// All that is compiled for each type.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) name: &'static str,
    read: fn(Reader<'_>) -> Result<(), Fault>,
}

impl Target {
    pub(crate) fn of<T: DeserializeOwned>() -> Self {
        Self { name: type_name::<T>(), read: |reader| T::deserialize(reader).map(drop) }
    }
}

impl<'a> Trial<'a> {
    pub(super) fn new(Target { read, .. }: Target, document: Document<'a>) -> Self {
        Self { budget: Budget::new(&document), document, work: 0, has_panicked: false, read }
    }

    /// Reads the document and marks its nodes.
    pub(super) fn read(&mut self) -> Result<Outcome, Spent> {
        self.run(false)
    }

    pub(super) fn probe(&mut self) -> Result<Outcome, Spent> {
        self.run(true)
    }

    fn run(&mut self, is_probe: bool) -> Result<Outcome, Spent> {
        self.budget.begin_reading()?;
        let (work, current) = (Cell::new(0), Cell::new(ROOT));
        let reading =
            Reading { document: &self.document, budget: &self.budget, work, is_probe, current };
        // A type may panic on a value that we made up.
        let result = guard::contain(|| (self.read)(Reader::of_root(&reading)));
        self.has_panicked |= result.is_err();
        let outcome =
            result.unwrap_or_else(|_| Err(Fault::new(Reason::Panic).at(reading.current.get())));
        self.work = reading.work.get();
        // A reading that was broken off says nothing.
        self.budget.spend(0).map(|()| outcome.err())
    }

    /// What would come of it if `container` had these children.
    pub(super) fn with_children(
        &mut self,
        container: Id,
        children: VecDeque<Id>,
    ) -> Result<Outcome, Spent> {
        self.budget.spend(children.len())?;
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
        let Node { shape: sent_shape, bytes, .. } = self.document.node(id).clone();
        self.document.set_value(id, shape, text);
        let outcome = self.probe();
        let node = self.document.node_mut(id);
        (node.shape, node.bytes) = (sent_shape, bytes);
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

pub(super) fn is_repeat(outcome: &Outcome) -> bool {
    outcome.as_ref().is_some_and(|fault| matches!(fault.reason, Reason::Repeated(_)))
}
