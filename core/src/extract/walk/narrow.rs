//! Keeps readings cheap, by setting aside the parts of a document that a fault does not need.

use super::document::{Document, Id, Mark, NODE_WORK, ROOT};
use super::fault::{Fault, Reason};
use super::reader::DEEPEST;
use super::trial::{Spent, Trial, WIDE};

/// Less work than this is not worth saving.
const LIGHT: usize = 32 * NODE_WORK;

/// What has been set aside, latest last.
#[derive(Default)]
pub(super) struct Backlog {
    parts: Vec<Part>,
    /// How many of them were there before the present fault.
    older: usize,
    /// The work of a reading when narrowing last did all it could.
    least_work: usize,
}

struct Part {
    container: Id,
    children: Vec<Id>,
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
        let is_heavy = document.is_container(self.id) && document.weight(self.id) > LIGHT;
        is_heavy && self.depth <= DEEPEST && Some(self.id) != self.whole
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
                self.parts.push(Part { container: id, children, has_passed: true });
            }
        }
        let next: Vec<Id> = document.children(id).take(if is_uniform { 1 } else { WIDE }).collect();
        trial.spend(NODE_WORK + next.len())?;
        next.into_iter().try_for_each(|child| self.drop_passed(trial, scope.child(child)))
    }

    /// Tries to do without all children, then without halves of them, quarters and so on.
    fn thin(&mut self, trial: &mut Trial<'_>, scope: Scope<'_>) -> Result<(), Spent> {
        let (document, id) = (&trial.document, scope.id);
        if !scope.is_worth_it(document) {
            return Ok(());
        }
        let is_wide = document.children(id).nth(WIDE).is_some();
        let is_uniform = trial.is_uniform(id)?;
        let mut size = trial.document.shown(id).len();
        if is_uniform || is_wide {
            while size > 0 {
                let before = trial.document.shown(id).len();
                self.try_without_each(trial, scope, size)?;
                let after = trial.document.shown(id).len();
                // A rule about the whole collection needs every part of it.
                let is_futile = is_uniform && size < before && after == before;
                size = if size == 1 || is_futile { 0 } else { size.min(after).div_ceil(2) };
            }
        } else if size > 0 {
            // A struct or a tuple stays whole, unless the type never gets to it.
            let outcome = trial.with_poison(id)?;
            if trial.is_still(scope.fault, &outcome) {
                self.try_without_each(trial, scope, size)?;
            }
        }
        let next: Vec<Id> = trial.document.children(id).take(WIDE).collect();
        next.into_iter().try_for_each(|child| self.thin(trial, scope.child(child)))
    }

    /// Tries to do without each run of `size` children, from the last to the first.
    fn try_without_each(
        &mut self,
        trial: &mut Trial<'_>,
        scope: Scope<'_>,
        size: usize,
    ) -> Result<(), Spent> {
        let Scope { id, fault, .. } = scope;
        let is_uniform = trial.document.has(id, Mark::Uniform);
        let mut kept = Vec::from(trial.document.shown(id).clone());
        let mut is_fault_later = false;
        for start in (0..kept.len()).step_by(size).rev() {
            let (run, document) = (start..kept.len().min(start + size), &trial.document);
            let weight: usize =
                kept[run.clone()].iter().take(WIDE).map(|it| document.weight(*it)).sum();
            // Without its member of that name, this object would have the same fault.
            let would_mimic = matches!(fault.reason, Reason::Missing(name) if !is_uniform
                && kept[run.clone()].iter().any(|it| document.key(*it).is_some_and(|key| key == name)));
            if weight <= LIGHT / 4 || would_mimic {
                continue;
            }
            let rest = [&kept[..start], &kept[run.end..]].concat();
            let outcome = trial.with_children(id, rest.into())?;
            if !trial.is_still(fault, &outcome) {
                is_fault_later = true;
                continue;
            }
            let has_passed =
                is_uniform && is_fault_later && self.unfinished(&trial.document, id).is_empty();
            trial.document.shown(id).drain(run.clone());
            self.parts.push(Part {
                container: id,
                children: kept.drain(run).collect(),
                has_passed,
            });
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
        for part in &parts {
            let shown = document.edit(part.container);
            shown.extend(&part.children);
            shown.make_contiguous().sort();
        }
        !parts.is_empty()
    }

    /// Brings back the latest part within `scope`, all of which has been read. False if none is left.
    pub(super) fn resume(&mut self, document: &mut Document<'_>, scope: Id) -> bool {
        let is_due = |part: &Part| !part.has_passed && document.contains(scope, part.container);
        let Some(latest) = self.parts.iter().rposition(is_due) else { return false };
        let Part { container, children, .. } = self.parts.remove(latest);
        if document.has(container, Mark::Uniform) && !document.shown(container).is_empty() {
            let unfinished = self.unfinished(document, container);
            document.mend(container).retain(|child| unfinished.contains(child));
        }
        document.edit(container).extend(children);
        self.least_work = 0;
        true
    }

    /// Forgets what was set aside within a node that is no longer shown.
    pub(super) fn forget(&mut self, document: &Document<'_>, scope: Id) {
        self.parts.retain(|part| !document.contains(scope, part.container));
    }
}
