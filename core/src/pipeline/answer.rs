//! One failure's way through the pipelines that its request was in.

use std::borrow::Cow;
use std::sync::Arc;

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::response::Parts;
use http::{HeaderMap, StatusCode};

use super::request::{self, RequestHead, Visit};
use super::resolve::Rendering;
use super::resolve::mapping::Mapped;
use super::resolve::translate::Languages;
use super::scope::{Mapper, Scope, Settings};
use super::write::headers::{self, X_ERROR_CODE, X_REQUEST_ID};
use super::{ErrorBody, FailedRequest, Reply, Untouched, resolve::trace_id, write::debug};
use crate::error::{AppError, log};
use crate::guard::{self, log_fault, run_rule};
use crate::json::Json;
use crate::problem::{Extras, status};
use crate::rules::{self, Once};
use crate::wire::marks::{FailedEnvelope, Unreported, Unwritable};
use crate::wire::{Format, ProblemDetails, Written};

pub(super) struct Passage<'a> {
    /// Innermost first, and never empty.
    pub(super) visits: &'a [Visit],
    pub(super) settings: Cow<'a, Settings>,
}

impl<'a> Passage<'a> {
    pub(super) fn new(visits: &'a [Visit]) -> Self {
        let mut settings = Cow::Borrowed(&visits[0].pipeline.0.settings);
        for outer in &visits[1..] {
            settings.to_mut().fill_from(&outer.pipeline.0.settings);
        }
        Self { visits, settings }
    }

    /// Rewrites the head of a response that holds an `AppError`, and gives the new body.
    pub(super) fn answer(&self, head: &mut Parts) -> Option<Bytes> {
        let original: AppError = head.extensions.remove()?;
        if let Some(unreported) = head.extensions.remove::<Unreported>() {
            unreported.claim();
        }
        let mut request = self.failed_request(original.clone(), &head.headers);
        let asked_for = (head.status != original.status()).then_some(head.status);
        // A hand-written `Problem` can panic in any accessor.
        let body =
            guard::contain(|| self.run(head, &mut request, asked_for)).unwrap_or_else(|why| {
                let context = format!("the error could not be rendered: it {why}");
                request.error = AppError::internal(context);
                self.run(head, &mut request, None)
            });
        head.extensions.insert(request.error);
        head.extensions.insert(Untouched);
        Some(headers::fit(head, &request.method, body))
    }

    fn run(
        &self,
        head: &mut Parts,
        request: &mut FailedRequest,
        asked_for: Option<StatusCode>,
    ) -> Vec<u8> {
        let envelope = head.extensions.get::<FailedEnvelope>().copied();
        let asked_for = asked_for.filter(|_| head.extensions.get::<Unwritable>().is_none());
        self.map(request, asked_for, &mut head.headers);
        head.status = asked_for.unwrap_or_else(|| request.error.status());
        headers::forget_body(head);

        let body = match self.catch(request) {
            Some(reply) => self.send_reply(reply, head, request),
            None => self.send_error(envelope.map(|_| Format::Envelope), head, request),
        };
        headers::set(&mut head.headers, X_REQUEST_ID, &request.trace_id);
        headers::forbid_caching_5xx(head);
        body
    }

    pub(super) fn failed_request(&self, error: AppError, response: &HeaderMap) -> FailedRequest {
        let outermost = self.outermost();
        FailedRequest {
            method: outermost.method.clone(),
            path: outermost.path(),
            trace_id: trace_id::choose(self.visits, response),
            error,
        }
    }

    pub(super) fn outermost(&self) -> &'a RequestHead {
        &self.visits[self.visits.len() - 1].request
    }

    fn scopes(&self) -> impl Iterator<Item = &'a Scope> {
        self.visits.iter().map(|visit| &*visit.pipeline.0)
    }

    /// A status that the handler asked for is laid over the mappers' answer.
    fn map(
        &self,
        request: &mut FailedRequest,
        asked_for: Option<StatusCode>,
        headers: &mut HeaderMap,
    ) {
        let error = &request.error;
        let mut once = Once::default();
        let mut mappers =
            self.scopes().flat_map(|scope| rules::in_order_added(&scope.mappers, error));
        let mut mapped = mappers.find_map(|mapper| match mapper {
            Mapper::Fixed(mapping) => Some(Mapped::over(error.clone(), mapping.clone())),
            Mapper::Computed(run) => {
                let answer =
                    once.is_first(run).then(|| run_rule("a mapper", || run(request)))???;
                Some(Mapped::in_place_of(error.clone(), answer))
            }
        });
        drop(mappers);
        if let Some(status) = asked_for.filter(|status| status::is_error(*status)) {
            let below = mapped.unwrap_or_else(|| error.clone());
            mapped = Some(Mapped::over(below, Arc::new(status.into())));
        }
        if let Some(mapped) = mapped {
            headers::replace_error(headers, error, &mapped);
            request.error = mapped;
        }
    }

    fn catch(&self, request: &FailedRequest) -> Option<Reply> {
        let mut once = Once::default();
        self.scopes()
            .flat_map(|scope| rules::most_specific_first(&scope.catchers, &request.error))
            .filter(|catcher| once.is_first(catcher))
            .filter_map(|catcher| run_rule("a catcher", || catcher(request))?)
            .find(|reply| {
                let report = |why: &&String| guard::skipped("a catcher", why);
                reply.defect.as_ref().inspect(report).is_none()
            })
    }

    pub(super) fn run_actions(&self, request: &FailedRequest) {
        let mut once = Once::default();
        for scope in self.scopes() {
            for action in rules::most_specific_first(&scope.actions, &request.error) {
                if once.is_first(action) {
                    run_rule("an action", || action(request));
                }
            }
        }
    }

    fn send_error(
        &self,
        format: Option<Format>,
        head: &mut Parts,
        request: &FailedRequest,
    ) -> Vec<u8> {
        let error = &request.error;
        let languages = Languages::of(self.visits, &self.settings);
        let rendering = Rendering::of(error, &self.settings, languages);
        let instance = request::instance(&request.path);

        let mut view = rendering.view();
        if view.status != head.status && error.title().is_none() {
            view.title = status::phrase(head.status);
        }
        view.status = head.status;
        view.instance = ProblemDetails::own_instance(error).or(instance.as_deref());
        view.trace_id = Some(&request.trace_id);
        let mut written = view.write(format.or(self.settings.format).unwrap_or_default());
        written.move_headers_to(&mut head.headers);
        self.mark_code(&mut head.headers, &rendering.code);
        if let Some(language) = rendering.language {
            headers::mark_language(&mut head.headers, language);
        }

        report(request, head.status, &rendering.code, written.extensions(), &written.faults);
        self.run_actions(request);
        self.finish_json(written.body, request)
    }

    fn send_reply(&self, reply: Reply, head: &mut Parts, request: &FailedRequest) -> Vec<u8> {
        let Reply { status, content_type, headers: added, mut body, is_json, mut faults, .. } =
            reply;
        let error = &request.error;
        let mut extensions = Vec::new();
        let mut extras = Extras::write(&**error, &mut extensions);
        faults.append(&mut extras.faults);
        extras.headers.retain(|(name, _)| !head.headers.contains_key(name));

        let is_markup = !content_type.as_bytes().starts_with(b"text/plain");
        let code = Rendering::of(error, &self.settings, None).code;
        head.status = status;
        self.mark_code(&mut head.headers, &code);
        headers::merge(&mut head.headers, extras.headers);
        headers::merge(&mut head.headers, added);
        headers::merge(&mut head.headers, vec![(CONTENT_TYPE, content_type)]);
        Written::challenge_if_unauthorized(status, &mut head.headers);

        report(request, status, &code, &extensions, &faults);
        if is_json {
            return self.finish_json(body, request);
        }
        if self.settings.is_debug() {
            debug::add_to_text(&mut body, error, is_markup);
        }
        body
    }

    fn mark_code(&self, headers: &mut HeaderMap, code: &str) {
        if self.settings.error_code_header == Some(true) {
            headers::set(headers, X_ERROR_CODE, code);
        }
    }

    /// Adds the debug section and applies the last edits.
    fn finish_json(&self, body: Vec<u8>, request: &FailedRequest) -> Vec<u8> {
        let mut once = Once::default();
        let edits = self.scopes().flat_map(|scope| &scope.edits);
        let mut edits = edits.filter(|edit| once.is_first(edit)).peekable();
        if !self.settings.is_debug() && edits.peek().is_none() {
            return body;
        }
        let mut json = match serde_json::from_slice(&body) {
            Ok(json) => json,
            Err(why) => {
                log_fault(&format!("the body was sent unedited: {why}"));
                return body;
            }
        };
        if self.settings.is_debug() {
            debug::add_to_json(&mut json, &request.error);
        }
        if let Json::Object(members) = &mut json {
            for edit in edits {
                // An edit that panics halfway leaves nothing behind.
                let mut draft = ErrorBody(members.clone());
                if run_rule("an edit", || edit(&mut draft, request)).is_some() {
                    *members = draft.0;
                }
            }
        }
        json.to_bytes()
    }
}

pub(super) fn report(
    request: &FailedRequest,
    status: StatusCode,
    code: &str,
    extensions: &[u8],
    faults: &[String],
) {
    let FailedRequest { method, path, trace_id, error } = request;
    let request = Some(log::Request { method: method.as_str(), path, trace_id });
    log::Event { error, status, code, extensions, faults, request }.emit();
}
