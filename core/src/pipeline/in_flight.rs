//! A request in flight through a server's adapter, from its start to its answer or its loss.
//!
//! Only the outermost pipeline answers. One further in leaves its visit on the response.

use std::{fmt, thread};

use bytes::Bytes;
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH};
use http::response::Parts;
use http::{Extensions, HeaderMap, Method, StatusCode};

use super::answer::{self, Passage};
use super::plain_body::{BodyFacts, Excerpt, Label};
use super::request::Visit;
use super::resolve::translate::{Author, Languages};
use super::{Untouched, write::headers};
use crate::base::Cancelled;
use crate::error::{AppError, OneOff};
use crate::i18n::Args;
use crate::json;
use crate::problem::{Kind, Problem, base_kinds, status};
use crate::wire::marks::{FailedEnvelope, SuccessfulEnvelope};
use crate::wire::{SUCCESS_KEY, SUCCESS_MESSAGE};

/// A request extension: a pipeline further out will answer.
#[derive(Clone, Copy)]
pub(crate) struct Enclosed;

/// A response extension: the body's text is the server's own, whatever status the framework gave it.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "actix"), allow(dead_code))]
pub(crate) struct PrivateText;

/// A response extension: the pipelines further in, innermost first.
#[derive(Clone, Default)]
struct Deferred(Vec<Visit>);

pub(crate) struct Exchange {
    /// Taken when the request is answered.
    visit: Option<Visit>,
    is_outermost: bool,
}

/// What an adapter is to do with a response.
pub(crate) enum Step {
    Pass,
    /// Give the head to [`Exchange::answer`].
    Answer,
    /// Fill the excerpt from the body, and give it to [`Exchange::answer_read`].
    Read(Excerpt),
}

impl Exchange {
    #[inline]
    pub(crate) fn begin(visit: Visit, is_outermost: bool) -> Self {
        Self { visit: Some(visit), is_outermost }
    }

    /// A short cut for the usual response, which [`step`](Self::step) would pass too.
    #[cfg(feature = "tower")]
    #[inline]
    pub(crate) fn is_plain_success<B>(response: &http::Response<B>) -> bool {
        response.status().as_u16() < 400 && response.extensions().is_empty()
    }

    #[inline]
    pub(crate) fn pass(&mut self) {
        self.visit = None;
    }

    /// Looks at a response. After [`Step::Pass`], the exchange is over.
    pub(crate) fn step<'b>(
        &mut self,
        status: StatusCode,
        marks: &mut Extensions,
        body: impl FnOnce() -> BodyFacts<'b>,
    ) -> Step {
        let step = self.choose(status::is_error(status), marks, body);
        if let Step::Pass = step {
            self.pass();
        }
        step
    }

    fn choose<'b>(
        &mut self,
        is_error: bool,
        marks: &mut Extensions,
        body: impl FnOnce() -> BodyFacts<'b>,
    ) -> Step {
        if marks.get::<Untouched>().is_some() {
            return Step::Pass;
        }
        let envelope = marks.get::<SuccessfulEnvelope>().copied();
        let is_ours = marks.get::<AppError>().is_some() || (is_error && envelope.is_some());
        let is_translatable = !is_error
            && envelope.is_some_and(|it| it.is_stock)
            && self.visits(marks).any(|visit| visit.pipeline.0.translates());
        if !(is_error || is_ours || is_translatable) {
            return Step::Pass;
        }
        if !self.is_outermost {
            marks.get_or_insert_default::<Deferred>().0.extend(self.visit.take());
            return Step::Pass;
        }

        let rewrites =
            self.visits(marks).find_map(|it| it.pipeline.0.settings.rewrite_plain_errors);
        let excerpt = match rewrites {
            _ if is_ours => return Step::Answer,
            _ if is_translatable => Excerpt::of_envelope(&body()),
            Some(false) => None,
            Some(true) | None => Excerpt::of_failure(&body()),
        };
        excerpt.map_or(Step::Pass, Step::Read)
    }

    /// Rewrites the head, and gives the new body.
    pub(crate) fn answer(&mut self, head: &mut Parts) -> Bytes {
        if head.extensions.remove::<SuccessfulEnvelope>().is_some() {
            // The handler put an error's status on a success, and the body must agree with it.
            head.extensions.insert(AppError::unlocated(OneOff::of_status(head.status, None)));
            head.extensions.insert(FailedEnvelope);
        }
        self.end(head, |passage, head| passage.answer(head))
    }

    pub(crate) fn answer_read(&mut self, head: &mut Parts, excerpt: Excerpt) -> Bytes {
        let is_head = self.visit.as_ref().is_some_and(|it| it.request.method == Method::HEAD);
        let had_body = head.headers.get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        let is_body_lost = is_head && had_body && excerpt.bytes.is_empty();

        let body = if excerpt.label == Label::SuccessfulEnvelope {
            self.end(head, |passage, head| Some(translate_success(passage, head, excerpt.bytes)))
        } else if excerpt.is_foreign() {
            self.end(head, |_, _| Some(excerpt.bytes.into()))
        } else {
            let is_readable = !head.headers.contains_key(CONTENT_ENCODING);
            let is_private = head.extensions.get::<PrivateText>().is_some();
            let of_status = |text| AppError::unlocated(OneOff::of_status(head.status, text));
            let error = match excerpt.explanation().filter(|_| is_readable) {
                Some(text) if is_private => of_status(None).with_log_context(text),
                explanation => of_status(explanation),
            };
            head.extensions.insert(error);
            self.answer(head)
        };
        if is_body_lost {
            // The router dropped the body that GET's would be made from, so its length is unknown.
            head.headers.remove(CONTENT_LENGTH);
        }
        body
    }

    fn end(
        &mut self,
        head: &mut Parts,
        answer: impl FnOnce(&Passage<'_>, &mut Parts) -> Option<Bytes>,
    ) -> Bytes {
        let Some(own) = self.visit.take() else { return Bytes::new() };
        let body = match head.extensions.remove() {
            None => answer(&Passage::new(&[own]), head),
            Some(Deferred(mut visits)) => {
                visits.push(own);
                answer(&Passage::new(&visits), head)
            }
        };
        body.unwrap_or_default()
    }

    fn visits<'a>(&'a self, marks: &'a Extensions) -> impl Iterator<Item = &'a Visit> {
        marks.get::<Deferred>().into_iter().flat_map(|deferred| &deferred.0).chain(&self.visit)
    }
}

/// A server drops the future of a request whose client has gone.
impl Drop for Exchange {
    #[inline]
    fn drop(&mut self) {
        if self.visit.is_some() && self.is_outermost && !thread::panicking() {
            report_dropped(self.visit.as_slice());
        }
    }
}

fn report_dropped(visits: &[Visit]) {
    let passage = Passage::new(visits);
    let error = Cancelled::new("the request was dropped before it was answered");
    let request = passage.failed_request(AppError::unlocated(error), &HeaderMap::new());
    answer::report(&request, request.error.status(), request.error.code(), &[], &[]);
    passage.run_actions(&request);
}

/// Changes the body as it now is, since a layer further in may have changed it on purpose.
fn translate_success(passage: &Passage<'_>, head: &mut Parts, mut body: Vec<u8>) -> Bytes {
    let Some(languages) = Languages::of(passage.visits, &passage.settings) else {
        return body.into();
    };
    let opening = format!(r#"{{"success":true,"messageKey":"{SUCCESS_KEY}","message":"#);
    let stock = format!(r#"{opening}"{SUCCESS_MESSAGE}""#);
    let translated = (languages.find(&[SUCCESS_KEY], &Args::new(), Author::Library))
        .filter(|_| body.is_empty() || body.starts_with(stock.as_bytes()));
    let language = translated.as_ref().map_or(languages.default, |it| it.language);
    headers::mark_language(&mut head.headers, language);
    head.extensions.insert(Untouched);

    let Some(translated) = translated.filter(|_| !body.is_empty()) else { return body.into() };
    let mut message = Vec::new();
    json::write_str(&mut message, &translated.text);
    body.splice(opening.len()..stock.len(), message);
    headers::fit(head, &passage.outermost().method, body)
}

/// The generic 500 for a handler that panicked.
pub(crate) fn panicked(why: String) -> AppError {
    AppError::unlocated(Panic(why))
}

#[derive(Debug)]
struct Panic(String);

impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Panic {}

impl Problem for Panic {
    fn kind(&self) -> &'static Kind {
        &base_kinds::INTERNAL
    }

    fn __type_name(&self) -> &'static str {
        "panic"
    }
}
