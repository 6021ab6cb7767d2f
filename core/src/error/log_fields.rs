//! The private facts that an error holds for the log.

use std::collections::HashSet;

use super::Overlay;
use super::chain::Node;
use super::note::Note;
use crate::guard;

/// A name and its value.
pub(super) type LogField = (&'static str, String);

/// Those of every error in the chain, outermost first. Of two with one name, the outer wins.
pub(super) fn of(chain: &[Node<'_>]) -> Vec<LogField> {
    let mut fields = Vec::new();
    for node in chain {
        for note in Overlay::notes_of(node.error).iter().rev() {
            if let Note::LogField(name, value) = note {
                fields.push((*name, value.clone()));
            }
        }
        for (name, value) in node.about.iter().flat_map(|about| &about.log_fields) {
            fields.push((*name, guard::text(value)));
        }
    }
    let mut seen = HashSet::new();
    fields.retain(|(name, _)| seen.insert(*name));
    fields
}
