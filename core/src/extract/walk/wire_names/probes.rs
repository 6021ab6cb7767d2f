//! Asks the type about names that the input does not show.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::mem;

use crate::extract::walk::budget::Spent;
use crate::extract::walk::document::{Document, Id, Mark, NODE_WORK, Shape};
use crate::extract::walk::expectation::Expectation;
use crate::extract::walk::fault::{Seen, digest};
use crate::extract::walk::narrow::LIGHT;
use crate::extract::walk::trial::{Trial, WIDE, expected, is_repeat};

/// Each answer is kept by a hash of the question, which is the same for all the elements of a list.
#[derive(Default)]
pub(super) struct Probes {
    hasher: RandomState,
    /// A hash of the keys above each object.
    places: HashMap<Id, u64>,
    answers: HashMap<u64, Option<usize>>,
}

impl Probes {
    pub(super) fn place(&mut self, document: &Document<'_>, id: Id) -> u64 {
        if let Some(known) = self.places.get(&id) {
            return *known;
        }
        let above = document.parent(id).map(|parent| self.place(document, parent));
        let place = self.hasher.hash_one((above, document.key(id).map(digest)));
        self.places.insert(id, place);
        place
    }

    /// Whether an object is an enum with `tag` and `content`.
    pub(super) fn is_adjacent(&mut self, trial: &mut Trial<'_>, id: Id) -> bool {
        let probe = |trial: &mut Trial<'_>| {
            Ok((expected(&trial.with_poison(id)?) == Some(&Expectation::Adjacent)).then_some(0))
        };
        self.ask(trial, id, &[], probe).is_some()
    }

    /// Keeps those of a few keys that a buffered struct takes.
    pub(super) fn keep_taken(&mut self, trial: &mut Trial<'_>, object: Id, keys: &mut Vec<&str>) {
        keys.retain(|key| {
            let probe = |trial: &mut Trial<'_>| {
                let outcome = trial.with_member(object, key)?;
                let is_taken =
                    is_repeat(&outcome) || outcome.is_some_and(|it| it.seen == Seen::Poison);
                Ok(is_taken.then_some(0))
            };
            self.ask(trial, object, &[digest(key)], probe).is_some()
        });
    }

    /// The member that was sent in place of `key`: the first after which `key` would be a repeat.
    pub(super) fn alias(&mut self, trial: &mut Trial<'_>, object: Id, key: &str) -> Option<Id> {
        let document = &trial.document;
        let mut sent: Vec<Id> = document.children(object).collect();
        trial.budget.spend(sent.len() * NODE_WORK / 2).ok()?;
        let name = |id: &Id| document.key(*id).unwrap_or_default();
        sent.retain(|id| document.fields(object).is_none_or(|fields| fields.contains(&name(id))));
        // Most probes then end before the long ones.
        sent.sort_by_key(|id| document.weight(*id) > LIGHT);
        let names = [0, digest(key)].into_iter().chain(sent.iter().map(|id| digest(name(id))));
        let names = Vec::from_iter(names);
        let probe = |trial: &mut Trial<'_>| {
            let repeat = trial.document.make_up(object, Some(key), Shape::Poison);
            let (mut first, mut end) = (0, sent.len());
            while first < end {
                let middle = first + (end - first) / 2;
                let mut children = VecDeque::from(sent.clone());
                children.insert(middle + 1, repeat);
                if is_repeat(&trial.with_children(object, children)?) {
                    end = middle;
                } else {
                    first = middle + 1;
                }
            }
            Ok(Some(first))
        };
        sent.get(self.ask(trial, object, &names, probe)?).copied()
    }

    /// Runs a probe that ends at `object`, with little else to read on the way there.
    fn ask(
        &mut self,
        trial: &mut Trial<'_>,
        object: Id,
        question: &[u64],
        probe: impl FnOnce(&mut Trial<'_>) -> Result<Option<usize>, Spent>,
    ) -> Option<usize> {
        let question = (self.place(&trial.document, object), question);
        *self.answers.entry(self.hasher.hash_one(question)).or_insert_with(|| {
            let way: Vec<Id> = trial.document.ancestors(object).collect();
            trial.budget.spend(way.len() * NODE_WORK).ok()?;
            let before: Vec<_> =
                way.into_iter().filter_map(|id| show_first(&mut trial.document, id)).collect();
            let answer = probe(trial);
            for (parent, children) in before {
                *trial.document.shown(parent) = children;
            }
            answer.ok()?
        })
    }
}

/// Has a collection or a struct read `id` first. Gives it, and the children that it had.
fn show_first(document: &mut Document<'_>, id: Id) -> Option<(Id, VecDeque<Id>)> {
    let parent = document.parent(id)?;
    let others = match document.shape(parent) {
        _ if document.has(parent, Mark::Uniform) => 0,
        Shape::List if document.children(parent).nth(WIDE).is_some() => 0,
        Shape::Object if document.fields(parent).is_some() => WIDE,
        _ => return None,
    };
    let others = document.children(parent).take(others).filter(|other| *other != id);
    let shown = [id].into_iter().chain(others).collect();
    Some((parent, mem::replace(document.shown(parent), shown)))
}
