use std::cell::OnceCell;
use std::future::{Ready, poll_fn, ready};
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll};

use actix_web::body::{BodySize, EitherBody, MessageBody};
use actix_web::dev::{ResourceMap, Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::http::header::CONTENT_TYPE;
use actix_web::{Error, HttpMessage, HttpResponse};
use http::Extensions;

use super::answered::Answered;
use super::call::Call;
use super::looks::Looks;
use super::{body, convert};
use crate::error::AppError;
use crate::guard;
use crate::pipeline::in_flight::{InFlight, NewBody, Step};
use crate::pipeline::mark::{Enclosed, Mark};
use crate::pipeline::panic::panicked;
use crate::pipeline::plain_body::BodyFacts;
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
        ready(Ok(PipelineService {
            inner,
            pipeline: self.0.clone(),
            unready: OnceCell::new(),
            routes: OnceCell::new(),
        }))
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
    /// Why the inner service could not get ready, which is the answer to every later request.
    unready: OnceCell<AppError>,
    routes: OnceCell<Rc<ResourceMap>>,
}

impl<S, B> Service<ServiceRequest> for PipelineService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error, Future: 'static>,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Error>>>>;

    fn poll_ready(&self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if self.unready.get().is_none() {
            let error = match guard::contain(|| self.inner.poll_ready(cx)) {
                Ok(Poll::Ready(Err(error))) => match error.as_error::<AppError>() {
                    Some(own) => own.clone(),
                    None => AppError::internal(guard::text(error)),
                },
                Ok(ready_or_not) => return ready_or_not,
                Err(why) => panicked(why),
            };
            self.unready.get_or_init(|| error);
        }
        Poll::Ready(Ok(()))
    }

    fn call(&self, request: ServiceRequest) -> Self::Future {
        let snapshot = convert::snapshot(&request, &self.pipeline);
        let is_outermost = request.extensions_mut().insert(Enclosed).is_none();
        let in_flight = InFlight::begin(snapshot, is_outermost);
        let routes = self.routes.get_or_init(|| Rc::new(request.resource_map().clone())).clone();
        let mut looks = Looks::new(is_outermost);
        let called = match self.unready.get() {
            Some(error) => Err(error.clone()),
            None => looks.during(|| guard::contain(|| self.inner.call(request))).map_err(panicked),
        };
        let outcome = async { guard::contain_async(called?).await.map_err(panicked) };
        let call = Call { future: Some(outcome), in_flight, routes };

        Box::pin(looks.throughout(async move {
            let call = pin!(call);
            let (outcome, in_flight, routes) = call.run().await;
            match outcome.unwrap_or_else(|error| Err(error.into())) {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    let is_private = response.error().is_some_and(is_io_error);
                    let response =
                        finish(in_flight, response, is_private, |_| request.match_pattern()).await;
                    Ok(ServiceResponse::new(request, response))
                }
                Err(error) => {
                    let response = guard::contain(|| error.error_response())
                        .unwrap_or_else(|why| convert::response(panicked(why)));
                    let route = |path: &str| routes.match_pattern(path);
                    let response = finish(in_flight, response, is_io_error(&error), route).await;
                    Err(Answered::new(error, response.map_into_boxed_body()).into())
                }
            }
        }))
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
    route: impl FnOnce(&str) -> Option<String>,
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
        has_grpc_status: response.headers().contains_key("grpc-status"),
        length: match body.size() {
            BodySize::None => Some(0),
            BodySize::Sized(length) => Some(length),
            BodySize::Stream => None,
        },
    });

    in_flight.find_route(route);
    let plain = match step {
        Step::Pass => {
            if !marks.is_empty() {
                response.extensions_mut().insert(marks);
            }
            return response.set_body(EitherBody::left(body));
        }
        Step::Answer(error) => {
            // The response keeps its error, and a look from further out must find it logged.
            if let Some(duty) = marks.get::<Mark>().and_then(|mark| mark.unreported.clone()) {
                response.extensions_mut().insert(duty);
            }
            let mut head = convert::head_of(&response, marks);
            let written = in_flight.answer(error, &mut head);
            convert::set_head(&mut response, head);
            let body = body::written(written, &response);
            return response.set_body(EitherBody::right(body));
        }
        Step::Read(plain) => plain,
    };

    let (size, mut old) = (body.size(), body.boxed());
    let mut head = convert::head_of(&response, marks);
    let waker = poll_fn(|cx| Poll::Ready(cx.waker().clone())).await;
    let body = match in_flight.read(plain, &mut old, &mut head, &mut Context::from_waker(&waker)) {
        NewBody::Passed { start, has_ended } => {
            body::resumed(start, (!has_ended).then_some(old), size)
        }
        NewBody::Whole(written) => {
            convert::set_head(&mut response, head);
            body::written(written, &response)
        }
        NewBody::Late(late) => {
            convert::set_head(&mut response, head);
            body::late(late, old)
        }
    };
    response.set_body(EitherBody::right(body))
}
