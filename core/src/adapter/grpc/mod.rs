//! A failure as the status of a gRPC call.

#[cfg(feature = "tonic")]
mod answer;
#[cfg(feature = "tonic")]
mod find;
#[cfg(feature = "tonic")]
pub(crate) mod raise;
#[cfg(feature = "tonic")]
mod write;

use http::header::{CONTENT_TYPE, TE};
use http::response::Parts;
use http::{HeaderMap, HeaderName, Method};

#[cfg(feature = "tonic")]
pub(super) use self::find::{find_error, poll, rewrite_status};
use super::response::marks::Mark;
use crate::pipeline::FailedRequest;
use crate::pipeline::engine::{Note, Options};
use crate::pipeline::writer::Notes;
use crate::wire::Failure;

pub(crate) const GRPC_STATUS: HeaderName = HeaderName::from_static("grpc-status");

/// What the caller speaks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Speech {
    Http,
    /// Any caller can name gRPC's content type, and a proxy that asks a route for permission would
    /// take a 200 for a yes. So an HTTP failure keeps its status.
    MaybeGrpc,
    /// gRPC asks for `te: trailers`, which a proxy does not copy into a request of its own.
    Grpc,
}

pub(crate) fn is_content_type(content_type: &[u8]) -> bool {
    matches!(content_type.split_at_checked(16), Some((start, [] | [b'+' | b'-' | b';' | b' ', ..]))
        if start.eq_ignore_ascii_case(b"application/grpc"))
}

impl Speech {
    pub(crate) fn of<'a>(method: &Method, header: impl Fn(HeaderName) -> Option<&'a [u8]>) -> Self {
        match header(CONTENT_TYPE).is_some_and(is_content_type) {
            false => Self::Http,
            true if method == Method::POST && header(TE) == Some(b"trailers") => Self::Grpc,
            true => Self::MaybeGrpc,
        }
    }

    pub(super) fn of_head(method: &Method, headers: &HeaderMap) -> Self {
        Self::of(method, |name| Some(headers.get(name)?.as_bytes()))
    }

    pub(super) fn is_surely_grpc(self) -> bool {
        self == Self::Grpc
    }

    /// Adds the protocol's fields to the event of a failure that is not written.
    pub(super) fn note(self) -> Option<Note> {
        (cfg!(feature = "tonic") && self != Self::Http).then_some(note_code)
    }
}

fn note_code(failure: &Failure<'_>, notes: &mut Notes<'_>) {
    notes.log_field("grpc.code", failure.grpc_code().name());
}

/// Rewrites the head of a failed call, and says whether a catcher answered.
pub(super) fn answer(
    request: &mut FailedRequest,
    options: Options<'_>,
    mark: &Mark,
    head: &mut Parts,
) -> bool {
    #[cfg(feature = "tonic")]
    let is_caught = answer::in_head(request, options, mark, head);
    #[cfg(not(feature = "tonic"))]
    let (_, is_caught) =
        super::response::write::BodyWriter::of_response(mark).answer(request, options, head);
    if !head.headers.contains_key(GRPC_STATUS) {
        head.headers.remove(CONTENT_TYPE);
    }
    is_caught
}
