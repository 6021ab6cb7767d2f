//! Writes a failure in each built-in format.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::timestamp::Timestamp;
use super::{Failure, Format};
use crate::json::write_str;

/// Most bodies fit, and so never move.
const CAPACITY: usize = 512;

impl Failure<'_> {
    pub(crate) fn write(&self, format: Format) -> Vec<u8> {
        let mut body = Vec::with_capacity(CAPACITY);
        match format {
            Format::Problem | Format::ProblemWithErrorList => self.write_problem(&mut body, format),
            Format::Envelope => self.write_envelope(&mut body),
        }
        body.push(b'}');
        body
    }

    fn write_problem(&self, body: &mut Vec<u8>, format: Format) {
        write_member(body, r#"{"type":"#, &self.type_uri);
        write_member(body, r#","title":"#, &self.title);
        self.write_status(body, r#","status":"#);
        write_member(body, r#","detail":"#, &self.message);
        if let Some(instance) = &self.instance {
            write_member(body, r#","instance":"#, instance);
        }
        write_member(body, r#","errorCode":"#, &self.code);
        write_member(body, r#","messageKey":"#, self.message_key);
        self.write_trace_id(body);
        if self.errors.is_some() {
            body.extend_from_slice(br#","errors":"#);
            match format {
                Format::ProblemWithErrorList => self.write_error_list(body),
                _ => self.write_error_map(body),
            }
        }
        self.extensions.append_to(body);
    }

    fn write_envelope(&self, body: &mut Vec<u8>) {
        write_member(body, r#"{"success":false,"messageKey":"#, self.message_key);
        write_member(body, r#","message":"#, &self.message);
        self.write_status(body, r#","statusCode":"#);
        write_member(body, r#","errorCode":"#, &self.code);
        body.extend_from_slice(br#","timestamp":"#);
        match self.timestamp {
            Some(timestamp) => timestamp.write(body),
            None if self.is_sample => write_str(body, "2026-01-02T03:04:05Z"),
            None => Timestamp::now().write(body),
        }
        self.write_trace_id(body);
        if self.errors.is_some() {
            body.extend_from_slice(br#","data":"#);
            self.write_error_map(body);
        }
        if let Some(details) = self.extensions.to_json() {
            body.extend_from_slice(br#","details":"#);
            body.extend_from_slice(details.as_bytes());
        }
    }

    fn write_status(&self, body: &mut Vec<u8>, opening: &str) {
        body.extend_from_slice(opening.as_bytes());
        body.extend_from_slice(self.status.as_str().as_bytes());
    }

    fn write_trace_id(&self, body: &mut Vec<u8>) {
        if let Some(request) = self.request {
            write_member(body, r#","traceId":"#, request.trace_id());
        }
    }

    fn write_error_map(&self, body: &mut Vec<u8>) {
        for (index, (field, messages)) in self.errors.iter().flat_map(|it| it.iter()).enumerate() {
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

    /// As in RFC 9457, section 3, with each pointer as a URI fragment (RFC 6901, section 6).
    fn write_error_list(&self, body: &mut Vec<u8>) {
        const ESCAPED: &AsciiSet =
            &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
        for (index, (path, error)) in self.field_errors().enumerate() {
            body.push(if index == 0 { b'[' } else { b',' });
            write_member(body, r#"{"detail":"#, error.message());
            let fragment = format!("#{}", utf8_percent_encode(&path.to_pointer(), ESCAPED));
            write_member(body, r#","pointer":"#, &fragment);
            if let Some(key) = error.key() {
                write_member(body, r#","code":"#, key);
            }
            body.push(b'}');
        }
        body.push(b']');
    }
}

fn write_member(body: &mut Vec<u8>, opening: &str, text: &str) {
    body.extend_from_slice(opening.as_bytes());
    write_str(body, text);
}
