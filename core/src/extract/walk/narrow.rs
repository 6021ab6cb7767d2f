//! Keeps readings cheap, by setting aside the parts of a document that a fault does not need.

use std::collections::HashMap;

use super::budget::Spent;
use super::document::{Document, Id, Mark, NODE_WORK, Node, ROOT, Shape};
use super::fault::{Fault, Reason};
use super::reader::DEEPEST;
use super::trial::{Outcome, Trial, WIDE};

/// Less work than this is not worth saving.
pub(super) const LIGHT: usize = 32 * NODE_WORK;

/// What has been set aside, latest last.
#[derive(Default)]
pub(super) struct Backlog {
    parts: Vec<Part>,
    /// How many of them were there before the present fault.
    older: usize,
    /// The work of a reading when narrowing last did all it could.
    least_work: usize,
    /// The members that are enough for each wide struct to pass.
    required: HashMap<Id, Vec<Id>>,
}

struct Part {
    container: Id,
    children: Vec<Id>,
    /// A long string is set aside from its own node.
    text: Option<Node>,
    /// They are sound, and need not come back.
    has_passed: bool,
}

/// A node that narrowing has reached.
#[derive(Clone, Copy)]
struct Scope<'f> {
    id: Id,
    depth: u32,
    fault: &'f Fault,
    /// Not to be entered.
    whole: Option<Id>,
}

impl Scope<'_> {
    fn is_worth_it(self, document: &Document<'_>) -> bool {
        document.weight(self.id) > LIGHT
            && !document.has(self.id, Mark::Skipped)
            && self.depth <= DEEPEST
            && Some(self.id) != self.whole
    }

    fn child(self, id: Id) -> Self {
        Self { id, depth: self.depth + 1, ..self }
    }
}

impl Backlog {
    /// Sets aside what leaves `fault` as it is, but nothing within `whole`.
    pub(super) fn narrow(
        &mut self,
        trial: &mut Trial<'_>,
        fault: &Fault,
        whole: Option<Id>,
    ) -> Result<(), Spent> {
        for part in self.parts.extract_if(.., |part| part.has_passed) {
            trial.document.mend(part.container);
        }
        self.older = self.parts.len();
        let bearable = 2 * self.least_work + LIGHT;
        if trial.work <= bearable {
            return Ok(());
        }
        let root = Scope { id: ROOT, depth: 0, fault, whole };
        self.drop_passed(trial, root)?;
        if self.parts.len() > self.older {
            let outcome = trial.probe()?;
            if !trial.is_still(fault, &outcome) {
                self.undo(&mut trial.document, ROOT);
            } else if trial.work <= bearable {
                return Ok(());
            }
        }
        self.thin(trial, root)?;
        trial.probe()?;
        self.least_work = trial.work;
        Ok(())
    }

    /// Where serde did not buffer, we have seen what passed. One child stays, for lists that must
    /// not be empty.
    fn drop_passed(&mut self, trial: &mut Trial<'_>, scope: Scope<'_>) -> Result<(), Spent> {
        let (document, id) = (&mut trial.document, scope.id);
        if !scope.is_worth_it(document) {
            return Ok(());
        }
        let is_uniform = document.has(id, Mark::Uniform);
        if is_uniform {
            let unfinished = self.unfinished(document, id);
            let has_passed =
                |child: &Id| document.has(*child, Mark::Passed) && !unfinished.contains(child);
            let passed = document.children(id).take_while(has_passed).count();
            let shown = document.shown(id);
            let children: Vec<Id> =
                shown.drain(..passed.min(shown.len().saturating_sub(1))).collect();
            if !children.is_empty() {
                self.parts.push(Part { container: id, children, text: None, has_passed: true });
            }
        }
        let next: Vec<Id> = document.children(id).take(if is_uniform { 1 } else { WIDE }).collect();
        trial.budget.spend(NODE_WORK + next.len())?;
        next.into_iter().try_for_each(|child| self.drop_passed(trial, scope.child(child)))
    }

    fn thin(&mut self, trial: &mut Trial<'_>, scope: Scope<'_>) -> Result<(), Spent> {
        let (document, id) = (&trial.document, scope.id);
        if !scope.is_worth_it(document) {
            return Ok(());
        }
        if !document.is_container(id) {
            return self.shorten(trial, scope);
        }
        let is_wide = document.children(id).nth(WIDE).is_some();
        let is_divisible = trial.is_uniform(id)? || is_wide;
        // A struct or a tuple stays whole, unless the type never gets to it.
        let is_unread = !is_divisible && {
            let outcome = trial.with_poison(id)?;
            trial.is_still(scope.fault, &outcome)
        };
        if is_divisible || is_unread {
            self.divide(trial, scope)?;
        }
        let next: Vec<Id> = trial.document.children(id).take(WIDE).collect();
        next.into_iter().try_for_each(|child| self.thin(trial, scope.child(child)))
    }

    /// Swaps a long string for a short one. A struct's member that will not have that goes last,
    /// where only a reading with no other fault gets to it.
    fn shorten(
        &mut self,
        trial: &mut Trial<'_>,
        Scope { id, fault, .. }: Scope<'_>,
    ) -> Result<(), Spent> {
        if trial.document.has(id, Mark::Moved) {
            return Ok(());
        }
        let outcome = trial.with_value(id, Shape::Text, "a")?;
        let (is_still, document) = (trial.is_still(fault, &outcome), &mut trial.document);
        let (parent, has_passed) = (document.node(id).parent, document.has(id, Mark::Passed));
        if is_still {
            let text = Some(document.node(id).clone());
            self.parts.push(Part { container: id, children: Vec::new(), text, has_passed });
            document.set_value(id, Shape::Text, "a");
        } else if has_passed && document.fields(parent).is_some() && document.key(id).is_some() {
            document.move_last(id);
        }
        Ok(())
    }

    /// Keeps none of the children, or the first eighth that has the fault, an eighth of that, and
    /// so on.
    fn divide(&mut self, trial: &mut Trial<'_>, scope: Scope<'_>) -> Result<(), Spent> {
        let Scope { id, fault, .. } = scope;
        let mut rest = Vec::from(trial.document.shown(id).clone());
        trial.budget.spend(rest.len() / 4)?;
        let (required, bare) = take_required(trial, id, &mut rest)?;
        let is_uniform = trial.document.has(id, Mark::Uniform);
        if !is_uniform && bare.is_none() {
            self.required.insert(id, required.clone());
        }
        let may_pass = self.unfinished(&trial.document, id).is_empty();
        let part = |children: &[Id], has_passed| Part {
            container: id,
            children: children.to_vec(),
            text: None,
            has_passed,
        };
        let shown = |kept: &[Id]| [kept, &required].concat().into();
        if trial.is_still(fault, &bare) {
            self.parts.extend((!rest.is_empty()).then(|| part(&rest, false)));
            *trial.document.shown(id) = shown(&[]);
            return Ok(());
        }
        let is_heavy = |trial: &Trial<'_>, all: &[Id]| {
            all.len() > WIDE
                || all.iter().map(|it| trial.document.weight(*it)).sum::<usize>() > LIGHT / 2
        };
        let mut rest = rest.as_slice();
        while rest.len() > 1 && is_heavy(trial, rest) {
            let mut later = rest.chunks(rest.len().div_ceil(8));
            let mut earlier = Vec::new();
            rest = loop {
                // A rule about the whole collection may need all of it.
                let Some(run) = later.next() else { return Ok(()) };
                let outcome = trial.with_children(id, shown(run))?;
                if trial.is_still(fault, &outcome) {
                    break run;
                }
                earlier.push(part(
                    run,
                    may_pass && (is_uniform || (bare.is_none() && outcome.is_none())),
                ));
            };
            self.parts.extend(later.rev().map(|run| part(run, false)).chain(earlier));
            *trial.document.shown(id) = shown(rest);
        }
        Ok(())
    }

    /// The children of `container` that have something set aside within them.
    fn unfinished(&self, document: &Document<'_>, container: Id) -> Vec<Id> {
        let child = |part: &Part| {
            document.ancestors(part.container).find(|id| document.parent(*id) == Some(container))
        };
        self.parts.iter().filter(|part| !part.has_passed).filter_map(child).collect()
    }

    /// The containers that were incomplete when the present fault arose.
    pub(super) fn incomplete(&self) -> impl Iterator<Item = Id> {
        self.parts.iter().take(self.older).map(|part| part.container)
    }

    /// Puts back what was set aside within `scope` for the present fault. False if nothing was.
    pub(super) fn undo(&mut self, document: &mut Document<'_>, scope: Id) -> bool {
        let is_within = |part: &mut Part| document.contains(scope, part.container);
        let parts: Vec<Part> = self.parts.extract_if(self.older.., is_within).collect();
        let has_any = !parts.is_empty();
        for part in parts {
            let container = part.container;
            part.put_back(document);
            document.shown(container).make_contiguous().sort();
        }
        has_any
    }

    /// Brings back the latest part within `scope`, all of which has been read, in exchange for what
    /// need not be read again. False if none is left.
    pub(super) fn resume(
        &mut self,
        document: &mut Document<'_>,
        scope: Id,
        has_passed: bool,
    ) -> bool {
        let is_due = |part: &Part| !part.has_passed && document.contains(scope, part.container);
        let Some(latest) = self.parts.iter().rposition(is_due) else { return false };
        let part = self.parts.remove(latest);
        let container = part.container;
        let required = self.required.get(&container).filter(|_| has_passed);
        if required.is_some() || document.has(container, Mark::Uniform) {
            let mut kept = self.unfinished(document, container);
            kept.extend(required.into_iter().flatten());
            if !document.children(container).all(|child| kept.contains(&child)) {
                let is_kept = |child: &Id| kept.contains(child) || !document.is_sent(*child);
                let children = document.children(container).filter(is_kept).collect();
                *document.mend(container) = children;
            }
        }
        part.put_back(document);
        self.least_work = 0;
        true
    }

    /// Puts back all the members of an object.
    pub(super) fn complete(&mut self, document: &mut Document<'_>, object: Id) {
        let parts = self.parts.extract_if(.., |part| part.container == object);
        parts.for_each(|part| part.put_back(document));
    }

    /// Forgets what was set aside within a node that is no longer shown.
    pub(super) fn forget(&mut self, document: &Document<'_>, scope: Id) {
        self.parts.retain(|part| !document.contains(scope, part.container));
    }
}

impl Part {
    fn put_back(self, document: &mut Document<'_>) {
        let shown = document.edit(self.container);
        self.children.into_iter().rev().for_each(|child| shown.push_front(child));
        if let Some(text) = self.text {
            let node = document.node_mut(self.container);
            (node.shape, node.bytes) = (text.shape, text.bytes);
        }
    }
}

/// Takes from `members` those that the type asks for by name. Gives them, and what comes of showing
/// them alone.
fn take_required(
    trial: &mut Trial<'_>,
    object: Id,
    members: &mut Vec<Id>,
) -> Result<(Vec<Id>, Outcome), Spent> {
    let mut required = Vec::new();
    loop {
        let outcome = trial.with_children(object, required.clone().into())?;
        let document = &trial.document;
        let place = match outcome.as_ref().map(|fault| &fault.reason) {
            Some(Reason::Missing(name)) if !document.has(object, Mark::Uniform) => {
                members.iter().position(|id| document.key(*id) == Some(name))
            }
            _ => None,
        };
        let Some(place) = place else { return Ok((required, outcome)) };
        trial.budget.spend(4 * place)?;
        required.push(members.remove(place));
    }
}
