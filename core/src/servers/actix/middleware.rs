use std::cell::OnceCell;
use std::future::{Ready, ready};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use actix_web::body::{BodySize, BoxBody, EitherBody, MessageBody};
use actix_web::dev::{ResourceMap, Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::{Error, HttpResponse};
use http::Extensions;
use http::header::CONTENT_LENGTH;

use super::answered::Answered;
use super::call::{Work, find_route};
use super::looks::Looks;
use super::{body, convert};
use crate::adapter::Call;
use crate::adapter::body::Sent;
use crate::adapter::response::marks::{Mark, PrivateText};
use crate::adapter::watch::Watch;
use crate::error::AppError;
use crate::guard;
use crate::pipeline::panic::panicked;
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
        let (mut call, is_outermost) = convert::begin(request.request(), &self.pipeline);
        let routes = self.routes.get_or_init(|| Rc::new(request.resource_map().clone())).clone();
        let mut looks = Looks::new(is_outermost);
        let called = match self.unready.get() {
            Some(error) => Err(error.clone()),
            None => looks.during(|| call.guard(|| self.inner.call(request))),
        };
        let future = Some(async { Ok(called?.await) });
        let work = Work { future, call: Some(call), routes: routes.clone() };

        Box::pin(looks.throughout(async move {
            let (outcome, call) = work.await;
            match outcome.unwrap_or_else(|error| Err(error.into())) {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    let is_private = response.error().is_some_and(is_io_error);
                    let response = finish(call, response, is_private, |call| {
                        request.match_pattern().iter().for_each(|route| call.set_route(route));
                    });
                    Ok(ServiceResponse::new(request, response))
                }
                Err(error) => {
                    let response = guard::contain(|| error.error_response())
                        .unwrap_or_else(|why| convert::response(panicked(why)));
                    let is_private = is_io_error(&error);
                    let response = finish(call, response, is_private, |it| find_route(it, &routes));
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

fn finish<B: MessageBody + 'static>(
    mut call: Call,
    response: HttpResponse<B>,
    is_private: bool,
    set_route: impl FnOnce(&mut Call),
) -> HttpResponse<EitherBody<B>> {
    let (mut response, body) = response.into_parts();
    let status = convert::new_status(response.status());
    let is_left_alone = response.extensions().contains::<Untouched>();
    let marks = response.extensions();
    let has_work = call.has_work(status, marks.get().unwrap_or(&Extensions::new()));
    drop(marks);

    // A success is not converted, and only a stream is boxed.
    let size = body.size();
    let body = if is_left_alone || (!has_work && size.is_eof()) {
        // Not `end`, which would report an untouched error as replaced.
        drop(Watch::of_body(&mut call));
        EitherBody::left(body)
    } else if has_work {
        set_route(&mut call);
        EitherBody::right(convert_and_finish(call, &mut response, body.boxed(), is_private))
    } else {
        EitherBody::right(watched(call, body, set_route))
    };
    response.set_body(body)
}

fn watched(
    mut call: Call,
    body: impl MessageBody + 'static,
    set_route: impl FnOnce(&mut Call),
) -> BoxBody {
    match body.try_into_bytes() {
        Ok(bytes) => {
            call.end();
            BoxBody::new(bytes)
        }
        Err(stream) => {
            set_route(&mut call);
            body::watched(stream.boxed(), Watch::of_body(&mut call))
        }
    }
}

fn convert_and_finish(
    call: Call,
    response: &mut HttpResponse<()>,
    old: BoxBody,
    is_private: bool,
) -> BoxBody {
    let mut marks: Extensions = response.extensions_mut().remove().unwrap_or_default();
    if is_private {
        marks.insert(PrivateText);
    }
    // The response keeps its error, and a look from further out must find it logged.
    if let Some(duty) = marks.get::<Mark>().and_then(|mark| mark.unreported.clone()) {
        response.extensions_mut().insert(duty);
    }
    let (size, head) = (old.size(), convert::head_of(response, marks));
    let before = (head.status, head.headers.clone());
    let (head, new) =
        call.finish(Ok(http::Response::from_parts(head, body::Lent(old)))).into_parts();

    let length = head.headers.get(CONTENT_LENGTH).and_then(|it| it.to_str().ok()?.parse().ok());
    let sent = new.into_sent();
    // A head that stays keeps its reason phrase, and the framing that its body has.
    match matches!(sent, Sent::Old(..) | Sent::Resumed(_))
        && (head.status, &head.headers) == (before.0, &before.1)
    {
        true => convert::set_marks(response, head.extensions),
        false => convert::set_head(response, head),
    }
    match sent {
        Sent::Whole(bytes) => body::written(bytes, length),
        Sent::Old(body::Lent(old), _) if size.is_eof() => old,
        Sent::Old(body::Lent(old), watch) => {
            old.try_into_bytes().map_or_else(|old| body::watched(old, watch), BoxBody::new)
        }
        // Bytes, unlike a stream, can be read by any number of middlewares.
        Sent::Resumed(body) => {
            match body.start_if_whole().filter(|_| matches!(size, BodySize::Sized(_))) {
                Some(bytes) => BoxBody::new(bytes),
                None => body::streamed(body, size),
            }
        }
        Sent::Late(body) => body::streamed(body, BodySize::Stream),
    }
}
