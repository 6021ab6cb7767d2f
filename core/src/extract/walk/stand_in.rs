//! Makes up values. A struct names only its first missing member, and reads nothing that is
//! flattened into it while one is missing.

use std::collections::{BTreeMap, HashMap};

use super::budget::Spent;
use super::document::{Document, Id, Mark, Names, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, Reason, Seen, digest};
use super::trial::{Trial, WIDE};

/// Tried in this order. Past the first of each shape, they are what common types and rules take.
const VALUES: &[(Shape, &str)] = &[
    (Shape::Null, "null"),
    (Shape::Text, "a"),
    (Shape::Number, "1"),
    (Shape::Boolean, "true"),
    (Shape::Object, "{}"),
    (Shape::List, "[]"),
    (Shape::Text, "00000000-0000-4000-8000-000000000001"),
    (Shape::Text, "2000-01-01T00:00:00Z"),
    (Shape::Text, "2000-01-01T00:00:00"),
    (Shape::Text, "2000-01-01"),
    (Shape::Text, "00:00:00"),
    (Shape::Text, "someone@example.com"),
    (Shape::Text, "https://example.com/"),
    (Shape::Text, "192.0.2.1"),
    (Shape::Text, "192.0.2.1:80"),
    (Shape::Text, "2001:db8::1"),
    (Shape::Text, "+12025550100"),
    (Shape::Text, "abcdefgh"),
    (Shape::Text, "Abcdefgh-1234567"),
    (Shape::Text, "USD"),
    (Shape::Text, "US"),
    (Shape::Text, "1"),
    (Shape::Text, "8080"),
    (Shape::Text, ""),
    (Shape::Number, "0"),
    (Shape::Number, "2"),
    (Shape::Number, "20"),
    (Shape::Number, "100"),
    (Shape::Number, "2000"),
    (Shape::Number, "-1"),
    (Shape::Number, "0.5"),
    (Shape::Boolean, "false"),
];
/// Stand-ins within stand-ins, which a recursive enum would ask for without end.
const DEEPEST: usize = 6;
const VARIANTS_TRIED: usize = 8;

#[derive(Clone, Copy)]
enum Guess {
    /// A place in `VALUES`.
    Value(usize),
    Variant(&'static str),
    VariantWithData(&'static str),
}

struct StandIn {
    /// The next is last.
    guesses: Vec<Guess>,
    variants: Option<Names>,
    /// Of all its refusals, which tells one type from another.
    fingerprint: u64,
    /// Its key, and the words of its first refusal that was not for a shape.
    signature: Option<(u64, u64)>,
}

/// A stand-in for which nothing passed.
pub(super) struct Hopeless {
    pub(super) id: Id,
    pub(super) fingerprint: u64,
}

#[derive(Default)]
pub(super) struct StandIns {
    all: BTreeMap<Id, StandIn>,
    /// The last value tried under each key, which most often is the one that passed, and where.
    latest: HashMap<u64, (usize, u64)>,
    /// The fingerprints of those for which nothing passed, by signature.
    hopeless: HashMap<(u64, u64), u64>,
    /// The one that has been given a value since this was last taken.
    pub(super) untried: Option<Id>,
}

impl StandIns {
    /// Takes charge of a made-up node, and shows it at this place among its siblings.
    pub(super) fn insert(&mut self, document: &mut Document<'_>, id: Id, place: usize) {
        let latest = self.latest.get(&name(document, id)).copied();
        let depth = document.ancestors(id).take_while(|id| !document.is_sent(*id)).count();
        let fits =
            |at: &usize| depth < DEEPEST || !matches!(VALUES[*at].0, Shape::Object | Shape::List);
        let others = (1..VALUES.len()).rev().filter(|at| latest.is_none_or(|it| it.0 != *at));
        // Elsewhere the key may be a tag, which only `null` tells from other types.
        let first = match latest {
            Some((at, before)) if before == path_to(document, id) => [0, at],
            _ => [latest.map_or(0, |it| it.0), 0],
        };
        let mut guesses: Vec<usize> = others.chain(first).filter(fits).collect();
        guesses.dedup();
        let guesses = guesses.into_iter().map(Guess::Value).collect();
        self.all.insert(id, StandIn { guesses, variants: None, fingerprint: 0, signature: None });
        document.mend(document.node(id).parent).insert(place, id);
        _ = self.advance(document, id);
    }

    /// Answers a fault of the stand-in `id`, by adding to it or by trying another value.
    pub(super) fn retry(
        &mut self,
        document: &mut Document<'_>,
        id: Id,
        fault: &Fault,
    ) -> Result<(), Hopeless> {
        let (shape, length) = (document.shape(id), document.children(id).count());
        let has = |name| document.children(id).any(|it| document.key(it) == Some(name));
        let addition = match (shape, &fault.reason) {
            (Shape::Object, Reason::Missing(name)) if !has(*name) => Some(Some(*name)),
            (Shape::List, Reason::Length(Expectation::Struct)) => None,
            (Shape::List, Reason::Length(_)) if length < WIDE => Some(None),
            (Shape::List, Reason::Custom) if length < 3 => Some(None),
            _ => None,
        };
        if let Some(key) = addition {
            let child = document.make_up(id, key, Shape::Null);
            self.insert(document, child, if key.is_some() { 0 } else { length });
            return Ok(());
        }

        let is_in_sent = document.is_sent(document.node(id).parent);
        let depth = document.ancestors(id).take_while(|id| !document.is_sent(*id)).count();
        let is_recursive =
            matches!(fault.reason, Reason::Variant(it) if self.is_within(document, id, it));
        if let Some(stand_in) = self.all.get_mut(&id) {
            stand_in.fingerprint = stand_in.fingerprint.wrapping_add(fault.digest);
            match fault.reason {
                // The client's other members would be held to a variant that it did not choose.
                Reason::Type(Expectation::Tag) if is_in_sent => stand_in.guesses.clear(),
                _ if stand_in.variants.is_some() => {}
                // What would pass here passes in the outer one's place too.
                _ if is_recursive => stand_in.guesses.clear(),
                Reason::Variant(variants) => {
                    let tried = variants.iter().take(VARIANTS_TRIED).rev();
                    let with_data = tried
                        .clone()
                        .filter(|_| depth < DEEPEST)
                        .map(|it| Guess::VariantWithData(it));
                    stand_in.guesses =
                        with_data.chain(tried.map(|it| Guess::Variant(it))).collect();
                    stand_in.variants = Some(variants);
                    // In another variant, the same place may be a tag.
                    self.latest.remove(&name(document, id));
                }
                Reason::Type(ref wanted) => {
                    let fits = |other| other != shape && wanted.may_take(other, document.dialect);
                    stand_in
                        .guesses
                        .retain(|it| matches!(it, Guess::Value(at) if fits(VALUES[*at].0)));
                }
                Reason::Custom if stand_in.signature.is_none() && !document.is_container(id) => {
                    let signature = *stand_in.signature.insert((name(document, id), fault.digest));
                    if let Some(&fingerprint) = self.hopeless.get(&signature) {
                        (stand_in.guesses, stand_in.fingerprint) = (Vec::new(), fingerprint);
                    }
                }
                _ => {}
            }
        }
        self.advance(document, id)
    }

    /// Whether a made-up enum with these variants holds `id`.
    fn is_within(&self, document: &Document<'_>, id: Id, variants: Names) -> bool {
        let is_same = |id| self.all.get(&id).is_some_and(|it| it.variants == Some(variants));
        let mut around = document.ancestors(id).skip(1).take_while(|id| !document.is_sent(*id));
        around.any(is_same)
    }

    fn advance(&mut self, document: &mut Document<'_>, id: Id) -> Result<(), Hopeless> {
        document.mend(id).clear();
        self.untried = Some(id);
        let stand_in = self.all.get_mut(&id);
        let fingerprint = stand_in.as_ref().map_or(0, |it| it.fingerprint);
        match stand_in.and_then(|it| it.guesses.pop()) {
            Some(Guess::Value(at)) => {
                self.latest.insert(name(document, id), (at, path_to(document, id)));
                document.set_value(id, VALUES[at].0, VALUES[at].1);
            }
            Some(Guess::Variant(variant)) => document.set_value(id, Shape::Text, variant),
            Some(Guess::VariantWithData(variant)) => {
                document.set_value(id, Shape::Object, "{}");
                let data = document.make_up(id, Some(variant), Shape::Null);
                self.insert(document, data, 0);
            }
            None => {
                let signature = self.all.remove(&id).and_then(|it| it.signature);
                self.hopeless.extend(signature.map(|it| (it, fingerprint)));
                self.untried = None;
                let parent = document.node(id).parent;
                if document.is_sent(parent) {
                    return Err(Hopeless { id, fingerprint });
                }
                return self.advance(document, parent);
            }
        }
        Ok(())
    }

    /// A made-up variant beside `id` or an ancestor of it, without which `fault` would not be.
    pub(super) fn cause_of(
        &mut self,
        trial: &mut Trial<'_>,
        id: Id,
        fault: &Fault,
    ) -> Result<Option<Hopeless>, Spent> {
        trial.budget.spend(self.all.len())?;
        for (&choice, stand_in) in &self.all {
            let Some(variants) = stand_in.variants else { continue };
            let document = &trial.document;
            if document.shape(choice) != Shape::Text
                || !document.contains(document.node(choice).parent, id)
            {
                continue;
            }
            for variant in variants.iter().take(VARIANTS_TRIED) {
                let outcome = trial.with_value(choice, Shape::Text, variant)?;
                let needs_data = outcome.as_ref().is_some_and(|it| it.seen == Seen::VariantName);
                if !needs_data && outcome.as_ref() != Some(fault) {
                    self.all.remove(&choice);
                    return Ok(Some(Hopeless { id: choice, fingerprint: 0 }));
                }
            }
        }
        Ok(None)
    }
}

fn name(document: &Document<'_>, id: Id) -> u64 {
    digest(document.key(id).unwrap_or_default())
}

/// A digest of a path, which is the same for all the elements of a collection.
fn path_to(document: &Document<'_>, id: Id) -> u64 {
    let step = |id| match document.node(id) {
        node if document.has(node.parent, Mark::Uniform) => 0,
        node => document.key(id).map_or(node.place.into(), digest),
    };
    document.ancestors(id).fold(0, |all, id| all.rotate_left(7) ^ step(id))
}
