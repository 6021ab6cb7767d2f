use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::response::Parts;
use http::{HeaderValue, Response};
use http_body::{Body, SizeHint};
use pin_project_lite::pin_project;
use tower::BoxError;

use super::ResponseBody;
use crate::error::AppError;
use crate::foreign::tower as errors;
use crate::guard;
use crate::pipeline::in_flight::{InFlight, Step};
use crate::pipeline::panic::panicked;
use crate::pipeline::plain_body::{BodyFacts, Excerpt};

pin_project! {
    /// The future of a [`PipelineService`](super::PipelineService). Dropping it unfinished logs a
    /// 499.
    pub struct ResponseFuture<F, B> {
        #[pin]
        pub(super) inner: Option<F>,
        pub(super) refused: Option<AppError>,
        pub(super) reading: Option<Box<Reading<B>>>,
        pub(super) in_flight: InFlight,
    }
}

pub(super) struct Reading<B> {
    head: Parts,
    body: Pin<Box<B>>,
    excerpt: Excerpt,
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
        if let (None, Some(inner)) = (&this.reading, this.inner.as_pin_mut()) {
            let (mut head, body) = match guard::contain(|| inner.poll(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(Ok(response))) if InFlight::is_plain_success(&response) => {
                    in_flight.pass();
                    return Poll::Ready(Ok(response.map(ResponseBody::passed)));
                }
                Ok(Poll::Ready(Ok(response))) => response.into_parts(),
                Ok(Poll::Ready(Err(error))) => {
                    return Poll::Ready(Ok(answer_error(in_flight, || errors::convert(error))));
                }
                Err(why) => return Poll::Ready(Ok(answer_error(in_flight, || panicked(why)))),
            };
            if let Some(written) = in_flight.answer_if_plain(&mut head) {
                return Poll::Ready(Ok(Response::from_parts(head, ResponseBody::written(written))));
            }
            let body = match step(in_flight, &mut head, || body.size_hint()) {
                Step::Pass => ResponseBody::passed(body),
                Step::Answer(error) => ResponseBody::written(in_flight.answer(error, &mut head)),
                Step::Read(excerpt) => {
                    *this.reading = Some(Box::new(Reading { head, body: Box::pin(body), excerpt }));
                    return poll_reading(this.reading, in_flight, cx).map(Ok);
                }
            };
            return Poll::Ready(Ok(Response::from_parts(head, body)));
        }
        poll_reading(this.reading, in_flight, cx).map(Ok)
    }
}

fn step(in_flight: &mut InFlight, head: &mut Parts, size: impl FnOnce() -> SizeHint) -> Step {
    let headers = &head.headers;
    in_flight.step(head.status, &mut head.extensions, || BodyFacts {
        content_type: headers.get(CONTENT_TYPE).map(HeaderValue::as_bytes),
        is_grpc: headers.contains_key("grpc-status"),
        length: size().exact(),
    })
}

fn answer_error<B>(
    in_flight: &mut InFlight,
    error: impl FnOnce() -> AppError,
) -> Response<ResponseBody<B>> {
    let (mut head, mut body) = response_of(error).into_parts();
    if let Step::Answer(error) = step(in_flight, &mut head, SizeHint::new) {
        body = in_flight.answer(error, &mut head);
    }
    Response::from_parts(head, ResponseBody::written(body))
}

fn poll_reading<B: Body<Data = Bytes>>(
    slot: &mut Option<Box<Reading<B>>>,
    in_flight: &mut InFlight,
    cx: &mut Context<'_>,
) -> Poll<Response<ResponseBody<B>>> {
    if let Some(reading) = slot {
        ready!(reading.poll_excerpt(cx));
    }
    // A future that is polled after its end has nothing more to give.
    let Some(reading) = slot.take() else { return Poll::Pending };
    let Reading { mut head, excerpt, .. } = *reading;
    let body = in_flight.answer_read(&mut head, excerpt);
    Poll::Ready(Response::from_parts(head, ResponseBody::written(body)))
}

impl<B: Body<Data = Bytes>> Reading<B> {
    fn poll_excerpt(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        loop {
            match guard::contain(|| self.body.as_mut().poll_frame(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(Some(Ok(frame)))) => {
                    if frame.data_ref().is_some_and(|chunk| self.excerpt.push(chunk)) {
                        continue;
                    }
                }
                Ok(Poll::Ready(None)) => {}
                Ok(Poll::Ready(Some(Err(_)))) | Err(_) => self.excerpt.break_off(),
            }
            return Poll::Ready(());
        }
    }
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
