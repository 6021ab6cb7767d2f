//! The one writer of error bodies, in both formats.

use std::borrow::Cow;
use std::ops::Range;
use std::ptr;

use http::header::{CONTENT_TYPE, WWW_AUTHENTICATE};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::timestamp::Timestamp;
use super::{Format, buffer};
use crate::json::{write_display, write_member, write_plain_member, write_str};
use crate::problem::status::{self, Wording};
use crate::problem::{self, Extras, Kind, Problem};
use crate::validation::ValidationErrors;

const BLANK_TYPE: &str = "about:blank";

/// What a caller will see of a problem. The pipeline changes members before they are written.
pub(crate) struct View<'a> {
    problem: &'a dyn Problem,
    kind: &'static Kind,
    wording: &'static Wording,
    has_error_status: bool,
    pub(crate) status: StatusCode,
    pub(crate) type_uri: &'a str,
    pub(crate) title: &'a str,
    /// With none, the problem writes its own.
    pub(crate) message: Option<&'a str>,
    pub(crate) code: &'a str,
    pub(crate) errors: Option<Cow<'a, ValidationErrors>>,
    pub(crate) instance: Option<&'a str>,
    pub(crate) trace_id: Option<&'a str>,
    /// With none, an envelope is stamped as it is written.
    pub(crate) timestamp: Option<&'a Timestamp>,
}

pub(crate) struct Written {
    pub(crate) format: Format,
    pub(crate) status: StatusCode,
    pub(crate) body: Vec<u8>,
    /// Where in the body the extensions are, after one byte of punctuation.
    pub(crate) extensions: Range<usize>,
    pub(crate) headers: Vec<(HeaderName, HeaderValue)>,
    /// What had to be left out, for the log.
    pub(crate) faults: Vec<String>,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub(crate) fn of(problem: &'a dyn Problem) -> Self {
        let declared = status::error_status(problem.status());
        let status = declared.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let is_public = declared.is_some() && problem.is_user_friendly();
        let wording = status::wording(status.as_u16());
        Self {
            problem,
            kind: problem.kind(),
            wording,
            has_error_status: declared.is_some(),
            status,
            type_uri: problem.type_uri().unwrap_or(BLANK_TYPE),
            title: problem.title().unwrap_or(wording.phrase),
            message: (!is_public).then_some(wording.message),
            code: problem.code(),
            errors: problem
                .validation_errors()
                .filter(|errors| !errors.is_empty())
                .map(ValidationErrors::for_wire),
            instance: None,
            trace_id: None,
            timestamp: None,
        }
    }

    pub(crate) fn write(&self, format: Format) -> Written {
        let mut out = Written {
            format,
            status: self.status,
            body: buffer::take(),
            extensions: 0..0,
            headers: Vec::new(),
            faults: Vec::new(),
        };
        match format {
            Format::Problem => self.write_problem(&mut out),
            Format::Envelope => self.write_envelope(&mut out),
        }
        out.body.push(b'}');
        if !self.has_error_status {
            out.faults.push(status::NOT_AN_ERROR.to_owned());
        }
        out
    }

    fn write_problem(&self, out: &mut Written) {
        if self.type_uri == BLANK_TYPE && ptr::eq(self.title, self.wording.phrase) {
            self.write_status(&mut out.body, self.wording.opening);
        } else {
            write_member(&mut out.body, r#"{"type":"#, self.type_uri);
            write_member(&mut out.body, r#","title":"#, self.title);
            self.write_status(&mut out.body, r#","status":"#);
        }
        self.write_message(out, r#","detail":"#);
        if let Some(instance) = self.instance {
            write_member(&mut out.body, r#","instance":"#, instance);
        }
        self.write_name(&mut out.body, r#","errorCode":"#, self.code);
        self.write_name(&mut out.body, r#","messageKey":"#, self.problem.message_key());
        self.write_trace_id(&mut out.body);
        self.write_errors(&mut out.body, r#","errors":"#);
        self.write_extras(out);
    }

    fn write_envelope(&self, out: &mut Written) {
        self.write_name(
            &mut out.body,
            r#"{"success":false,"messageKey":"#,
            self.problem.message_key(),
        );
        self.write_message(out, r#","message":"#);
        self.write_status(&mut out.body, r#","statusCode":"#);
        self.write_name(&mut out.body, r#","errorCode":"#, self.code);
        out.body.extend_from_slice(br#","timestamp":"#);
        match self.timestamp {
            Some(timestamp) => timestamp.write(&mut out.body),
            None => Timestamp::now().write(&mut out.body),
        }
        self.write_trace_id(&mut out.body);
        self.write_errors(&mut out.body, r#","data":"#);

        let before_details = out.body.len();
        out.body.extend_from_slice(br#","details":"#);
        self.write_extras(out);
        if out.extensions.is_empty() {
            out.body.truncate(before_details);
            out.extensions = 0..0;
        } else {
            out.body[out.extensions.start] = b'{';
            out.body.push(b'}');
        }
    }

    /// Writes a code or a message key. The kind's own were scanned at compile time.
    #[inline(always)]
    fn write_name(&self, body: &mut Vec<u8>, opening: &str, name: &str) {
        let is_own = ptr::eq(name, self.kind.code()) || ptr::eq(name, self.kind.message_key());
        if is_own && self.kind.has_plain_names {
            write_plain_member(body, opening, name);
        } else {
            write_member(body, opening, name);
        }
    }

    #[inline]
    fn write_status(&self, body: &mut Vec<u8>, opening: &str) {
        body.extend_from_slice(opening.as_bytes());
        body.extend_from_slice(self.status.as_str().as_bytes());
    }

    #[inline]
    fn write_message(&self, out: &mut Written, opening: &str) {
        out.body.extend_from_slice(opening.as_bytes());
        if let Some(message) = self.message {
            write_str(&mut out.body, message);
        } else if let Err(why) = write_display(&mut out.body, problem::message_of(self.problem)) {
            out.faults.push(format!("the message was replaced by a generic one: {why}"));
            write_str(&mut out.body, status::wording(self.status.as_u16()).message);
        }
    }

    #[inline]
    fn write_trace_id(&self, body: &mut Vec<u8>) {
        if let Some(trace_id) = self.trace_id {
            write_member(body, r#","traceId":"#, trace_id);
        }
    }

    #[inline]
    fn write_errors(&self, body: &mut Vec<u8>, opening: &str) {
        let Some(errors) = &self.errors else { return };
        body.extend_from_slice(opening.as_bytes());
        for (index, (field, messages)) in errors.iter().enumerate() {
            body.push(if index == 0 { b'{' } else { b',' });
            write_str(body, field);
            body.push(b':');
            for (index, message) in messages.iter().enumerate() {
                body.push(if index == 0 { b'[' } else { b',' });
                write_str(body, message.message());
            }
            body.push(b']');
        }
        body.push(b'}');
    }

    #[inline]
    fn write_extras(&self, out: &mut Written) {
        let start = out.body.len();
        let mut extras = Extras::write(self.problem, &mut out.body);
        if !(extras.headers.is_empty() && extras.faults.is_empty()) {
            out.headers.append(&mut extras.headers);
            out.faults.append(&mut extras.faults);
        }
        out.extensions = start..out.body.len();
    }
}

impl Written {
    pub(crate) fn extensions(&self) -> &[u8] {
        &self.body[self.extensions.clone()]
    }

    /// Sets the content type, and the error's headers under the names that `headers` lacks.
    #[inline(always)]
    pub(crate) fn move_headers_to(&mut self, headers: &mut HeaderMap) {
        headers.insert(CONTENT_TYPE, self.format.header_value());
        if !self.headers.is_empty() {
            self.headers.retain(|(name, _)| !headers.contains_key(name));
            // A map that is full has no room for a header, which must not become a panic.
            if self.headers.drain(..).any(|(name, value)| headers.try_append(name, value).is_err())
            {
                self.faults.push("some headers were left out: there are too many".to_owned());
            }
        }
        Self::challenge_if_unauthorized(self.status, headers);
    }

    /// RFC 9110, section 15.5.2: a 401 must say how to authenticate.
    pub(crate) fn challenge_if_unauthorized(status: StatusCode, headers: &mut HeaderMap) {
        if status == StatusCode::UNAUTHORIZED {
            headers.entry(WWW_AUTHENTICATE).or_insert(HeaderValue::from_static("Bearer"));
        }
    }
}
