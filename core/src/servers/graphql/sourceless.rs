//! Under async-graphql's feature `custom-error-conversion`, which any crate in a build can turn on,
//! `?` on a `String` leaves no source. Its text then looks as if it was written for the caller.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use async_graphql::{Error, Pos, ServerError};

#[derive(Clone, Default)]
pub(super) struct Sourceless(Arc<Mutex<Seen>>);

#[derive(Default)]
struct Seen {
    /// Where the resolved fields are. A mistake in an argument has another position.
    fields: HashSet<Pos>,
    /// No resolver is seen for the root field of a subscription.
    is_stream: bool,
}

impl Sourceless {
    pub(super) fn if_needed() -> Option<Self> {
        Error::from(String::new()).source.is_none().then(Self::default)
    }

    pub(super) fn note_field(&self, pos: Pos) {
        self.seen().fields.insert(pos);
    }

    pub(super) fn note_subscription(&self) {
        self.seen().is_stream = true;
    }

    /// Makes a resolver's bare text private. Only extensions show that an error was meant to be sent.
    pub(super) fn give_source(&self, error: &mut ServerError) {
        let seen = self.seen();
        let is_of_field = (seen.is_stream && error.path.len() == 1)
            || error.locations.iter().any(|pos| seen.fields.contains(pos));
        if is_of_field && error.source.is_none() && error.extensions.is_none() {
            error.source = Some(Arc::new(error.message.clone()));
        }
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
