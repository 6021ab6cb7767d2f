//! Turns the paths of a validator, which knows Rust's names, into those that the client wrote.

mod probes;

use std::collections::HashMap;
use std::rc::Rc;

use self::probes::Probes;
use super::document::{Dialect, Document, Id, Mark, NODE_WORK, ROOT, Shape};
use super::trial::{Target, Trial, WIDE};
use crate::validation::{FieldPath, Segment, ValidationErrors, camel_case};

/// The type has taken the document. A name that cannot be matched for certain stays as it is.
///
/// A validator that `enters_newtypes` calls their field `[0]`. The other numbers a map's values.
pub(crate) fn wire_names(
    errors: ValidationErrors,
    target: Target,
    document: Option<Document<'_>>,
    enters_newtypes: bool,
) -> ValidationErrors {
    let Some(document) = document else { return errors };
    let mut trial = Trial::new(target, document);
    _ = trial.read();
    let (lists, maps, spellings, probes, defaults) = Default::default();
    let mut namer = Namer { trial, enters_newtypes, lists, maps, spellings, probes, defaults };
    let mut renamed: ValidationErrors =
        errors.field_errors().map(|(path, error)| (namer.path(&path), error.clone())).collect();
    renamed.count_dropped(errors.dropped());
    renamed
}

/// What each of serde's `rename_all` rules makes of a field's name.
fn spellings(name: &str) -> Vec<String> {
    let (camel, upper) = (camel_case(name), name.to_ascii_uppercase());
    let mut pascal = camel.clone();
    if let Some(first) = pascal.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    let kebabs = [name, &upper].map(|it| it.replace('_', "-"));
    let mut all = [[name.to_owned(), camel, pascal, upper].as_slice(), &kebabs].concat();
    all.sort();
    all.dedup();
    all
}

fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    items.next().filter(|_| items.next().is_none())
}

struct Namer<'a> {
    trial: Trial<'a>,
    enters_newtypes: bool,
    /// The children of large containers, so that each path does not search them anew.
    lists: HashMap<Id, Vec<Id>>,
    maps: HashMap<Id, HashMap<String, Id>>,
    spellings: HashMap<String, Rc<[String]>>,
    probes: Probes,
    /// By the place of an object, and a key.
    defaults: HashMap<(u64, String), Id>,
}

impl Namer<'_> {
    fn path(&mut self, rust: &FieldPath) -> FieldPath {
        let segments: Vec<Segment<'_>> = rust.segments().collect();
        let (mut wire, mut rest, mut at) = (FieldPath::new(), segments.as_slice(), Some(ROOT));
        if let Some((parameter, after)) = self.parameter(rest) {
            let name = self.trial.document.key(parameter).unwrap_or_default();
            (wire, rest, at) = (wire.with(name), after, Some(parameter));
        }
        while let (Some(id), [segment, after @ ..]) = (at, rest) {
            if let Some(data) = self.data_of_variant(id, segment) {
                (wire, at) =
                    (wire.with(self.trial.document.key(data).unwrap_or_default()), Some(data));
                continue;
            }
            rest = after;
            if self.is_wrapper(id, segment, after.first()) {
                continue;
            }
            let document = &self.trial.document;
            match *segment {
                Segment::Index(index) if document.shape(id) == Shape::List => {
                    let elements =
                        self.lists.entry(id).or_insert_with(|| document.children(id).collect());
                    (wire, at) = (wire.with(index), elements.get(index).copied());
                }
                Segment::Index(index) => {
                    // validator numbers the values of a map, which all have one type.
                    let entry = self.member(id, &index.to_string());
                    (wire, at) =
                        (wire.with(index), entry.or(self.trial.document.children(id).next()));
                }
                Segment::Key(name) => match self.step(id, name, after) {
                    Some((key, member)) => (wire, at) = (wire.with(&key), member),
                    None if self.is_flattened(id, after) => {}
                    None => (wire, at) = (wire.with(name), None),
                },
            }
        }
        rest.iter().copied().fold(wire, FieldPath::with)
    }

    /// The parameter of a route that a tuple or a lone value has read, and the path within it.
    fn parameter<'p, 's>(&self, path: &'p [Segment<'s>]) -> Option<(Id, &'p [Segment<'s>])> {
        let document = &self.trial.document;
        let is_member = |id| document.has(id, Mark::Passed) || document.has(id, Mark::Buffered);
        match path {
            _ if matches!(document.dialect, Dialect::Json | Dialect::Form) => None,
            [Segment::Index(index), rest @ ..] if document.has(ROOT, Mark::Positional) => {
                Some((document.children(ROOT).nth(*index)?, rest))
            }
            _ => Some((only(document.children(ROOT)).filter(|id| !is_member(*id))?, path)),
        }
    }

    /// Whether it is the field of a newtype or a transparent struct, which is not on the wire.
    /// That is certain only where the input has no place for it.
    fn is_wrapper(&mut self, id: Id, segment: &Segment<'_>, next: Option<&Segment<'_>>) -> bool {
        let document = &self.trial.document;
        let (first, is_struct) = (document.children(id).next(), document.fields(id).is_some());
        match (segment, document.shape(id)) {
            (Segment::Key(_), shape) => !is_struct && !matches!(shape, Shape::Object | Shape::Null),
            (Segment::Index(1..), _) => false,
            (_, Shape::Object) => is_struct || (self.enters_newtypes && !self.has_index(id, 0)),
            (_, Shape::List) if !is_struct => match (first, next) {
                (Some(first), Some(&Segment::Index(index))) => {
                    self.enters_newtypes && !self.has_index(first, index)
                }
                _ => first.is_none(),
            },
            _ => true,
        }
    }

    fn has_index(&mut self, id: Id, index: usize) -> bool {
        self.trial.document.shape(id) == Shape::List
            || self.member(id, &index.to_string()).is_some()
    }

    /// garde's path leaves out the member that holds a variant's data.
    fn data_of_variant(&mut self, id: Id, next: &Segment<'_>) -> Option<Id> {
        let document = &self.trial.document;
        if document.has(id, Mark::Wrapper) {
            return document.children(id).next();
        }
        let &[tag, content] = document.fields(id)? else { return None };
        let (tag, content) = (self.member(id, tag)?, self.member(id, content)?);
        (self.trial.document.is_container(content) || *next == Segment::Index(0)).then_some(())?;
        (!self.trial.document.is_container(tag)).then_some(())?;
        self.probes.is_adjacent(&mut self.trial, id).then_some(content)
    }

    /// The wire name of a member, and its node. The path goes on with `rest`.
    fn step(
        &mut self,
        object: Id,
        name: &str,
        rest: &[Segment<'_>],
    ) -> Option<(String, Option<Id>)> {
        (self.trial.document.shape(object) == Shape::Object).then_some(())?;
        let fields = self.trial.document.fields(object);
        // A map's key is the client's own, whatever other keys look like it.
        let is_exact = fields.is_none() && self.member(object, name).is_some();
        let spelled = if is_exact { Rc::from([name.to_owned()]) } else { self.spellings(name) };
        let mut known: Vec<&str> = spelled.iter().map(String::as_str).collect();
        known.retain(|key| fields.is_none_or(|fields| fields.contains(key)));
        let sent: Vec<_> =
            known.iter().filter_map(|&key| Some((key, self.member(object, key)?))).collect();
        if let [(key, member)] = sent[..] {
            // A flattened struct may have the name of one of its own members.
            let is_it =
                self.trial.document.is_container(member) || !self.is_flattened(object, rest);
            return is_it.then(|| (key.to_owned(), Some(member)));
        }
        if fields.is_none() {
            self.probes.keep_taken(&mut self.trial, object, &mut known);
        }
        if let Some(alias) = self.probes.alias(&mut self.trial, object, known.first()?) {
            return Some((self.trial.document.key(alias)?.to_owned(), Some(alias)));
        }
        let key = only(known)?;
        let member = self
            .member(object, key)
            .or_else(|| rest.first().and_then(|_| self.default_of(object, key)));
        Some((key.to_owned(), member))
    }

    fn spellings(&mut self, name: &str) -> Rc<[String]> {
        self.spellings.entry(name.to_owned()).or_insert_with(|| spellings(name).into()).clone()
    }

    /// Shows `{}` for a member that was left to its default, to learn the names within it.
    fn default_of(&mut self, object: Id, key: &str) -> Option<Id> {
        let question = (self.probes.place(&self.trial.document, object), key.to_owned());
        if let Some(known) = self.defaults.get(&question) {
            return Some(*known);
        }
        let member = self.trial.document.make_up(object, Some(key), Shape::Object);
        self.defaults.insert(question, member);
        self.trial.budget.spend(NODE_WORK).ok()?;
        let shown = [member].into_iter().chain(self.trial.document.children(object)).collect();
        let is_taken = self.trial.with_children(object, shown).ok()?.is_none();
        if is_taken {
            self.trial.document.shown(object).push_front(member);
            self.maps.entry(object).and_modify(|all| _ = all.insert(key.to_owned(), member));
        }
        Some(member)
    }

    /// Whether the path goes on in this same object, which has buffered the next member.
    fn is_flattened(&mut self, object: Id, rest: &[Segment<'_>]) -> bool {
        let [Segment::Key(name), after @ ..] = rest else { return false };
        // It asks twice about each segment that is left, so the budget must end it.
        self.trial.document.fields(object).is_none()
            && self.trial.budget.spend(4 * NODE_WORK).is_ok()
            && match self.step(object, name, after) {
                Some((_, Some(member))) => self.trial.document.has(member, Mark::Buffered),
                Some((_, None)) => true,
                None => self.is_flattened(object, after),
            }
    }

    fn member(&mut self, object: Id, key: &str) -> Option<Id> {
        let document = &self.trial.document;
        if document.children(object).nth(WIDE).is_none() {
            return document.children(object).find(|id| document.key(*id) == Some(key));
        }
        let is_known = |key: &&str| document.fields(object).is_none_or(|it| it.contains(key));
        let entry = |id| Some((document.key(id).filter(is_known)?.to_owned(), id));
        self.maps
            .entry(object)
            .or_insert_with(|| document.children(object).filter_map(entry).collect())
            .get(key)
            .copied()
    }
}
