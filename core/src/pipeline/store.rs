//! A failure that is kept for later.

use std::sync::Arc;

use http::HeaderMap;

use super::engine::Options;
use super::resolve::translate::{self, Author};
use super::writer::{Notes, Writer};
use super::{FailedRequest, Reporter};
use crate::args::Args;
use crate::error::AppError;
use crate::json::Members;
use crate::problem::{Extras, Wanted};
use crate::validation::ValidationErrors;
use crate::wire::stored::{Record, Wording};
use crate::wire::{Failure, StoredFailure};

impl Reporter {
    /// Logs and counts an error, and gives a value to store, with nothing private in it. It is
    /// mapped now, and is translated and written when a handler returns it.
    #[track_caller]
    pub fn store(&self, error: impl Into<AppError>) -> StoredFailure {
        let mut request = FailedRequest::new(self.nest.clone(), error.into());
        // Whether the body will have a member of its own named `type` is not known yet.
        let options = Options { has_own_members: true, ..self.options(self.outcome_of_item()) };
        request.answer(options, &mut HeaderMap::new(), &mut Store, |_, _| {})
    }
}

/// Keeps the error as it is declared, since the later pipeline's settings decide its shape.
struct Store;

impl Writer for Store {
    type Output = StoredFailure;

    const TRANSLATES_BESIDE: bool = true;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> StoredFailure {
        let FailedRequest { error, stored, .. } = notes.request;
        if let Some(stored) = stored {
            return stored.clone();
        }
        let extras = Extras::of(&**error, Wanted { args: true, own_members: true, ..Wanted::SENT });
        let wording = match translate::author_of_message(error, &extras) {
            Some(Author::Library) if error.is_user_friendly() => Wording::Stock,
            Some(Author::Application) if error.is_user_friendly() => Wording::Own,
            _ => Wording::None,
        };
        let errors = error.validation_errors().map(ValidationErrors::for_wire);
        let extensions =
            extras.extensions.to_json().and_then(|it| Members::parse(it.as_bytes()).ok());
        StoredFailure(Arc::new(Record {
            status: failure.status(),
            code: failure.code().to_owned(),
            ancestor_codes: failure.ancestor_codes().collect(),
            message_key: failure.message_key().to_owned(),
            // Not the failure's, which in debug mode is the private one.
            message: error.is_user_friendly().then(|| error.public_message()),
            wording,
            // The arguments of a private message are as private.
            args: if wording == Wording::None { Args::new() } else { extras.args },
            title: error.title().map(str::to_owned),
            title_keys: translate::title_keys(error),
            type_uri: error.type_uri().map(str::to_owned),
            grpc_code: failure.grpc_code(),
            errors: errors.unwrap_or_default().into_owned(),
            extensions: extensions.unwrap_or_default(),
            headers: extras.headers,
            trace_id: failure.trace_id().to_owned(),
        }))
    }
}
