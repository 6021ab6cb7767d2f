//! Step one: map, catch, translate and hide. The outcome is what the caller is to be told.

pub(super) mod codes;
mod failure;
pub(crate) mod trace_id;
pub(crate) mod translate;

use std::ops::Range;
use std::sync::Arc;

use http::{HeaderMap, HeaderName, StatusCode};

use self::translate::Languages;
use super::engine::{Mappers, Options};
use super::scope::{Mapper, Scope};
use super::writer::{Notes, Written};
use super::{FailedRequest, Reply, headers};
use crate::error::{AppError, Overlay};
use crate::guard::{self, run_rule};
use crate::problem::{Extras, Wanted, status};
use crate::rules::{self, Once};
use crate::wire::{Failure, StoredFailure};

const X_ERROR_CODE: HeaderName = HeaderName::from_static("x-error-code");

impl FailedRequest {
    pub(super) fn resolve<'a>(
        &'a mut self,
        options: Options<'_>,
        headers: &'a mut HeaderMap,
        translates_beside: bool,
    ) -> (Failure<'a>, Notes<'a>) {
        let asked_for = options.status.filter(|status| *status != self.error.status());
        self.stored = StoredFailure::of(&self.error).cloned();
        self.map(options.mappers, asked_for, headers);
        let (request, error) = (&*self, &self.error);
        let reply = options.sends_reply.and_then(|can_send| request.catch(can_send));

        let is_sent = reply.is_none() && !matches!(options.mappers, Mappers::ForLevel);
        let languages = is_sent.then(|| Languages::of(&request.nest)).flatten();
        let mut extras = Extras::of(
            &**error,
            Wanted {
                args: languages.is_some(),
                own_members: options.has_own_members,
                ..Wanted::SENT
            },
        );
        let (mut message, language) = failure::message(request, languages.as_ref(), &extras);
        let mut translation = None;
        if translates_beside && languages.is_some() {
            translation =
                std::mem::replace(&mut message, failure::message(request, None, &extras).0);
        }
        let status = asked_for.unwrap_or_else(|| error.status());
        let in_place = languages.as_ref().filter(|_| !translates_beside);
        let mut failure = failure::of(request, status, message, in_place, &mut extras);

        headers::add_missing(headers, &mut extras);
        if request.nest.settings().error_code_header == Some(true) {
            headers::set(headers, X_ERROR_CODE, failure.code());
        }
        failure.headers = Some(headers);
        failure.language = language.filter(|_| !translates_beside);
        (failure.had_no_body, failure.is_sample) = (options.had_no_body, options.is_sample);

        let written = Written { status, faults: extras.faults, fields: Vec::new(), place: None };
        let (is_caught, translation) = (reply.is_some(), translation.map(String::from));
        let defect = None;
        (
            failure,
            Notes { request, reply, is_caught, language, languages, translation, defect, written },
        )
    }

    fn map(&mut self, mappers: Mappers, asked_for: Option<StatusCode>, headers: &mut HeaderMap) {
        let mut mapped = match mappers {
            Mappers::All => self.mapped(0..usize::MAX),
            Mappers::After(tried) => self.mapped(tried..usize::MAX),
            Mappers::None => None,
            Mappers::ForLevel => {
                let level = self.mapped(0..usize::MAX).and_then(|mapped| mapped.log_level());
                level.map(|level| self.error.clone().with_log_level(level))
            }
        };
        if let Some(status) = asked_for.filter(|status| status::is_error(*status)) {
            let below = mapped.unwrap_or_else(|| self.error.clone());
            mapped = Some(Overlay::over(below, Arc::new(status.into())));
        }
        mapped.into_iter().for_each(|mapped| self.replace_error(mapped, headers));
    }

    /// The first answer of the mappers of some pipelines, counted from the innermost.
    pub(crate) fn mapped(&self, pipelines: Range<usize>) -> Option<AppError> {
        let (error, mut once) = (&self.error, Once::default());
        // A stored failure was mapped when it was stored.
        let has_a_say =
            |scope: &Scope| !scope.mappers.is_empty() && StoredFailure::of(error).is_none();
        let scopes = self.nest.scopes().enumerate().take(pipelines.end);
        for (place, scope) in scopes.filter(|(_, scope)| has_a_say(scope)) {
            let is_due = pipelines.contains(&place);
            for mapper in rules::in_order_added(&scope.mappers, error) {
                match mapper {
                    Mapper::Fixed(mapping) if is_due => {
                        return Some(Overlay::over(error.clone(), mapping.clone()));
                    }
                    Mapper::Computed(run) if once.is_first(run) && is_due => {
                        if let Some(answer) = run_rule("a mapper", || run(self)).flatten() {
                            return Some(Overlay::in_place_of(error.clone(), answer));
                        }
                    }
                    _ => {}
                }
            }
        }
        None
    }

    pub(crate) fn replace_error(&mut self, new: AppError, headers: &mut HeaderMap) {
        headers::replace_error(headers, &self.error, &new);
        self.error = new;
    }

    fn catch(&self, can_send: fn(&Reply) -> bool) -> Option<Reply> {
        let mut once = Once::default();
        for scope in self.nest.scopes().filter(|scope| !scope.catchers.is_empty()) {
            let catchers = rules::most_specific_first(&scope.catchers, &self.error);
            for catcher in catchers.filter(|catcher| once.is_first(catcher)) {
                let reply = run_rule("a catcher", || catcher(self)).flatten().filter(can_send);
                match reply.as_ref().map(Reply::check) {
                    Some(Ok(())) => return reply,
                    Some(Err(why)) => guard::skipped("a catcher", &why),
                    None => {}
                }
            }
        }
        None
    }
}
