//! Finds the failure of a gRPC call, which has the HTTP status 200: in its head, or in its trailers.

use std::any::Any;
use std::error::Error;
use std::task::Poll;

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::response::Parts;
use http::{HeaderMap, Response, StatusCode};
use http_body::Frame;
use tonic::{Code, Status};
use tower::BoxError;

use crate::base::{ClientError, Internal};
use crate::error::AppError;
use crate::guard;
use crate::pipeline::Untouched;
use crate::pipeline::in_flight::InFlight;
use crate::pipeline::mark::Mark;
use crate::pipeline::open_call::OpenCall;
use crate::pipeline::panic::panicked;
use crate::pipeline::raise_grpc::Raised;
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

/// What a call keeps until it has ended.
#[derive(Default)]
pub(super) enum Watch {
    #[default]
    Off,
    On(Box<OpenCall>),
    /// The stream panicked, and must not be polled again.
    Broken,
}

type Polled<E> = Poll<Option<Result<Frame<Bytes>, E>>>;

impl Watch {
    /// Makes the head of a failed call carry its error, or else begins to watch for the trailers.
    pub(super) fn begin(in_flight: &mut InFlight, head: &mut Parts) -> Self {
        if !in_flight.is_grpc() {
            unroute(head);
            return Self::Off;
        }
        let extensions = &mut head.extensions;
        let is_settled =
            extensions.get::<Untouched>().is_some() || extensions.get::<AppError>().is_some();
        if head.status != StatusCode::OK || is_settled {
            return Self::Off;
        }
        if !head.headers.contains_key(Status::GRPC_STATUS) {
            return in_flight.open_call(extensions).map_or(Self::Off, |call| Self::On(call.into()));
        }
        let source = extensions.get::<Status>().and_then(Error::source);
        let own = source.and_then(<dyn Error>::downcast_ref).map(Raised::claim);
        let takes_plain = in_flight.rewrites_plain_errors(extensions);
        match own.or_else(|| plain_error(&head.headers).filter(|_| takes_plain)) {
            Some(error) => {
                let mark = extensions.get_or_insert_default::<Mark>();
                (mark.is_status_final, mark.is_grpc_status) = (true, true);
                extensions.insert(error);
            }
            // A pipeline further out must not take it in either.
            None if !takes_plain => drop(extensions.insert(Untouched)),
            None => {}
        }
        Self::Off
    }

    pub(super) fn has_ended(&self) -> bool {
        matches!(self, Self::Broken)
    }

    #[inline]
    pub(super) fn poll<E>(&mut self, poll: impl FnOnce() -> Polled<E>) -> Polled<E> {
        match self {
            Self::Off => return poll(),
            Self::Broken => return Poll::Ready(None),
            Self::On(_) => {}
        }
        let (polled, dropped) = Raised::dropped_in(|| guard::contain(poll));
        let trailers = match polled {
            Ok(Poll::Ready(Some(Ok(frame)))) => match frame.into_trailers() {
                Ok(trailers) => self.end(trailers, &dropped),
                Err(data) => return Poll::Ready(Some(Ok(data))),
            },
            Ok(other) => return other,
            Err(why) => self.fail(panicked(why), HeaderMap::new(), Self::Broken),
        };
        Poll::Ready(Some(Ok(Frame::trailers(trailers))))
    }

    fn end(&mut self, trailers: HeaderMap, dropped: &[Raised]) -> HeaderMap {
        let Self::On(call) = self else { return trailers };
        let sent = failure_in(&trailers);
        let own = sent.and_then(|sent| dropped.iter().rfind(|it| it.is_source_of(&sent)));
        let plain = || plain_error(&trailers).filter(|_| call.rewrites_plain_errors());
        match own.map(Raised::claim).or_else(plain) {
            Some(error) => self.fail(error, trailers, Self::Off),
            None => trailers,
        }
    }

    fn fail(&mut self, error: AppError, trailers: HeaderMap, next: Self) -> HeaderMap {
        let Self::On(call) = std::mem::replace(self, next) else { return trailers };
        let (mut head, ()) = Response::new(()).into_parts();
        head.headers = trailers;
        call.answer(error, &mut head);
        head.headers.remove(CONTENT_TYPE);
        head.headers
    }
}

/// tonic's router brings a fallback that answers any request with a 200 and `UNIMPLEMENTED`.
fn unroute(head: &mut Parts) {
    let is_fallback = |it: &Status| it.code() == Code::Unimplemented && it.message().is_empty();
    if head.extensions.get().is_some_and(is_fallback)
        && head.extensions.get::<Untouched>().is_none()
    {
        head.status = StatusCode::NOT_FOUND;
        head.headers.remove(CONTENT_TYPE);
        forget_status(&mut head.headers);
    }
}

/// The response to a middleware that failed with a `Status`, which tonic would send as it is.
pub(super) fn response_of<E: 'static>(error: &E) -> Option<Response<Bytes>> {
    let error = error as &dyn Any;
    let status = error
        .downcast_ref::<Status>()
        .or_else(|| error.downcast_ref::<BoxError>()?.downcast_ref())?;
    Some(status.clone().into_http())
}

/// Sees to a response that the layer made, of a panic or of an inner service's `Err`.
pub(super) fn adopt(in_flight: &mut InFlight, head: &mut Parts) {
    if in_flight.is_surely_grpc() {
        head.extensions.get_or_insert_default::<Mark>().is_grpc_status = true;
    }
    Watch::begin(in_flight, head);
}

/// A server's own fault with no details is like a 500 in plain text, which is often an error's.
fn plain_error(headers: &HeaderMap) -> Option<AppError> {
    let status =
        failure_in(headers).filter(|_| !headers.contains_key(Status::GRPC_STATUS_DETAILS))?;
    let code = GrpcCode::numbered(status.code().into()).filter(|it| it.status() == 500)?;
    let error = match MALFORMED.iter().any(|opening| status.message().starts_with(opening)) {
        true => AppError::unlocated(ClientError::default()).with_log_context(status.message()),
        false => AppError::unlocated(Internal::new(status.message().to_owned())),
    };
    Some(error.with_grpc_code(code))
}
