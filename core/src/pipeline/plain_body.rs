//! The bodies that a pipeline reads: the framework's plain failures, and envelopes to translate.

/// The most bytes read of a plain-text body.
const PLAIN_LIMIT: usize = 4096;

/// What an adapter can tell of a body without reading it.
pub(crate) struct BodyFacts<'a> {
    pub(crate) content_type: Option<&'a [u8]>,
    pub(crate) is_grpc: bool,
    pub(crate) length: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    PlainText,
    Unlabelled,
    SuccessfulEnvelope,
}

/// The start of a body.
pub(crate) struct Excerpt {
    pub(super) label: Label,
    pub(super) bytes: Vec<u8>,
    limit: usize,
    is_cut: bool,
}

impl Excerpt {
    /// `None` for someone else's JSON, HTML or gRPC. A body with no label is read only if it can
    /// be read whole, and so be sent on after all.
    pub(super) fn of_failure(body: &BodyFacts<'_>) -> Option<Self> {
        let essence = body.content_type.and_then(|it| it.split(|byte| *byte == b';').next());
        let label = match essence.map(<[u8]>::trim_ascii) {
            _ if body.is_grpc => return None,
            Some(essence) if essence.eq_ignore_ascii_case(b"text/plain") => Label::PlainText,
            None if body.length? <= PLAIN_LIMIT as u64 => Label::Unlabelled,
            _ => return None,
        };
        Some(Self { label, bytes: Vec::new(), limit: PLAIN_LIMIT, is_cut: false })
    }

    /// `None` if a layer further in has made a stream of it.
    pub(super) fn of_envelope(body: &BodyFacts<'_>) -> Option<Self> {
        let (label, limit) = (Label::SuccessfulEnvelope, body.length?.try_into().ok()?);
        Some(Self { label, bytes: Vec::new(), limit, is_cut: false })
    }

    /// Takes the next chunk, and says whether more is wanted.
    pub(crate) fn push(&mut self, chunk: &[u8]) -> bool {
        let room = self.limit - self.bytes.len();
        self.bytes.extend_from_slice(&chunk[..chunk.len().min(room)]);
        self.is_cut |= chunk.len() > room;
        !self.is_cut
    }

    /// The body failed before its end.
    pub(crate) fn break_off(&mut self) {
        self.is_cut = true;
    }

    /// Whether a body with no label proves to be JSON, markup or binary data.
    pub(super) fn is_foreign(&self) -> bool {
        self.label == Label::Unlabelled
            && (str::from_utf8(&self.bytes).is_err()
                || matches!(self.bytes.trim_ascii_start(), [b'{' | b'[' | b'<', ..]))
    }

    pub(super) fn explanation(&self) -> Option<String> {
        match String::from_utf8_lossy(&self.bytes).trim() {
            "" => None,
            text if self.is_cut => Some(format!("{}…", text.trim_end_matches('\u{fffd}'))),
            text => Some(text.to_owned()),
        }
    }
}
