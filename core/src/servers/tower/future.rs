use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::response::Parts;
use http::{HeaderValue, Response};
use http_body::{Body, SizeHint};
use pin_project_lite::pin_project;
use tower::BoxError;

use super::ResponseBody;
use super::body::Opened;
use super::grpc::{self, Watch};
use crate::error::AppError;
use crate::foreign::tower as errors;
use crate::guard;
use crate::pipeline::in_flight::{InFlight, Step};
use crate::pipeline::panic::panicked;
use crate::pipeline::plain_body::BodyFacts;

pin_project! {
    /// The future of a [`PipelineService`](super::PipelineService). Dropping it unfinished logs a
    /// 499.
    pub struct ResponseFuture<F, B> {
        #[pin]
        pub(super) inner: Option<F>,
        pub(super) refused: Option<AppError>,
        pub(super) in_flight: InFlight,
        pub(super) body: PhantomData<fn() -> B>,
    }

    impl<F, B> PinnedDrop for ResponseFuture<F, B> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            this.in_flight.abandon(|| this.inner.set(None));
        }
    }
}

impl<F, B, E> Future for ResponseFuture<F, B>
where
    F: Future<Output = Result<Response<B>, E>>,
    E: Into<BoxError> + 'static,
    B: Body<Data = Bytes>,
{
    type Output = Result<Response<ResponseBody<B>>, Infallible>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let in_flight = this.in_flight;
        if let Some(error) = this.refused.take() {
            return Poll::Ready(Ok(answer_error(in_flight, || error)));
        }
        // A future that is polled after its end has nothing more to give.
        let Some(inner) = this.inner.as_pin_mut() else { return Poll::Pending };
        let (mut head, body) = match guard::contain(|| inner.poll(cx)) {
            Ok(Poll::Pending) => return Poll::Pending,
            Ok(Poll::Ready(Ok(response))) if in_flight.is_plain_success(&response) => {
                in_flight.pass();
                return Poll::Ready(Ok(response.map(ResponseBody::passed)));
            }
            Ok(Poll::Ready(Ok(response))) => response.into_parts(),
            Ok(Poll::Ready(Err(error))) => {
                return Poll::Ready(Ok(
                    match grpc::response_of(&error).filter(|_| in_flight.is_grpc()) {
                        Some(response) => finish(in_flight, response),
                        None => answer_error(in_flight, || errors::convert(error)),
                    },
                ));
            }
            Err(why) => return Poll::Ready(Ok(answer_error(in_flight, || panicked(why)))),
        };
        if let Some(written) = in_flight.answer_if_plain(&mut head) {
            return Poll::Ready(Ok(Response::from_parts(head, ResponseBody::written(written))));
        }
        let watch = Watch::begin(in_flight, &mut head);
        let body = match step(in_flight, &mut head, || body.size_hint()) {
            Step::Pass => ResponseBody::watched(body, watch),
            Step::Answer(error) => ResponseBody::written(in_flight.answer(error, &mut head)),
            Step::Read(plain) => {
                let mut body = Opened::new(body);
                let new = in_flight.read(plain, &mut *body, &mut head, cx);
                ResponseBody::after_reading(body, new)
            }
        };
        Poll::Ready(Ok(Response::from_parts(head, body)))
    }
}

fn step(in_flight: &mut InFlight, head: &mut Parts, size: impl FnOnce() -> SizeHint) -> Step {
    let headers = &head.headers;
    in_flight.step(head.status, &mut head.extensions, || BodyFacts {
        content_type: headers.get(CONTENT_TYPE).map(HeaderValue::as_bytes),
        has_grpc_status: headers.contains_key("grpc-status"),
        length: size().exact(),
    })
}

fn answer_error<B>(
    in_flight: &mut InFlight,
    error: impl FnOnce() -> AppError,
) -> Response<ResponseBody<B>> {
    finish(in_flight, response_of(error))
}

fn finish<B>(in_flight: &mut InFlight, response: Response<Bytes>) -> Response<ResponseBody<B>> {
    let (mut head, mut body) = response.into_parts();
    grpc::adopt(in_flight, &mut head);
    if let Step::Answer(error) = step(in_flight, &mut head, SizeHint::new) {
        body = in_flight.answer(error, &mut head);
    }
    Response::from_parts(head, ResponseBody::written(body))
}

impl<F, B> fmt::Debug for ResponseFuture<F, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture").finish_non_exhaustive()
    }
}

/// The response of an error that no handler made one for. Conversion runs the error's own code.
fn response_of(error: impl FnOnce() -> AppError) -> http::Response<Bytes> {
    guard::contain(|| error().into()).unwrap_or_else(|why| panicked(why).into())
}
