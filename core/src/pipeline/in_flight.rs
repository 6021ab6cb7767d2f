//! A request on its way through a server's adapter, from its start to its answer or its loss.
//!
//! Only the outermost pipeline answers. One further in leaves its snapshot on the response.

use std::thread;

use bytes::Bytes;
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH};
use http::response::Parts;
use http::{Extensions, Method, StatusCode};

use super::answer::answer;
use super::mark::Mark;
use super::plain_body::{BodyFacts, Excerpt, Label};
use super::resolve::translate::{Author, Languages};
use super::scope::Settings;
use super::snapshot::Snapshot;
use super::write::headers;
use super::{Untouched, report};
use crate::error::{AppError, OneOff};
use crate::i18n::Args;
use crate::problem::status;
use crate::wire::{Response, SUCCESS_KEY};

pub(crate) struct InFlight {
    /// Taken when the request is answered.
    snapshot: Option<Snapshot>,
    is_outermost: bool,
}

/// What an adapter is to do with a response.
pub(crate) enum Step {
    Pass,
    /// Give the error and the head to [`InFlight::answer`].
    Answer(AppError),
    /// Fill the excerpt from the body, and give it to [`InFlight::answer_read`].
    Read(Excerpt),
}

impl InFlight {
    #[inline]
    pub(crate) fn begin(snapshot: Snapshot, is_outermost: bool) -> Self {
        Self { snapshot: Some(snapshot), is_outermost }
    }

    /// A short cut for the usual response, which [`step`](Self::step) would pass too.
    #[cfg(feature = "tower")]
    #[inline]
    pub(crate) fn is_plain_success<B>(response: &http::Response<B>) -> bool {
        response.status().as_u16() < 400 && response.extensions().is_empty()
    }

    #[inline]
    pub(crate) fn pass(&mut self) {
        self.snapshot = None;
    }

    /// A short cut for the usual failure, which [`step`](Self::step) would answer too.
    #[cfg(feature = "tower")]
    pub(crate) fn answer_if_plain(&mut self, head: &mut Parts) -> Option<Bytes> {
        let is_plain = self.is_outermost && head.extensions.len() == 1;
        let error = is_plain.then(|| head.extensions.get::<AppError>())??.clone();
        Some(answer(self.snapshot.take()?, error, Mark::default(), head))
    }

    /// Looks at a response. After [`Step::Pass`], the request is over.
    pub(crate) fn step<'b>(
        &mut self,
        status: StatusCode,
        extensions: &mut Extensions,
        body: impl FnOnce() -> BodyFacts<'b>,
    ) -> Step {
        let step = self.choose(status, extensions, body);
        if let Step::Pass = step {
            self.pass();
        }
        step
    }

    fn choose<'b>(
        &mut self,
        status: StatusCode,
        extensions: &mut Extensions,
        body: impl FnOnce() -> BodyFacts<'b>,
    ) -> Step {
        if extensions.get::<Untouched>().is_some() {
            return Step::Pass;
        }
        let (is_error, mark) = (status::is_error(status), extensions.get::<Mark>());
        let error = extensions.get::<AppError>().cloned().or_else(|| {
            // The handler put an error's status on a success, and the body must agree with it.
            let is_contradicted = is_error && mark?.is_envelope;
            is_contradicted.then(|| AppError::unlocated(OneOff::of_status(status, None)))
        });
        let snapshots = mark.into_iter().flat_map(|mark| &mark.inner).chain(&self.snapshot);
        let mut scopes = snapshots.map(|snapshot| &snapshot.pipeline.0);
        let is_translatable = error.is_none()
            && mark.is_some_and(|mark| mark.has_stock_message)
            && (!self.is_outermost || scopes.clone().any(|scope| scope.translates()));
        if !(is_error || error.is_some() || is_translatable) {
            return Step::Pass;
        }
        if !self.is_outermost {
            extensions.get_or_insert_default::<Mark>().inner.extend(self.snapshot.take());
            return Step::Pass;
        }

        let excerpt = match error {
            Some(error) => return Step::Answer(error),
            None if is_translatable => Excerpt::of_envelope(&body()),
            None => match scopes.find_map(|scope| scope.settings.rewrite_plain_errors) {
                Some(false) => None,
                Some(true) | None => Excerpt::of_failure(&body()),
            },
        };
        excerpt.map_or(Step::Pass, Step::Read)
    }

    /// Rewrites the head, and gives the new body.
    pub(crate) fn answer(&mut self, error: AppError, head: &mut Parts) -> Bytes {
        let Some(snapshot) = self.snapshot.take() else { return Bytes::new() };
        head.extensions.get_or_insert_with(|| error.clone());
        answer(snapshot, error, head.extensions.remove().unwrap_or_default(), head)
    }

    pub(crate) fn answer_read(&mut self, head: &mut Parts, excerpt: Excerpt) -> Bytes {
        let is_head = self.snapshot.as_ref().is_some_and(|it| it.method == Method::HEAD);
        let had_body = head.headers.get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        let is_body_lost = is_head && had_body && excerpt.bytes.is_empty();

        let body = if excerpt.label == Label::SuccessfulEnvelope {
            self.translate_success(head, excerpt.bytes)
        } else if excerpt.is_foreign() {
            self.pass();
            excerpt.bytes.into()
        } else {
            let is_readable = !head.headers.contains_key(CONTENT_ENCODING);
            let mark = head.extensions.get_or_insert_default::<Mark>();
            mark.is_bare = excerpt.bytes.is_empty() && !is_body_lost;
            let of_status = |text| AppError::unlocated(OneOff::of_status(head.status, text));
            let error = match excerpt.explanation().filter(|_| is_readable) {
                Some(text) if mark.is_private => of_status(None).with_log_context(text),
                explanation => of_status(explanation),
            };
            self.answer(error, head)
        };
        if is_body_lost {
            // The router dropped the body that GET's would be made from, so its length is unknown.
            head.headers.remove(CONTENT_LENGTH);
        }
        body
    }

    /// Changes the body as it now is, since a layer further in may have changed it on purpose.
    fn translate_success(&mut self, head: &mut Parts, body: Vec<u8>) -> Bytes {
        let mut snapshots = head.extensions.remove::<Mark>().unwrap_or_default().inner;
        snapshots.extend(self.snapshot.take());
        let settings = Settings::of(snapshots.iter());
        let Some(languages) = Languages::of(snapshots.iter(), &settings) else {
            return body.into();
        };
        let translated = languages.find(&[SUCCESS_KEY], &Args::new(), Author::Library);
        let replaced = translated
            .as_ref()
            .and_then(|it| Response::with_stock_message_replaced(&body, &it.text));
        // A router has already dropped the body of an answer to HEAD.
        let translated = translated.filter(|_| replaced.is_some() || body.is_empty());
        let language = translated.map_or(languages.default, |it| it.language);
        headers::mark_language(&mut head.headers, language, &settings);
        head.extensions.insert(Untouched);
        match (replaced, snapshots.last()) {
            (Some(replaced), Some(outermost)) => headers::fit(head, &outermost.method, replaced),
            _ => body.into(),
        }
    }
}

/// A server drops the future of a request whose client has gone.
impl Drop for InFlight {
    #[inline]
    fn drop(&mut self) {
        if self.snapshot.is_some() && self.is_outermost && !thread::panicking() {
            self.snapshot.take().into_iter().for_each(report::dropped);
        }
    }
}
