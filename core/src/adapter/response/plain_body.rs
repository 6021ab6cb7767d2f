//! Reads the bodies that a pipeline did not write: the framework's failures, and envelopes to
//! translate. It takes only what has already come, so that no body can hold back its head.

use std::task::{Context, Poll};

use bytes::Bytes;
use http::StatusCode;
use serde::de::IgnoredAny;

use super::snapshot::Protocol;
use crate::guard;
use crate::redact::redact;

/// The most bytes kept of a failure's text.
const TEXT_LIMIT: usize = 4096;
/// The most bytes read to learn whether a 5xx with no label is JSON.
const JSON_LIMIT: usize = 64 << 10;
/// Ends the reading of a body that gives nothing but empty chunks.
const CHUNK_LIMIT: usize = JSON_LIMIT;

/// A server's body.
pub(crate) trait Chunks {
    /// `Err` if it broke off.
    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, ()>>>;
}

/// What an adapter can tell of a body without reading it.
pub(crate) struct BodyFacts<'a> {
    pub(crate) content_type: Option<&'a [u8]>,
    pub(crate) has_grpc_status: bool,
    pub(crate) length: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    PlainText,
    /// A 4xx with no content type, and whether it is known to be short.
    Unlabelled4xx {
        is_short: bool,
    },
    /// A 5xx with no content type, or with the one that frameworks give to any bytes.
    Unlabelled5xx {
        may_be_binary: bool,
    },
    /// Someone else's format, unless it proves to be empty.
    Other,
    SuccessfulEnvelope,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// More has yet to come.
    Waiting,
    Whole,
    /// There is more than is wanted.
    Enough,
    Broken,
}

/// The start of a body.
pub(crate) struct PlainBody {
    pub(super) label: Label,
    pub(super) progress: Progress,
    pub(super) bytes: Vec<u8>,
    /// The rest of the last chunk.
    beyond: Bytes,
    limit: usize,
    chunks: usize,
}

impl PlainBody {
    /// `None` for what is surely someone else's JSON, HTML or gRPC.
    pub(super) fn of_failure(status: StatusCode, body: &BodyFacts<'_>) -> Option<Self> {
        let essence = body.content_type.and_then(|it| it.split(|byte| *byte == b';').next());
        let is_bytes = |essence: &[u8]| essence.eq_ignore_ascii_case(b"application/octet-stream");
        let is_short = body.length.is_some_and(|length| length <= TEXT_LIMIT as u64);
        Some(match essence.unwrap_or_default().trim_ascii() {
            essence if body.has_grpc_status || Protocol::of(essence) == Protocol::Grpc => {
                return None;
            }
            essence if essence.eq_ignore_ascii_case(b"text/plain") => {
                Self::new(Label::PlainText, TEXT_LIMIT)
            }
            essence if status.is_server_error() && (essence.is_empty() || is_bytes(essence)) => {
                Self::new(Label::Unlabelled5xx { may_be_binary: is_bytes(essence) }, JSON_LIMIT)
            }
            [] => Self::new(Label::Unlabelled4xx { is_short }, TEXT_LIMIT),
            _ if body.length.is_some_and(|length| length > 0) => return None,
            _ => Self::new(Label::Other, 0),
        })
    }

    /// `None` if a layer further in has made a stream of it.
    pub(super) fn of_envelope(body: &BodyFacts<'_>) -> Option<Self> {
        Some(Self::new(Label::SuccessfulEnvelope, body.length?.try_into().ok()?))
    }

    fn new(label: Label, limit: usize) -> Self {
        let progress = Progress::Waiting;
        Self { label, progress, bytes: Vec::new(), beyond: Bytes::new(), limit, chunks: 0 }
    }

    /// Takes what has come.
    pub(super) fn read(&mut self, body: &mut dyn Chunks, cx: &mut Context<'_>) {
        while self.progress == Progress::Waiting {
            self.chunks += 1;
            self.progress = match guard::contain(|| body.poll_chunk(cx)) {
                Ok(Poll::Pending) => return,
                Ok(Poll::Ready(None)) => Progress::Whole,
                Ok(Poll::Ready(Some(Err(())))) | Err(_) => Progress::Broken,
                Ok(Poll::Ready(Some(Ok(mut chunk)))) => {
                    self.beyond = chunk.split_off(chunk.len().min(self.limit - self.bytes.len()));
                    self.bytes.extend_from_slice(&chunk);
                    let wants_more = self.beyond.is_empty() && self.chunks < CHUNK_LIMIT;
                    if wants_more { Progress::Waiting } else { Progress::Enough }
                }
            };
        }
    }

    /// All that was taken, to be sent on.
    pub(super) fn into_bytes(self) -> Bytes {
        match self.bytes.is_empty() {
            true => self.beyond,
            false => [&self.bytes, &*self.beyond].concat().into(),
        }
    }

    /// Whether a failure's body is to be sent on as it is. In doubt, a 5xx is not.
    pub(super) fn is_someone_elses(&self) -> bool {
        let start =
            self.bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.bytes).trim_ascii_start();
        let is_bracketed = matches!(start, [b'{' | b'[', ..]);
        let is_empty = self.progress == Progress::Whole && self.bytes.is_empty();
        match self.label {
            _ if is_empty || self.progress == Progress::Broken => false,
            Label::PlainText => false,
            Label::Other | Label::SuccessfulEnvelope => true,
            Label::Unlabelled5xx { may_be_binary } => {
                let opens_with = |it: &str| {
                    start
                        .get(..it.len())
                        .is_some_and(|start| start.eq_ignore_ascii_case(it.as_bytes()))
                };
                let is_json = || {
                    self.progress == Progress::Whole
                        && serde_json::from_slice::<IgnoredAny>(start).is_ok()
                };
                ["<!doctype html", "<html", "<?xml "].into_iter().any(opens_with)
                    || (is_bracketed && is_json())
                    || (may_be_binary && opens_as_binary(&self.bytes))
            }
            Label::Unlabelled4xx { is_short } => {
                let is_binary = str::from_utf8(start).is_err_and(|why| why.error_len().is_some());
                let text = String::from_utf8_lossy(start);
                let is_unseen = self.progress == Progress::Waiting && start.is_empty();
                let may_be_a_format =
                    is_unseen || !is_short || is_binary || is_bracketed || start.starts_with(b"<");
                may_be_a_format && redact(&text) == text
            }
        }
    }

    pub(super) fn text(&self) -> Option<String> {
        let kept = &self.bytes[..self.bytes.len().min(TEXT_LIMIT)];
        let is_whole = self.progress == Progress::Whole && kept.len() == self.bytes.len();
        match String::from_utf8_lossy(kept).trim() {
            "" => None,
            text if is_whole => Some(text.to_owned()),
            text => Some(format!("{}…", text.trim_end_matches('\u{fffd}'))),
        }
    }
}

/// Only the start counts, since further on a message may quote any byte of the request.
fn opens_as_binary(bytes: &[u8]) -> bool {
    let is_no_text = |it| matches!(it, '\0'..='\x08' | '\x0e'..='\x1a' | '\u{fffd}');
    let start = &bytes[..bytes.len().min(4 * char::MAX.len_utf8())];
    String::from_utf8_lossy(start).chars().take(4).any(is_no_text)
}
