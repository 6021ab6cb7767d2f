//! Reads the bodies that a pipeline did not write: the framework's failures, and envelopes to
//! translate. It takes only what has already come, so that no body can hold back its head.

use std::task::{Context, Poll};

use bytes::Bytes;
use http::HeaderMap;
use http::header::{CONTENT_ENCODING, CONTENT_TYPE, TRANSFER_ENCODING};
use http::response::Parts;
use serde::de::IgnoredAny;

use crate::adapter::finish::NewBody;
use crate::adapter::grpc::{self, GRPC_STATUS};
use crate::guard;
use crate::redact::redact;
use crate::text;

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

#[derive(Clone, Copy, PartialEq)]
enum Label {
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
pub(crate) enum Progress {
    /// More has yet to come.
    Waiting,
    Whole,
    /// There is more than is wanted.
    Enough,
    Broken,
}

/// The start of a body.
pub(crate) struct PlainBody {
    label: Label,
    /// A layer has compressed it, or changed it some other way that we cannot undo.
    pub(crate) is_encoded: bool,
    pub(crate) progress: Progress,
    pub(crate) bytes: Vec<u8>,
    /// The rest of the last chunk.
    beyond: Bytes,
    limit: usize,
    chunks: usize,
}

impl PlainBody {
    /// `None` for what is surely someone else's JSON, HTML or gRPC.
    pub(crate) fn of_failure(head: &Parts, length: Option<u64>) -> Option<Self> {
        let media_type = head.headers.get(CONTENT_TYPE).map(text::media_type).unwrap_or_default();
        let is_short = length.is_some_and(|length| length <= TEXT_LIMIT as u64);
        let (label, limit) = match &*media_type {
            _ if head.headers.contains_key(GRPC_STATUS) => return None,
            other if grpc::is_content_type(other.as_bytes()) => return None,
            "text/plain" => (Label::PlainText, TEXT_LIMIT),
            "" | "application/octet-stream" if head.status.is_server_error() => {
                (Label::Unlabelled5xx { may_be_binary: !media_type.is_empty() }, JSON_LIMIT)
            }
            "" => (Label::Unlabelled4xx { is_short }, TEXT_LIMIT),
            _ if length.is_some_and(|length| length > 0) => return None,
            _ => (Label::Other, 0),
        };
        Some(Self { is_encoded: is_encoded(&head.headers), ..Self::new(label, limit) })
    }

    pub(crate) fn of_envelope(length: u64) -> Option<Self> {
        Some(Self::new(Label::SuccessfulEnvelope, length.try_into().ok()?))
    }

    fn new(label: Label, limit: usize) -> Self {
        let progress = Progress::Waiting;
        let (is_encoded, bytes, beyond, chunks) = Default::default();
        Self { label, is_encoded, progress, bytes, beyond, limit, chunks }
    }

    /// Takes what has come.
    pub(crate) fn read(&mut self, body: &mut dyn Chunks, cx: &mut Context<'_>) {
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
    pub(crate) fn into_old_body(self) -> NewBody {
        let has_ended = matches!(self.progress, Progress::Whole | Progress::Broken);
        let start = match self.bytes.is_empty() {
            true => self.beyond,
            false => [&self.bytes, &*self.beyond].concat().into(),
        };
        NewBody::Old { start, has_ended }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.progress == Progress::Whole && self.bytes.is_empty()
    }

    pub(crate) fn is_whole_envelope(&self) -> bool {
        self.label == Label::SuccessfulEnvelope && self.progress == Progress::Whole
    }

    /// Whether the body is to be sent on as it is. In doubt, that of a 5xx is not.
    pub(crate) fn is_someone_elses(&self, is_lost: bool) -> bool {
        let start =
            self.bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.bytes).trim_ascii_start();
        let is_bracketed = matches!(start, [b'{' | b'[', ..]);
        match self.label {
            Label::SuccessfulEnvelope => true,
            Label::Other if is_lost => true,
            _ if self.is_empty() || self.progress == Progress::Broken => false,
            Label::PlainText => false,
            Label::Other => true,
            Label::Unlabelled5xx { .. } if self.is_encoded => false,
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

    pub(crate) fn text(&self) -> Option<String> {
        let kept = &self.bytes[..self.bytes.len().min(TEXT_LIMIT)];
        let is_whole = self.progress == Progress::Whole && kept.len() == self.bytes.len();
        match String::from_utf8_lossy(kept).trim() {
            text if text.is_empty() || self.is_encoded => None,
            text if is_whole => Some(text.to_owned()),
            text => Some(format!("{}…", text.trim_end_matches('\u{fffd}'))),
        }
    }
}

fn is_encoded(headers: &HeaderMap) -> bool {
    let mut codings =
        [CONTENT_ENCODING, TRANSFER_ENCODING].into_iter().flat_map(|it| headers.get_all(it));
    codings.any(|coding| !matches!(&*text::media_type(coding), "identity" | "chunked"))
}

/// Only the start counts, since further on a message may quote any byte of the request. Text is
/// still text in UTF-16 or UTF-32, and what gzip, zlib or zstd has packed may be.
fn opens_as_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4 * char::MAX.len_utf8())];
    let is_no_text = |it| matches!(it, '\0'..='\x08' | '\x0e'..='\x1a' | '\u{fffd}');
    match start {
        [0x1f, 0x8b, ..] | [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            false
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..] => false,
        _ if matches!(text::decode(start), Err(text::NotUtf8::Encoded(_))) => {
            start.iter().any(|byte| *byte != 0 && is_no_text(char::from(*byte)))
        }
        _ => String::from_utf8_lossy(start).chars().take(4).any(is_no_text),
    }
}
