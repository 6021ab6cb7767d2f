//! The failures of a framework that have no base type.

use crate::problem::{Case, Kind, base_kinds, status};

static KINDS: [Kind; 6] = [kind(405), kind(411), kind(413), kind(415), kind(422), kind(426)];

const DOCS: [&str; 6] = [
    "The path exists, but not for this method. `Allow` lists its methods.",
    "The request does not say how long its body is.",
    "The request's body is larger than the server takes.",
    "The request's body has a content type or an encoding that the server does not take.",
    "The request's body is well-formed, but does not have the expected shape.",
    "The connection cannot be made a WebSocket.",
];

const fn kind(status: u16) -> Kind {
    let wording = status::wording(status);
    Kind::new(&base_kinds::CLIENT_ERROR, wording.code, wording.message_key).with_status(status)
}

pub(super) fn case(status: u16) -> Option<Case> {
    let (kind, doc) = KINDS.iter().zip(DOCS).find(|(kind, _)| kind.status() == status)?;
    Some(Case::new(kind, doc, status::wording(status).message))
}

pub(super) fn has_kind(kind: &Kind) -> bool {
    KINDS.contains(kind)
}

/// The code of a status that goes by another name elsewhere, as in the `http` crate's constants.
pub(super) fn code_once_called(name: &str) -> Option<&'static str> {
    let status = match name {
        "REQUEST_TIMEOUT" => 408,
        "PAYLOAD_TOO_LARGE" | "REQUEST_ENTITY_TOO_LARGE" => 413,
        "UNPROCESSABLE_ENTITY" => 422,
        "INTERNAL" | "INTERNAL_ERROR" => 500,
        _ => return None,
    };
    Some(status::wording(status).code)
}

/// Whether the library wrote the kind's message, and so has translations of it.
pub(super) fn is_built_in(kind: &'static Kind) -> bool {
    base_kinds::ALL.contains(&kind) || has_kind(kind)
}
