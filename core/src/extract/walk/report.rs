//! The mistakes that have been found, at the client's paths.

use super::document::{Document, Id};
use super::message::{general, stock};
use crate::validation::{FieldError, FieldPath, ValidationErrors};

const MOST_MISTAKES: usize = 128;
/// In bytes. A path holds the client's keys, and is copied for each mistake under them.
const LONGEST_PATH: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Report {
    mistakes: Vec<Mistake>,
}

struct Mistake {
    /// The place of each segment: in its struct where that is known, and otherwise in the input.
    order: Vec<usize>,
    path: FieldPath,
    error: FieldError,
    missing: Option<(Id, &'static str)>,
}

impl Report {
    /// Adds a mistake of `id`, or of its member of that name. Gives the length of its path.
    pub(super) fn add(
        &mut self,
        document: &Document<'_>,
        id: Id,
        member: Option<&'static str>,
        mut error: FieldError,
    ) -> usize {
        let declared =
            |parent, key: &str| document.fields(parent)?.iter().position(|it| *it == key);
        let (mut order, mut path, mut length) = (Vec::new(), FieldPath::new(), 0);
        let nodes: Vec<Id> = document.ancestors(id).collect();
        for &id in nodes.iter().rev().skip(1) {
            let (node, key) = (document.node(id), document.key(id));
            length += key.map_or(0, str::len);
            if length > LONGEST_PATH {
                error = general();
                break;
            }
            let place = node.place as usize;
            let after_fields = document.fields(node.parent).map_or(0, <[_]>::len) + place;
            order.push(key.and_then(|key| declared(node.parent, key)).unwrap_or(after_fields));
            path = match key {
                Some(key) => path.with(key),
                None => path.with(place),
            };
        }
        if let Some(name) = member.filter(|_| length <= LONGEST_PATH) {
            order.push(declared(id, name).unwrap_or(usize::MAX));
            path = path.with(name);
        }
        let is_known = |it: &Mistake| it.path.as_str() == path.as_str() && it.error == error;
        if !self.mistakes.iter().any(is_known) {
            self.mistakes.push(Mistake {
                order,
                path,
                error,
                missing: member.map(|name| (id, name)),
            });
        }
        length.min(LONGEST_PATH)
    }

    /// Takes back that this member is missing.
    pub(super) fn retract(&mut self, object: Id, member: &str) {
        self.mistakes.retain(|it| it.missing.is_none_or(|missing| missing != (object, member)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.mistakes.is_empty()
    }

    pub(super) fn is_overfull(&self) -> bool {
        self.mistakes.len() > MOST_MISTAKES
    }

    pub(super) fn into_errors(mut self, is_unfinished: bool) -> ValidationErrors {
        let is_overfull = self.is_overfull();
        self.mistakes.truncate(MOST_MISTAKES);
        // They are few, and a sort is much code to compile.
        let mut sorted: Vec<Mistake> = Vec::new();
        for mistake in self.mistakes {
            sorted.insert(sorted.partition_point(|it| it.order <= mistake.order), mistake);
        }
        let mut errors: ValidationErrors =
            sorted.into_iter().map(|it| (it.path, it.error)).collect();
        if errors.is_empty() {
            errors.add("", general());
        }
        if is_overfull {
            errors.count_dropped(1);
        } else if is_unfinished {
            errors.add("", stock("FieldErrorsUnchecked"));
        }
        errors
    }
}
