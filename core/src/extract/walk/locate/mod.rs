//! Finds whose fault it is where serde has buffered, as it does for `flatten` and tagged enums.
//!
//! The fault is then in the child that the type began to read and did not finish. It has begun one
//! if poison in its place changes the outcome, and finished one if poison right after it does.

mod members;

use std::collections::VecDeque;
use std::mem;

use super::budget::Spent;
use super::document::{Document, Id, Mark, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason, Seen, digest};
use super::trial::{Outcome, Trial, expected};

#[derive(Clone, Copy)]
pub(super) enum Blame {
    Value(Id),
    /// That member should not be there, whatever its value.
    Key(Id),
    /// Something in it, which could not be found.
    Within(Id),
}

impl Blame {
    pub(super) fn node(self) -> Id {
        let (Self::Value(id) | Self::Key(id) | Self::Within(id)) = self;
        id
    }
}

pub(super) enum Stop {
    Spent,
    /// Members have changed places, so the document must be read again.
    Reordered,
}

impl From<Spent> for Stop {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

/// Looks near `latest` first, and not into the nodes of `whole`.
pub(super) fn locate(
    trial: &mut Trial<'_>,
    fault: &Fault,
    whole: &[Id],
    latest: Id,
) -> Result<Blame, Stop> {
    let origin = fault.origin();
    if fault.is_of_key {
        return Ok(Blame::Key(origin));
    }
    let mut locator = Locator { trial, fault, whole };
    match locator.near(latest)? {
        Some((node, poisoned)) => locator.entering(node, |this| this.blame(node, Some(poisoned))),
        None => locator.blame(origin, None),
    }
}

/// Whether a fault may have arisen further in than it says.
pub(super) fn is_vague(document: &Document<'_>, fault: &Fault) -> bool {
    !fault.is_of_key && suspects(document, fault.origin()).next().is_some()
}

fn suspects(document: &Document<'_>, id: Id) -> impl Iterator<Item = Id> {
    let is_suspect =
        |id: &Id| document.has(*id, Mark::Buffered) && !document.has(*id, Mark::Passed);
    document.children(id).filter(is_suspect)
}

struct Locator<'t, 'a> {
    trial: &'t mut Trial<'a>,
    fault: &'t Fault,
    whole: &'t [Id],
}

impl Locator<'_, '_> {
    fn is_still(&self, outcome: &Outcome) -> bool {
        self.trial.is_still(self.fault, outcome)
    }

    fn stays_with(&mut self, id: Id, children: VecDeque<Id>) -> Result<bool, Stop> {
        let outcome = self.trial.with_children(id, children)?;
        Ok(self.is_still(&outcome))
    }

    fn children(&self, id: Id) -> VecDeque<Id> {
        self.trial.document.children(id).collect()
    }

    /// A stand-in or an element around `id` that has the fault, which saves coming down from far
    /// above. With it, what comes of poison in its place.
    fn near(&mut self, id: Id) -> Result<Option<(Id, Outcome)>, Stop> {
        let (document, origin) = (&self.trial.document, self.fault.origin());
        if !self.whole.is_empty() || !document.contains(origin, id) {
            return Ok(None);
        }
        let below = document.ancestors(id).take_while(|id| *id != origin);
        let is_element = |id| document.shape(id) == Shape::Object && document.key(id).is_none();
        let is_likely = |id: &Id| {
            document.has(*id, Mark::Buffered)
                && (!document.is_sent(*id) || is_element(*id))
                && (document.is_container(*id) || !self.fault.is_of_members())
        };
        for node in below.filter(is_likely).take(3).collect::<Vec<_>>() {
            let (fenced, _) = self.fenced(node);
            if self.stays_with(self.trial.document.node(node).parent, fenced)? {
                let poisoned = self.trial.with_poison(node)?;
                if expected(&poisoned).is_some() && !self.is_still(&poisoned) {
                    return Ok(Some((node, poisoned)));
                }
            }
        }
        Ok(None)
    }

    /// The fault is known to be in `id`. So may be what comes of poison in its place.
    fn blame(&mut self, id: Id, poisoned: Option<Outcome>) -> Result<Blame, Stop> {
        self.in_children(id, poisoned)?.map_or_else(|| self.own(id), Ok)
    }

    /// Looks into a child with poison after it, so that nothing later can fail in the same way.
    fn entering<T>(
        &mut self,
        child: Id,
        look: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let parent = self.trial.document.node(child).parent;
        let (fenced, _) = self.fenced(child);
        let before = mem::replace(self.trial.document.shown(parent), fenced);
        let found = look(self);
        *self.trial.document.shown(parent) = before;
        found
    }

    /// The siblings with poison after `child`, under the same key, and the child's place.
    fn fenced(&mut self, child: Id) -> (VecDeque<Id>, usize) {
        let mut siblings = self.children(self.trial.document.node(child).parent);
        let place = siblings.iter().take_while(|sibling| **sibling != child).count();
        let poison = self.trial.document.make_up_beside(child, Shape::Poison);
        siblings.insert(siblings.len().min(place + 1), poison);
        (siblings, place)
    }

    fn in_children(&mut self, id: Id, poisoned: Option<Outcome>) -> Result<Option<Blame>, Stop> {
        let suspects: Vec<Id> = suspects(&self.trial.document, id).collect();
        if suspects.is_empty() || self.whole.contains(&id) {
            return Ok(None);
        }
        let shape = self.trial.document.shape(id);
        let poisoned = poisoned.map_or_else(|| self.trial.with_poison(id), Ok)?;
        match (shape, expected(&poisoned)) {
            // A list where a string belongs is wrong whatever it holds.
            (_, wanted)
                if self.fault.seen == Seen::Container(shape)
                    && wanted == self.fault.expectation() =>
            {
                Ok(None)
            }
            (_, None | Some(Expectation::Anything)) => Ok(None),
            (Shape::Object, Some(Expectation::Enum)) => self.in_variant(suspects[0]),
            (Shape::List, _) | (_, Some(Expectation::Map)) => self.in_order(id, &suspects),
            _ => self.in_struct(id, suspects),
        }
    }

    /// The fault is in `id` and in none of its children.
    fn own(&mut self, id: Id) -> Result<Blame, Stop> {
        let document = &self.trial.document;
        let is_buffered = document.children(id).any(|child| document.has(child, Mark::Buffered));
        let named = |wanted: u64| {
            let has_name =
                move |child: &Id| document.key(*child).is_some_and(|key| digest(key) == wanted);
            document.children(id).filter(has_name)
        };
        Ok(match self.fault.reason {
            Reason::Unknown => {
                named(self.fault.digest).next().map_or(Blame::Within(id), Blame::Key)
            }
            Reason::Repeated(name) => {
                named(digest(name)).nth(1).map_or(Blame::Within(id), Blame::Key)
            }
            Reason::Missing(_) if document.shape(id) != Shape::Object => Blame::Within(id),
            Reason::Missing(name) if document.fields(id).is_none() || is_buffered => {
                let outcome = self.trial.with_member(id, name)?;
                let is_unwanted = outcome.as_ref().is_some_and(|it| it.reason == Reason::Unknown);
                if is_unwanted || self.is_still(&outcome) {
                    Blame::Within(id)
                } else {
                    Blame::Value(id)
                }
            }
            Reason::Type(_) | Reason::Variant(_)
                if is_buffered && self.fault.seen == Seen::Scalar =>
            {
                Blame::Within(id)
            }
            _ => Blame::Value(id),
        })
    }

    fn in_variant(&mut self, data: Id) -> Result<Option<Blame>, Stop> {
        let outcome = self.trial.with_poison(data)?;
        if self.is_still(&outcome) {
            // The variant's name is unknown, or its data is an untagged enum.
            return Ok(self.trial.document.parent(data).map(Blame::Value));
        }
        self.blame(data, Some(outcome)).map(Some)
    }

    /// A list or a map: the first child that has the fault with nothing after it.
    fn in_order(&mut self, id: Id, suspects: &[Id]) -> Result<Option<Blame>, Stop> {
        let is_finished = |this: &mut Self, child: Id| -> Result<bool, Stop> {
            let (mut start, place) = this.fenced(child);
            start.truncate(place + 2);
            if !this.stays_with(id, start.clone())? {
                return Ok(true);
            }
            // An untagged enum refuses poison in the same words as anything else.
            start.pop_back();
            Ok(this.fault.reason == Reason::Custom && !this.stays_with(id, start)?)
        };
        if let [_, _, .., last] = suspects
            && is_finished(self, *last)?
        {
            suspects.iter().for_each(|child| self.trial.document.mark(*child, Mark::Passed));
            return Ok(None);
        }
        for &child in suspects {
            if !is_finished(self, child)? {
                let is_of_key = self.trial.document.key(child).is_some() && {
                    let outcome = self.trial.with_poison(child)?;
                    self.is_still(&outcome)
                };
                return if is_of_key && self.fault.reason != Reason::Custom {
                    Ok(Some(Blame::Key(child)))
                } else {
                    self.entering(child, |this| this.blame(child, None)).map(Some)
                };
            }
            self.trial.document.mark(child, Mark::Passed);
        }
        Ok(None)
    }
}
