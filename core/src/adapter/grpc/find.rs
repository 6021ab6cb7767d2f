//! Finds the failure of a gRPC call, which has the HTTP status 200: in its head, or in its trailers.

use std::error::Error;
use std::task::Poll;

use http::header::CONTENT_TYPE;
use http::response::Parts;
use http::{HeaderMap, StatusCode};
use http_body::Frame;
use tonic::{Code, Status};

use super::raise::Raised;
use super::{GRPC_STATUS, answer};
use crate::adapter::Call;
use crate::adapter::response::marks::Mark;
use crate::adapter::watch::{Cause, Polled, Watch, tell_of_end};
use crate::base::{Cancelled, ClientError, Internal};
use crate::error::AppError;
use crate::guard;
use crate::pipeline::nest::Nest;
use crate::pipeline::panic::panicked;
use crate::pipeline::{Untouched, current};
use crate::problem::GrpcCode;
use crate::wire::grpc::{failure_in, forget_status};

/// How tonic opens the `INTERNAL` for a request that it cannot read, which is no reason for an alert.
const MALFORMED: [&str; 6] = [
    "failed to decode Protobuf message",
    "Missing request message",
    "More than one request message",
    "Unexpected EOF decoding stream",
    "Error decompressing",
    "protocol error: received message with",
];

/// What tonic says when the connection breaks under a request's stream, after perhaps a prefix.
const VANISHED: &str = "error reading a body from connection";

/// Makes the head of a failed call carry its error.
pub(crate) fn find_error(call: &mut Call, head: &mut Parts) {
    if !call.is_grpc() {
        return unroute(head);
    }
    let extensions = &mut head.extensions;
    let has_status = head.status == StatusCode::OK && head.headers.contains_key(GRPC_STATUS);
    if !has_status || extensions.get::<AppError>().is_some() {
        return;
    }
    let takes_plain = call.takes_plain_errors(extensions);
    match own_error(extensions.get()).or_else(|| plain_error(&head.headers).filter(|_| takes_plain))
    {
        Some(error) => {
            let mark = extensions.get_or_insert_default::<Mark>();
            (mark.is_status_final, mark.is_grpc_status) = (true, true);
            extensions.insert(error);
        }
        // A pipeline further out must not take it in either.
        None if !takes_plain => _ = extensions.insert(Untouched),
        None => {}
    }
}

fn own_error(status: Option<&Status>) -> Option<AppError> {
    status?.source()?.downcast_ref().map(Raised::claim)
}

/// Puts the status that the error has with no pipeline in place of one that may be private.
pub(crate) fn rewrite_status(error: AppError, head: &mut Parts) {
    let status = guard::contain(|| Status::from(error)).unwrap_or_else(|_| Status::internal(""));
    own_error(Some(&status));
    forget_status(&mut head.headers);
    head.extensions.remove::<Status>();
    answer::put_in(&mut head.headers, &status);
}

/// Polls the body of an open call. The innermost pipeline answers its failure, by the rules of all.
pub(crate) fn poll<E>(
    watch: &mut Watch,
    poll: impl FnOnce() -> Polled<E>,
    cause: Cause<E>,
) -> Polled<E> {
    let (polled, dropped) = Raised::dropped_in(|| watch.enter(poll));
    let mut trailers = HeaderMap::new();
    let panic = match polled {
        Ok(Poll::Ready(Some(Ok(frame)))) if frame.is_trailers() => {
            trailers = frame.into_trailers().unwrap_or_default();
            None
        }
        Ok(other) => {
            watch.see(&other, cause);
            return other;
        }
        Err(why) => Some(panicked(why)),
    };
    end(watch, panic, &dropped, &mut trailers);
    Poll::Ready(Some(Ok(Frame::trailers(trailers))))
}

fn end(watch: &mut Watch, panic: Option<AppError>, dropped: &[Raised], trailers: &mut HeaderMap) {
    watch.has_ended = panic.is_some();
    let sent = failure_in(trailers);
    let visit = match &sent {
        Some(sent) => watch.end(sent.message()),
        None => watch.visit.take(),
    };
    let Some(mut visit) = visit else { return };
    let own = sent.and_then(|sent| dropped.iter().rfind(|it| it.is_source_of(&sent)));
    let plain =
        || plain_error(trailers).filter(|_| current::takes_plain_errors(&[], Some(&mut visit)));
    if let Some(error) = panic.or_else(|| own.map(Raised::claim)).or_else(plain)
        && let Some(nest) = Nest::of(current::snapshots(Some(&mut visit)))
    {
        answer::in_trailers(nest, error, trailers);
    }
    failure_in(trailers).iter().for_each(|sent| tell_of_end(&mut visit, sent.message()));
}

/// tonic's router brings a fallback that answers any request with a 200 and `UNIMPLEMENTED`.
fn unroute(head: &mut Parts) {
    let is_fallback = |it: &Status| it.code() == Code::Unimplemented && it.message().is_empty();
    if head.extensions.get().is_some_and(is_fallback) {
        head.status = StatusCode::NOT_FOUND;
        head.extensions.remove::<Status>();
        head.headers.remove(CONTENT_TYPE);
        forget_status(&mut head.headers);
    }
}

/// A server's own fault with no details is like a 500 in plain text, which is often an error's.
fn plain_error(headers: &HeaderMap) -> Option<AppError> {
    let status =
        failure_in(headers).filter(|_| !headers.contains_key(Status::GRPC_STATUS_DETAILS))?;
    let code = GrpcCode::numbered(status.code().into()).filter(|it| it.status() == 500)?;
    let message = status.message();
    if message.trim_start_matches("h2 protocol error: ") == VANISHED {
        return Some(AppError::unlocated(Cancelled::default()).with_log_context(message));
    }
    let error = match MALFORMED.iter().any(|opening| message.starts_with(opening)) {
        true => AppError::unlocated(ClientError::default()).with_log_context(message),
        false => AppError::unlocated(Internal::new(message.to_owned())),
    };
    Some(error.with_grpc_code(code))
}
