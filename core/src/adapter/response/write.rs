//! The writer of HTTP: a built-in format, the application's own body, or a catcher's reply.

use std::borrow::Cow;

use http::header::{CACHE_CONTROL, CONTENT_TYPE, WWW_AUTHENTICATE};
use http::response::Parts;
use http::{HeaderMap, HeaderValue, StatusCode};

use super::headers::{self, DEFAULT_CHALLENGE};
use super::marks::Mark;
use super::page;
use crate::guard;
use crate::pipeline::engine::Options;
use crate::pipeline::writer::{Notes, Writer};
use crate::pipeline::{self, FailedRequest, Reply, debug};
use crate::problem::status;
use crate::wire::{Failure, Format};

/// What a client of ours reads, less some room for edits and debug mode.
const BODY_LIMIT: usize = (1 << 20) - (16 << 10);

#[derive(Default)]
pub(crate) struct BodyWriter {
    /// It is the whole body, and so may be a page.
    is_response: bool,
    /// The handler returned an envelope, so the answer stays one.
    is_envelope: bool,
    had_default_challenge: bool,
    /// The application's own body has failed, so nothing that it would have said can be.
    has_failed: bool,
}

pub(crate) struct Written {
    pub(crate) reply: Reply,
    pub(crate) status: StatusCode,
    pub(crate) is_caught: bool,
    language: Option<HeaderValue>,
    is_refusal: bool,
}

impl Writer for BodyWriter {
    type Output = Written;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> Written {
        let mut reply = match notes.reply.take() {
            Some(caught) => caught.or_status(StatusCode::INTERNAL_SERVER_ERROR),
            None if self.has_failed => Reply::text(status::wording(500).message),
            None => self.body_within_limit(failure, notes).unwrap_or_else(|why| {
                (self.has_failed, notes.defect) = (true, Some(why));
                Reply::empty()
            }),
        };
        let status = reply.status.unwrap_or(failure.status());
        notes.written.status = status;
        notes.written.faults.append(&mut reply.faults);

        let language = notes.language.filter(|_| !self.has_failed && !reply.body.is_empty());
        let is_refusal = status == StatusCode::UNAUTHORIZED
            || (self.had_default_challenge
                && notes.request.error.status() == StatusCode::UNAUTHORIZED);
        let language = language.and_then(|it| it.parse().ok());
        Written { reply, status, is_caught: notes.is_caught, language, is_refusal }
    }
}

impl BodyWriter {
    pub(crate) fn of_response(mark: &Mark) -> Self {
        let (is_envelope, had_default_challenge) = (mark.is_envelope, mark.has_default_challenge);
        Self { is_response: true, is_envelope, had_default_challenge, has_failed: false }
    }

    pub(super) fn options<'a>(&self, request: &FailedRequest, options: Options<'a>) -> Options<'a> {
        let is_own = matches!(request.nest.settings().body, Some((_, Some(_))));
        Options { has_own_members: is_own && !self.is_envelope, ..options }
    }

    /// Rewrites the head, and gives the body and whether a catcher wrote it.
    pub(crate) fn answer(
        &mut self,
        request: &mut FailedRequest,
        options: Options<'_>,
        head: &mut Parts,
    ) -> (Vec<u8>, bool) {
        let options = self.options(request, options);
        let written = request.answer(options, &mut head.headers, self, Written::amend);
        let is_caught = written.is_caught;
        head.status = written.status;
        (written.put_on(&mut head.headers, request), is_caught)
    }

    fn body(&self, failure: &Failure<'_>, notes: &Notes<'_>) -> Result<Reply, String> {
        let (request, settings) = (notes.request, notes.request.nest.settings());
        if let Some(template) =
            settings.pages().filter(|_| self.is_response && request.prefers_html())
        {
            let page = guard::contain(|| {
                template.map_or_else(|| page::built_in(failure), |it| it(failure))
            });
            return page.map(|page| Reply::bytes("text/html; charset=utf-8", page));
        }
        let format = match &settings.body {
            _ if self.is_envelope => Format::Envelope,
            Some((_, Some(own))) => {
                let reply = guard::contain(|| own(failure))?;
                return reply.check().map(|()| reply);
            }
            Some((format, None)) => *format,
            None => Format::default(),
        };
        Ok(Reply::written(format.header_value(), failure.write(format)))
    }

    /// Leaves field errors out until the body fits. Only writing tells how much a style makes of them.
    fn body_within_limit(&self, failure: &Failure<'_>, notes: &Notes<'_>) -> Result<Reply, String> {
        let whole = self.body(failure, notes)?;
        let (mut length, mut shorter) = (whole.body.len(), None);
        while length > BODY_LIMIT {
            let failure = shorter.get_or_insert_with(|| failure.copy());
            let share = 0.9 * BODY_LIMIT as f64 / length as f64;
            let errors = failure.errors.as_ref();
            // If it is too large with none of them, they may as well be sent.
            let Some(fewer) = errors.and_then(|it| it.share(share, |note| notes.reword(note)))
            else {
                break;
            };
            failure.errors = Some(Cow::Owned(fewer));
            let reply = self.body(failure, notes)?;
            length = reply.body.len();
            if length <= BODY_LIMIT {
                return Ok(reply);
            }
        }
        Ok(whole)
    }
}

impl Written {
    /// Debug mode, then the edits.
    pub(crate) fn amend(&mut self, request: &FailedRequest) {
        if request.nest.settings().is_debug() {
            debug::add(&mut self.reply, &request.error);
        }
        if self.reply.is_json {
            request.edit(&mut self.reply.body);
        }
    }

    /// Sets the headers, and gives the body.
    pub(crate) fn put_on(self, headers: &mut HeaderMap, request: &FailedRequest) -> Vec<u8> {
        let (reply, settings) = (self.reply, request.nest.settings());
        self.language.into_iter().for_each(|it| headers::mark_language(headers, it, settings));
        if settings.pages().is_some() && settings.vary != Some(None) {
            headers::add_vary(headers, const { HeaderValue::from_static("Accept") });
        }
        pipeline::headers::merge(headers, reply.headers);
        if self.is_refusal {
            headers::add_default(headers, WWW_AUTHENTICATE, &settings.challenge, DEFAULT_CHALLENGE);
        }
        if self.status.is_server_error() {
            headers::add_default(headers, CACHE_CONTROL, &settings.cache_control, "no-store");
        }
        match reply.content_type {
            Some(content_type) => pipeline::headers::insert(headers, CONTENT_TYPE, content_type),
            None => _ = headers.remove(CONTENT_TYPE),
        }
        reply.body
    }
}
