//! Tells the statuses that tonic makes itself from those that a server's code sent.

use std::error::Error;
use std::io;

use http::StatusCode;
use tonic::{Code, Status};

use crate::error::chain;

const TIMEOUT: (Code, &str) = (Code::Cancelled, "Timeout expired");

/// How those begin that have no `source()`. The other side's tonic has the same words for a
/// request, and nothing tells the two apart, so both are kept private.
const OWN_WORDS: [(Code, &str); 16] = [
    TIMEOUT,
    (Code::Internal, "Error compressing: "),
    (Code::Internal, "Error decompressing: "),
    (Code::Internal, "Error encoding: "),
    (Code::Internal, "Missing response message."),
    (Code::Internal, "Unexpected EOF decoding stream."),
    (Code::Internal, "failed to decode Protobuf message"),
    (Code::Internal, "protocol error: received message with "),
    (Code::OutOfRange, "Error, decoded message length too large"),
    (Code::OutOfRange, "Error, encoded message length too large"),
    (Code::ResourceExhausted, "Cannot return body with more than 4GB"),
    (Code::ResourceExhausted, "Error decompressing: "),
    (Code::ResourceExhausted, "Too many active requests for the connection"),
    (Code::Unimplemented, "Content is compressed with `"),
    (Code::Unknown, "Error deserializing status message header"),
    (Code::Unknown, "protocol error: missing grpc-status trailer"),
];

/// With any code.
const OWN_PREFIXES: [&str; 2] = ["grpc-status header missing", "Service was not ready: "];

/// The codes that a failure of the transport gets.
const TRANSPORT: [Code; 6] = [
    Code::Cancelled,
    Code::Internal,
    Code::PermissionDenied,
    Code::ResourceExhausted,
    Code::Unavailable,
    Code::Unknown,
];

/// 502 or 504, if the status is not the other server's answer.
pub(crate) fn unanswered(status: &Status) -> Option<StatusCode> {
    if !status.details().is_empty() {
        return None;
    }
    let begins = |words: &str| status.message().starts_with(words);
    let says = |(code, words): (Code, &str)| status.code() == code && begins(words);
    let causes = || status.source().into_iter().flat_map(chain::sources);
    // A status from a socket has no source. One in the chain is from a layer of the client.
    let is_own = causes().any(|it| TRANSPORT.contains(&status.code()) || it.is::<Status>())
        || OWN_WORDS.into_iter().any(says)
        || OWN_PREFIXES.into_iter().any(begins);
    let is_late = |cause: &(dyn Error + 'static)| {
        cause.is::<tower::timeout::error::Elapsed>()
            || cause
                .downcast_ref()
                .is_some_and(|it: &io::Error| it.kind() == io::ErrorKind::TimedOut)
    };
    is_own.then(|| match says(TIMEOUT) || causes().any(is_late) {
        true => StatusCode::GATEWAY_TIMEOUT,
        false => StatusCode::BAD_GATEWAY,
    })
}
