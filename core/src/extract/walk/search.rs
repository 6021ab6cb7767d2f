//! Reads, notes the fault, mends the document, and reads again.

use std::collections::HashMap;

use super::budget::Spent;
use super::document::{Document, Id, Mark, ROOT, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason};
use super::locate::{Blame, Stop, is_vague, locate};
use super::message::{general, message, stock};
use super::misfit::Misfit;
use super::narrow::Backlog;
use super::report::Report;
use super::stand_in::{Hopeless, StandIns};
use super::trial::{Target, Trial, expected};
use crate::guard;
use crate::validation::{FieldError, ValidationErrors};

/// The mistakes of a document that the type refuses. There is always one.
pub(crate) fn mistakes(
    target: Target,
    document: Option<Document<'_>>,
) -> Result<ValidationErrors, Misfit> {
    let Some(document) = document else { return Ok(Report::default().into_errors(true)) };
    let (trial, type_name) = (Trial::new(target, document), target.name);
    let (report, backlog, stand_ins, omitted, hopeless) = Default::default();
    let mut search =
        Search { trial, report, backlog, stand_ins, omitted, hopeless, stuck: None, latest: ROOT };
    let end = search.run();
    if search.trial.has_panicked {
        // Without the panic's text, which may quote a value.
        guard::log_fault(&format!("`{type_name}` panicked while it was read for further mistakes"));
    }
    match end {
        End::Misfit(misfit) => Err(misfit),
        End::Done => Ok(search.report.into_errors(search.trial.document.has(ROOT, Mark::Cut))),
        End::Spent => Ok(search.report.into_errors(true)),
    }
}

enum End {
    Done,
    Spent,
    Misfit(Misfit),
}

impl From<Spent> for End {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

struct Search<'a> {
    trial: Trial<'a>,
    report: Report,
    backlog: Backlog,
    stand_ins: StandIns,
    /// The wrong members that were taken out of each object, and have no stand-in yet.
    omitted: HashMap<Id, Vec<Id>>,
    hopeless: HashMap<Id, Vec<Hopeless>>,
    /// A fault that says nothing until all that was set aside within its node has been read.
    stuck: Option<(Id, Fault)>,
    /// The node that was last blamed.
    latest: Id,
}

impl Search<'_> {
    fn run(&mut self) -> End {
        loop {
            if let Err(end) = self.step() {
                return end;
            }
            if self.report.is_overfull() {
                return End::Done;
            }
        }
    }

    fn step(&mut self) -> Result<(), End> {
        let outcome = self.trial.read()?;
        let document = &mut self.trial.document;
        let Some(mut fault) = outcome else {
            return self.backlog.resume(document, ROOT, true).then_some(()).ok_or(End::Done);
        };
        if let Some((scope, known)) = self.stuck.take()
            && known == fault
            && self.backlog.resume(&mut self.trial.document, scope, false)
        {
            self.stuck = Some((scope, fault));
            return Ok(());
        }
        match self.blame(&mut fault) {
            Ok(blame) => self.settle(blame, fault),
            Err(Spent) => {
                if self.report.is_empty() {
                    self.note_unasked(&fault);
                }
                Err(End::Spent)
            }
        }
    }

    /// Reports what a first fault says by itself.
    fn note_unasked(&mut self, fault: &Fault) {
        let (document, id) = (&self.trial.document, fault.origin());
        let (member, error) = match fault.reason {
            _ if is_vague(document, fault) || document.has(id, Mark::Mended) => (None, general()),
            Reason::Missing(name) => (Some(name), stock("FieldRequired")),
            _ => (None, message(document, id - Id::from(fault.is_of_key), fault)),
        };
        self.report.add(document, id, member, error);
    }

    fn blame(&mut self, fault: &mut Fault) -> Result<Blame, Spent> {
        let document = &self.trial.document;
        let parent = document.node(self.latest).parent;
        if let Reason::Missing(name) = fault.reason
            && document.key(self.latest) == Some(name)
            && self.omitted.get(&parent).is_some_and(|all| all.contains(&self.latest))
        {
            // It is the member that was just taken out.
            return Ok(Blame::Value(parent));
        }
        let latest = document.ancestors(self.latest).find(|id| document.is_sent(*id));
        let near = self.stand_ins.untried.take().or(latest).unwrap_or(ROOT);
        let is_vague = is_vague(&self.trial.document, fault);
        let is_doomed = !is_vague && !fault.is_of_members();
        self.backlog.narrow(&mut self.trial, fault, is_doomed.then(|| fault.origin()))?;
        let mut whole = Vec::new();
        loop {
            let blame = match locate(&mut self.trial, fault, &whole, near) {
                Ok(blame) => blame,
                Err(Stop::Spent) => return Err(Spent),
                Err(Stop::Reordered) => {
                    *fault = self.trial.read()?.unwrap_or(fault.clone());
                    continue;
                }
            };
            // A sound list that we have shortened may fail as the wrong one does.
            let is_sure = blame.node() == fault.origin() || fault.is_of_members();
            if is_sure || !self.backlog.undo(&mut self.trial.document, blame.node()) {
                return Ok(blame);
            }
            whole.push(blame.node());
        }
    }

    fn settle(&mut self, blame: Blame, fault: Fault) -> Result<(), End> {
        let (id, document) = (blame.node(), &mut self.trial.document);
        self.latest = id;
        if document.shape(id) == Shape::Poison {
            let object = document.node(id).parent;
            return self.give_up(object, fault);
        }
        if let (Blame::Value(_), Some(misfit)) = (blame, Misfit::of(document, id, &fault)) {
            return Err(End::Misfit(misfit));
        }
        if !document.is_sent(id) {
            return self.stand_ins.retry(document, id, &fault).or_else(|it| self.do_without(it));
        }
        let is_as_sent = !document.has(id, Mark::Mended)
            && !self.backlog.incomplete().any(|part| document.contains(id, part));
        let (id, error) = match (blame, &fault.reason) {
            (_, Reason::TooDeep) => {
                let outermost = document.ancestors(id).filter(|id| *id != ROOT).last();
                (outermost.unwrap_or(ROOT), stock("FieldTooDeep"))
            }
            (Blame::Value(_), &Reason::Missing(name)) => return self.missing(id, name, fault),
            (Blame::Key(_), Reason::Custom) if !fault.is_of_key => (id, stock("FieldUnknown")),
            (Blame::Key(_), _) => (id, message(document, id - 1, &fault.clone().of_key())),
            _ if !is_as_sent || fault.reason == Reason::Panic => return self.give_up(id, fault),
            (_, Reason::Misfit) => return Err(End::Misfit(Misfit::Count)),
            (Blame::Within(_), _) => (id, general()),
            (Blame::Value(_), _) => (id, self.message(id, &fault)?),
        };
        if !self.note(id, None, error, &fault)? {
            return Ok(());
        }
        match blame {
            Blame::Key(member) if member == id && !self.is_positional(id) => {
                self.take_out(id);
                Ok(())
            }
            _ => self.discard(id),
        }
    }

    /// A list that a struct has read, and that has the fault. serde takes one, but whoever sends
    /// one that does not fit has not meant its elements for the fields.
    fn list_for_struct(&mut self, id: Id, fault: &Fault) -> Result<Option<Id>, Spent> {
        let document = &self.trial.document;
        let is_of_length = matches!(fault.reason, Reason::Length(_));
        let around = document.ancestors(id).skip(usize::from(!is_of_length));
        let lists = around.filter(|id| document.shape(*id) == Shape::List);
        for list in lists.collect::<Vec<_>>().into_iter().rev() {
            let is_struct = self.trial.document.fields(list).is_some()
                || (self.trial.document.has(list, Mark::Buffered)
                    && !self.trial.is_uniform(list)?
                    && matches!(
                        expected(&self.trial.with_poison(list)?),
                        Some(Expectation::Struct | Expectation::Adjacent)
                    ));
            if is_struct {
                return Ok(Some(list));
            }
        }
        Ok(None)
    }

    fn message(&mut self, id: Id, fault: &Fault) -> Result<FieldError, Spent> {
        // An enum names its variants only to a string that is none of them.
        let choices = match fault.expectation() {
            Some(Expectation::Enum | Expectation::Tag) => {
                self.trial.with_value(id, Shape::Text, "\0")?
            }
            _ => None,
        };
        let choices = choices.filter(|it| matches!(it.reason, Reason::Variant(_)));
        Ok(message(&self.trial.document, id, choices.as_ref().unwrap_or(fault)))
    }

    /// Reports a mistake. False if it turns out to be that of a stand-in, which is then taken out.
    fn note(
        &mut self,
        id: Id,
        member: Option<&'static str>,
        error: FieldError,
        fault: &Fault,
    ) -> Result<bool, End> {
        if let Some(cause) = self.stand_ins.cause_of(&mut self.trial, id, fault)? {
            return self.do_without(cause).map(|()| false);
        }
        // With no work left to ask, the mistake is still reported.
        let length = match self.list_for_struct(id, fault).ok().flatten() {
            Some(list) => {
                self.report.add(&self.trial.document, list, None, stock("FieldNotObject"))
            }
            None => self.report.add(&self.trial.document, id, member, error),
        };
        self.trial.budget.spend_bytes(length)?;
        Ok(true)
    }

    fn missing(&mut self, object: Id, name: &'static str, fault: Fault) -> Result<(), End> {
        let document = &mut self.trial.document;
        if self.backlog.incomplete().any(|part| part == object) {
            self.backlog.complete(document, object);
            return Ok(());
        }
        // It may be one of these, even under another name.
        if let Some(omitted) = self.omitted.remove(&object) {
            for member in omitted {
                let stand_in = document.make_up_beside(member, Shape::Null);
                self.stand_ins.insert(document, stand_in, 0);
            }
            return Ok(());
        }
        let has_name = |id| document.key(id) == Some(name);
        if document.children(object).any(has_name) {
            return self.give_up(object, fault);
        }
        if self.hopeless.get(&object).is_some_and(|all| all.iter().any(|it| has_name(it.id))) {
            // An object within it may lack the same name, so give this one a fault of its own.
            let poison = document.make_up(object, Some(name), Shape::Poison);
            document.mend(object).push_back(poison);
            return Ok(());
        }
        let may_come_later = document.has(object, Mark::Cut);
        if may_come_later || self.note(object, Some(name), stock("FieldRequired"), &fault)? {
            let stand_in = self.trial.document.make_up(object, Some(name), Shape::Null);
            self.stand_ins.insert(&mut self.trial.document, stand_in, 0);
        }
        Ok(())
    }

    /// Discards a value without blaming it, once all that is in it has been read.
    fn give_up(&mut self, id: Id, fault: Fault) -> Result<(), End> {
        let is_incomplete =
            self.backlog.incomplete().any(|part| self.trial.document.contains(id, part));
        if !is_incomplete {
            return self.discard(id);
        }
        self.backlog.resume(&mut self.trial.document, id, false);
        self.stuck = Some((id, fault));
        Ok(())
    }

    fn do_without(&mut self, stand_in: Hopeless) -> Result<(), End> {
        let parent = self.trial.document.node(stand_in.id).parent;
        if self.is_positional(stand_in.id) {
            return self.discard(parent);
        }
        self.take_out(stand_in.id);
        // Two names of a type that takes nothing may be one member and its alias.
        let others = self.hopeless.entry(parent).or_default();
        if others.iter().any(|other| other.fingerprint == stand_in.fingerprint) {
            self.report.retract(parent, self.trial.document.key(stand_in.id).unwrap_or_default());
        }
        others.push(stand_in);
        Ok(())
    }

    fn is_positional(&self, id: Id) -> bool {
        let (document, parent) = (&self.trial.document, self.trial.document.node(id).parent);
        document.shape(parent) == Shape::List || document.has(parent, Mark::Positional)
    }

    /// Goes on without a value of the client's.
    fn discard(&mut self, id: Id) -> Result<(), End> {
        let parent = self.trial.document.parent(id).ok_or(End::Done)?;
        let keeps_place = self.is_positional(id) && !self.trial.is_uniform(parent)?;
        let place = self.take_out(id);
        let document = &mut self.trial.document;
        if keeps_place {
            let stand_in = document.make_up_beside(id, Shape::Null);
            self.stand_ins.insert(document, stand_in, place);
        } else {
            self.omitted.entry(parent).or_default().push(id);
        }
        Ok(())
    }

    /// Gives the place that it had.
    fn take_out(&mut self, id: Id) -> usize {
        let document = &mut self.trial.document;
        self.backlog.forget(document, id);
        let siblings = document.mend(document.node(id).parent);
        let place = siblings.iter().position(|sibling| *sibling == id).unwrap_or(siblings.len());
        siblings.remove(place);
        place
    }
}
