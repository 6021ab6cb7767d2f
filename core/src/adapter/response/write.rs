//! Step three: a style turns the failure into a body, and the headers are fitted to it.

#[path = "../../pipeline/debug.rs"]
mod debug;
#[path = "../../pipeline/edit.rs"]
mod edit;
#[cfg(feature = "async-graphql")]
#[path = "../../servers/graphql/write.rs"]
mod graphql;
#[cfg(feature = "tonic")]
#[path = "../grpc/write.rs"]
mod grpc;
#[path = "headers.rs"]
pub(super) mod headers;
#[path = "../../pipeline/reply.rs"]
mod reply;

use std::borrow::Cow;
use std::sync::Arc;

use http::StatusCode;
use http::header::{CACHE_CONTROL, WWW_AUTHENTICATE};
use http::response::Parts;

pub use self::edit::ErrorBody;
use self::headers::{DEFAULT_CHALLENGE, X_ERROR_CODE};
pub use self::reply::Reply;
use super::FailedRequest;
use super::mark::Mark;
use super::resolve::failure::reword;
use super::resolve::translate::Languages;
use super::scope::{Scope, X_REQUEST_ID};
use crate::guard;
use crate::problem::{Extras, Wanted};
use crate::wire::{Failure, Format, ProblemDetails};

/// What a client of ours reads, less some room for edits and debug mode.
const BODY_LIMIT: usize = (1 << 20) - (16 << 10);

/// The application's own body.
pub(super) type OwnBody = Arc<dyn Fn(&Failure<'_>) -> Reply + Send + Sync>;

/// Who writes the body.
pub(super) enum Style<'a> {
    BuiltIn(Format),
    Own(&'a OwnBody),
    Caught(Box<Reply>),
}

impl Style<'_> {
    #[inline(always)]
    fn write(&mut self, failure: &Failure<'_>) -> Result<Reply, String> {
        let reply = match self {
            Self::BuiltIn(format) => {
                return Ok(Reply::written(format.header_value(), failure.write(*format)));
            }
            Self::Own(own) => guard::contain(|| own(failure))?,
            Self::Caught(reply) => std::mem::replace(&mut **reply, Reply::empty())
                .or_status(StatusCode::INTERNAL_SERVER_ERROR),
        };
        reply.check().map(|()| reply)
    }
}

impl FailedRequest {
    /// The style where no catcher answered.
    pub(super) fn style(&self, mark: &Mark) -> Style<'_> {
        match &self.settings().body {
            _ if mark.is_envelope => Style::BuiltIn(Format::Envelope),
            Some((_, Some(own))) => Style::Own(own),
            Some((format, None)) => Style::BuiltIn(*format),
            None => Style::BuiltIn(Format::default()),
        }
    }

    /// Rewrites the head and gives the body, or says why the application's own failed. `then` sees
    /// what was written, and what had to be left out.
    #[inline(always)]
    pub(super) fn write(
        &self,
        mut style: Style<'_>,
        mark: &Mark,
        head: &mut Parts,
        then: impl FnOnce(&Failure<'_>, &[String]),
    ) -> Result<Vec<u8>, String> {
        #[cfg(feature = "tonic")]
        if self.is_answered_in_grpc() && !matches!(style, Style::Caught(_)) {
            self.write_grpc(head, then);
            return Ok(Vec::new());
        }
        #[cfg(feature = "async-graphql")]
        if self.outermost.protocol == super::snapshot::Protocol::GraphQl {
            self.write_graphql(head, then);
            return Ok(Vec::new());
        }
        let is_translated = !self.is_plain
            && !matches!(style, Style::Caught(_))
            && self.scopes().any(Scope::translates);
        let mut extras = Extras::new(Wanted { args: is_translated, ..Wanted::SENT });
        extras.gather(&*self.error);
        let mut language = None;
        let mut failure = match self.is_plain {
            true => Failure::of(&*self.error, None, &mut extras),
            false => self.resolve(head.status, is_translated, &mut extras, &mut language),
        };
        if !(headers::has_only_type(&head.headers) && extras.headers.is_empty()) {
            headers::forget_body(head);
            headers::add_missing(&mut head.headers, &mut extras);
        }
        failure.instance =
            ProblemDetails::own_instance(&self.error).map(Cow::from).or_else(|| self.instance());
        failure.request = Some(self);
        failure.headers = Some(&head.headers);
        (failure.had_no_body, failure.is_sample) = (mark.had_no_body, mark.is_sample);

        let mut reply = style.write(&failure)?;
        if reply.body.len() > BODY_LIMIT && !matches!(style, Style::Caught(_)) {
            self.shorten(&mut reply, &mut style, &mut failure)?;
        }
        failure.status = reply.status.unwrap_or(head.status);
        if !reply.faults.is_empty() {
            extras.faults.append(&mut reply.faults);
        }
        then(&failure, &extras.faults);

        let has_code_header = !self.is_plain && self.settings().error_code_header == Some(true);
        let code = has_code_header.then(|| failure.code.to_string());
        head.status = failure.status;
        let is_usual = head.status.is_client_error() && head.status != StatusCode::UNAUTHORIZED;
        if !(self.is_plain && is_usual && reply.headers.is_empty()) {
            self.add_headers(&mut reply, code, language, mark, head);
            self.amend(&mut reply);
        }
        headers::set_content_type(&mut head.headers, reply.content_type);
        Ok(reply.body)
    }

    /// Leaves field errors out until the body fits. Only writing tells how much a style makes of them.
    #[cold]
    fn shorten(
        &self,
        reply: &mut Reply,
        style: &mut Style<'_>,
        failure: &mut Failure<'_>,
    ) -> Result<(), String> {
        let languages = Languages::of(self.snapshots(), self.settings());
        let mut length = reply.body.len();
        loop {
            let share = 0.9 * BODY_LIMIT as f64 / length as f64;
            let reword = |note: &mut _| reword(note, self.settings(), languages.as_ref());
            // If it is too large with none of them, they may as well be sent.
            let Some(fewer) = failure.errors.as_ref().and_then(|it| it.share(share, reword)) else {
                return Ok(());
            };
            failure.errors = Some(Cow::Owned(fewer));
            let shorter = style.write(failure)?;
            length = shorter.body.len();
            if length <= BODY_LIMIT {
                *reply = shorter;
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn amend(&self, reply: &mut Reply) {
        if self.settings().is_debug() {
            debug::add(reply, &self.error);
        }
        if reply.is_json {
            self.edit(&mut reply.body);
        }
    }

    #[inline(never)]
    fn add_headers(
        &self,
        reply: &mut Reply,
        code: Option<String>,
        language: Option<&str>,
        mark: &Mark,
        head: &mut Parts,
    ) {
        let settings = self.settings();
        if let Some(code) = code {
            headers::set(&mut head.headers, X_ERROR_CODE, code);
        }
        if let Some(language) = language.filter(|_| !reply.body.is_empty()) {
            headers::mark_language(&mut head.headers, language, settings);
        }
        headers::merge(&mut head.headers, std::mem::take(&mut reply.headers));
        let is_refusal = head.status == StatusCode::UNAUTHORIZED
            || (mark.has_default_challenge && self.error.status() == StatusCode::UNAUTHORIZED);
        if is_refusal {
            headers::add_default(
                &mut head.headers,
                WWW_AUTHENTICATE,
                &settings.challenge,
                DEFAULT_CHALLENGE,
            );
        }
        if head.status.is_server_error() {
            headers::add_default(
                &mut head.headers,
                CACHE_CONTROL,
                &settings.cache_control,
                "no-store",
            );
        }
    }

    /// Gives the response its request id.
    #[inline(always)]
    pub(super) fn finish(&mut self, head: &mut Parts) {
        let echoes = self.settings().echo_request_id == Some(true);
        let id = self
            .request_id
            .take_if(|_| echoes)
            .unwrap_or_else(|| std::mem::take(&mut self.trace_id));
        if let Some(name) = self.settings().request_id_header.clone().unwrap_or(Some(X_REQUEST_ID))
        {
            headers::set(&mut head.headers, name, id);
        }
    }
}
