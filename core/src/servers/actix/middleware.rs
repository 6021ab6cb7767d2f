use std::future::{Ready, poll_fn, ready};
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use actix_web::body::{BodySize, BoxBody, EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::error::InternalError;
use actix_web::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use actix_web::{Error, HttpMessage, HttpResponse};
use bytes::Bytes;
use http::Extensions;

use super::convert;
use crate::guard;
use crate::pipeline::in_flight::{InFlight, Step};
use crate::pipeline::mark::{Enclosed, Mark};
use crate::pipeline::panic::panicked;
use crate::pipeline::plain_body::{BodyFacts, Excerpt};
use crate::pipeline::{Pipeline, Untouched};

impl Pipeline {
    /// The pipeline as an actix-web middleware: for an app, a scope or one resource.
    pub fn middleware(&self) -> PipelineMiddleware {
        PipelineMiddleware(self.clone())
    }
}

/// Made by [`Pipeline::middleware`].
#[derive(Clone, Debug)]
pub struct PipelineMiddleware(Pipeline);

impl<S, B> Transform<S, ServiceRequest> for PipelineMiddleware
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error, Future: 'static>,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Transform = PipelineService<S>;
    type InitError = ();
    type Future = Ready<Result<Self::Transform, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(PipelineService { inner, pipeline: self.0.clone() }))
    }
}

/// The service of a [`PipelineMiddleware`].
///
/// After an inner middleware's `Err` or a panic the request is gone, so the finished response
/// travels on as an `Err` too.
#[derive(Debug)]
pub struct PipelineService<S> {
    inner: S,
    pipeline: Pipeline,
}

impl<S, B> Service<ServiceRequest> for PipelineService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error, Future: 'static>,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Error>>>>;

    actix_web::dev::forward_ready!(inner);

    fn call(&self, request: ServiceRequest) -> Self::Future {
        let snapshot = convert::snapshot(&request, &self.pipeline);
        let is_outermost = request.extensions_mut().insert(Enclosed).is_none();
        let mut in_flight = InFlight::begin(snapshot, is_outermost);
        let called = guard::contain(|| self.inner.call(request));

        Box::pin(async move {
            let outcome = match called {
                Ok(future) => guard::contain_async(future).await,
                Err(why) => Err(why),
            };
            match outcome.unwrap_or_else(|why| Err(panicked(why).into())) {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    let is_private = response.error().is_some_and(is_io_error);
                    let response = finish(&mut in_flight, response, is_private).await;
                    Ok(ServiceResponse::new(request, response))
                }
                Err(error) => {
                    let response = guard::contain(|| error.error_response())
                        .unwrap_or_else(|why| convert::response(panicked(why)));
                    let response = finish(&mut in_flight, response, is_io_error(&error)).await;
                    Err(InternalError::from_response(error, response.map_into_boxed_body()).into())
                }
            }
        })
    }
}

/// Actix makes some of these a 403 or a 404 with their text. Its file server relies on the status.
fn is_io_error(error: &Error) -> bool {
    error.as_error::<std::io::Error>().is_some()
}

async fn finish<B: MessageBody + 'static>(
    in_flight: &mut InFlight,
    response: HttpResponse<B>,
    is_private: bool,
) -> HttpResponse<EitherBody<B>> {
    let (mut response, body) = response.into_parts();
    let mut marks: Extensions = response.extensions_mut().remove().unwrap_or_default();
    if is_private {
        marks.get_or_insert_default::<Mark>().is_private = true;
    }
    if response.extensions().contains::<Untouched>() {
        marks.insert(Untouched);
    }
    let step = in_flight.step(convert::new_status(response.status()), &mut marks, || BodyFacts {
        content_type: response.headers().get(CONTENT_TYPE).map(|it| it.as_bytes()),
        is_grpc: response.headers().contains_key("grpc-status"),
        length: match body.size() {
            BodySize::None => Some(0),
            BodySize::Sized(length) => Some(length),
            BodySize::Stream => None,
        },
    });

    let read = match step {
        Step::Pass => {
            if !marks.is_empty() {
                response.extensions_mut().insert(marks);
            }
            return response.set_body(EitherBody::left(body));
        }
        Step::Answer(error) => Err(error),
        Step::Read(excerpt) => Ok(read(body, excerpt).await),
    };
    let mut head = convert::head_of(&response, marks);
    let written = match read {
        Ok(excerpt) => in_flight.answer_read(&mut head, excerpt),
        Err(error) => in_flight.answer(error, &mut head),
    };
    convert::set_head(&mut response, head);

    let stated =
        response.headers().get(CONTENT_LENGTH).and_then(|it| it.to_str().ok()?.parse().ok());
    let body = match stated {
        Some(length) if written.is_empty() => BoxBody::new(Withheld(length)),
        _ => BoxBody::new(written),
    };
    response.set_body(EitherBody::right(body))
}

async fn read(body: impl MessageBody, mut excerpt: Excerpt) -> Excerpt {
    let mut body = pin!(body);
    loop {
        match guard::contain_async(poll_fn(|cx| body.as_mut().poll_next(cx))).await {
            Ok(Some(Ok(chunk))) if excerpt.push(&chunk) => continue,
            Ok(Some(Ok(_)) | None) => {}
            Ok(Some(Err(_))) | Err(_) => excerpt.break_off(),
        }
        return excerpt;
    }
}

/// The body of an answer to HEAD. Actix takes `Content-Length` from the body, not the headers.
struct Withheld(u64);

impl MessageBody for Withheld {
    type Error = std::convert::Infallible;

    fn size(&self) -> BodySize {
        BodySize::Sized(self.0)
    }

    fn poll_next(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Self::Error>>> {
        Poll::Ready(None)
    }
}
