//! Indexes pairs for the walk, with the lists and the blanks as the type takes them.

use super::{Pair, Pairs, Place};
use crate::extract::walk::{Dialect, Document, Parameters};

/// A pair may be two bytes long, and takes about eighty to walk. So beyond the first ones, only one
/// for so many bytes is indexed.
const BYTES_FOR_A_PAIR: usize = 12;
const ALWAYS_INDEXED: usize = 2048;

impl Pairs<'_> {
    pub(in crate::extract) fn index(&self) -> Option<Document<'static>> {
        let most = ALWAYS_INDEXED.max(self.encoded.len() / BYTES_FOR_A_PAIR);
        let end = Pair::all(self.encoded).nth(most).map_or(self.encoded.len(), |pair| pair.start);
        let start = Pairs {
            encoded: &self.encoded[..end],
            read: self.read,
            repeats: <_>::default(),
            probe: None,
        };
        let mut parameters = Parameters::with_room(Pair::all(start.encoded).count(), end);
        let mut members = start.members();
        while let Some((key, pair)) = members.next() {
            let value = |pair, place| (!start.is_none(pair, place)).then(|| pair.value());
            if !start.is_none(pair, Place::Member) && start.is_list(pair) {
                parameters.add_list(&key, start.list(pair).map(|it| value(it, Place::Element)));
                members.lists.insert(key);
            } else {
                parameters.add(&key, value(pair, Place::Member).as_deref());
            }
        }
        parameters.into_document(Dialect::Form, end < self.encoded.len())
    }
}
