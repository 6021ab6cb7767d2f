//! Finds the member of a buffered struct that has the fault.

use std::collections::{BTreeSet, HashSet, VecDeque};

use super::{Blame, Locator, Stop};
use crate::extract::walk::document::{Id, Mark, NODE_WORK, Shape};
use crate::extract::walk::fault::Reason;
use crate::extract::walk::trial::{Outcome, is_repeat};

/// How many members of a wide object are asked about at once.
const BATCH: usize = 12;

impl Locator<'_, '_> {
    /// Flattened members are read out of order, so each is asked about by itself.
    pub(super) fn in_struct(
        &mut self,
        id: Id,
        mut suspects: Vec<Id>,
    ) -> Result<Option<Blame>, Stop> {
        if self.fault.is_of_members() {
            suspects.retain(|member| self.trial.document.is_container(*member));
        }
        let ignored = self.ignored(id, &suspects)?;
        let (mut unread, mut doubtful) = (Vec::new(), None);
        for member in suspects.into_iter().filter(|member| !ignored.contains(member)) {
            if self.is_finished(id, member)? {
                self.trial.document.mark(member, Mark::Passed);
                continue;
            }
            let outcome = self.trial.with_poison(member)?;
            if self.is_still(&outcome) {
                unread.push(member);
                continue;
            }
            if let Some(blame) =
                self.entering(member, |this| this.in_children(member, Some(outcome)))?
            {
                return Ok(Some(blame));
            }
            // A flattened enum never looks at a second member, so it seems unfinished even if it is
            // sound. It is known by the custom fault of doing without it.
            let absent = self.without(id, &[member])?;
            match self.own(member)? {
                Blame::Within(_) if self.fault.is_of_members() => {}
                blame if self.fault.is_of_members() || !is_custom(&absent) => {
                    return Ok(Some(blame));
                }
                _ => match doubtful {
                    Some(other) if self.without(id, &[member, other])? == absent => {}
                    _ => doubtful = Some(member),
                },
            }
        }
        if let Some(member) = doubtful {
            unread.push(member);
            let is_sure =
                self.fault.reason != Reason::Custom || !is_custom(&self.without(id, &unread)?);
            return is_sure.then(|| self.own(member)).transpose();
        }
        if self.fault.is_of_members() {
            return Ok(None);
        }
        let absent =
            self.without(id, &ignored.iter().chain(&unread).copied().collect::<Vec<_>>())?;
        if self.is_still(&absent) {
            return Ok(None);
        }
        for batch in Vec::from_iter(ignored).chunks(BATCH) {
            let mut repeated = self.children(id);
            for member in batch {
                let place = repeated.iter().take_while(|child| *child != member).count();
                repeated
                    .insert(place + 1, self.trial.document.make_up_beside(*member, Shape::Poison));
            }
            let is_unread = self.stays_with(id, repeated)?;
            for &member in batch {
                if is_unread || !self.is_finished(id, member)? {
                    unread.push(member);
                }
            }
        }
        self.in_unread(id, &unread)
    }

    /// Members in which poison makes no difference, as most of a wide object's, found in batches.
    fn ignored(&mut self, id: Id, members: &[Id]) -> Result<BTreeSet<Id>, Stop> {
        let mut ignored = BTreeSet::new();
        for batch in members.chunks_exact(BATCH) {
            let mut children = self.children(id);
            for child in children.iter_mut().filter(|child| batch.contains(child)) {
                *child = self.trial.document.make_up_beside(*child, Shape::Poison);
            }
            if self.stays_with(id, children)? {
                ignored.extend(batch);
            }
        }
        Ok(ignored)
    }

    /// A struct refuses a member's repetition once it has read the first.
    fn is_finished(&mut self, id: Id, member: Id) -> Result<bool, Stop> {
        let (mut children, place) = self.fenced(member);
        let may_move = place + 2 < children.len() && !self.trial.document.has(member, Mark::Moved);
        let repeated = self.trial.with_children(id, children.clone())?;
        if self.is_still(&repeated) {
            return Ok(false);
        }
        children[place] = children[place + 1];
        if !may_move
            || !is_repeat(&repeated)
            || !is_repeat(&self.trial.with_children(id, children)?)
        {
            return Ok(true);
        }
        // An adjacently tagged enum puts off its content until it has the tag.
        self.trial.document.move_last(member);
        Err(Stop::Reordered)
    }

    /// Poison makes no difference to an untagged enum, nor under a key that is refused.
    fn in_unread(&mut self, id: Id, unread: &[Id]) -> Result<Option<Blame>, Stop> {
        let mut end = unread.len();
        while end > BATCH && self.stays_with(id, self.others(id, &unread[end - BATCH..]))? {
            end -= BATCH;
        }
        for (place, &member) in unread[..end].iter().enumerate().rev() {
            let absent = self.without(id, &unread[place..])?;
            if self.is_still(&absent) {
                continue;
            }
            let key = self.trial.document.key(member).unwrap_or_default();
            if absent
                .as_ref()
                .is_some_and(|it| matches!(it.reason, Reason::Missing(name) if name == key))
            {
                return Ok(Some(Blame::Value(member)));
            }
            let rest = self.others(id, &unread[place..]);
            let with = |other| [other].into_iter().chain(rest.iter().copied()).collect();
            for (shape, text) in [(Shape::Null, ""), (Shape::Number, "1"), (Shape::Text, "a")] {
                let other = self.trial.document.make_up_beside(member, shape);
                self.trial.document.set_value(other, shape, text);
                if !self.stays_with(id, with(other))? {
                    return Ok(Some(Blame::Value(member)));
                }
            }
            let stranger = self.trial.document.make_up(id, Some("\0"), Shape::Null);
            let renamed = self.trial.with_children(id, with(stranger))?;
            return Ok(
                (renamed != absent && !self.is_still(&renamed)).then_some(Blame::Key(member))
            );
        }
        Ok(None)
    }

    fn others(&self, id: Id, members: &[Id]) -> VecDeque<Id> {
        let members: HashSet<_> = members.iter().collect();
        self.trial.document.children(id).filter(|child| !members.contains(child)).collect()
    }

    fn without(&mut self, id: Id, members: &[Id]) -> Result<Outcome, Stop> {
        self.trial.budget.spend(members.len() * NODE_WORK)?;
        Ok(self.trial.with_children(id, self.others(id, members))?)
    }
}

fn is_custom(outcome: &Outcome) -> bool {
    outcome.as_ref().is_some_and(|fault| fault.reason == Reason::Custom)
}
