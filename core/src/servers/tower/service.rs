use std::convert::Infallible;
use std::future::poll_fn;
use std::marker::PhantomData;
use std::pin::pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::{Request, Response};
use http_body::Body;
use tower::{BoxError, Layer, Service};

use super::ResponseFuture;
use crate::adapter::{Opaque, Readable, ResponseBody, catch_panic};
use crate::error::AppError;
use crate::foreign::tower as errors;
use crate::pipeline::Pipeline;

/// The pipeline as a tower layer: for an application, a router or one route.
impl<S> Layer<S> for Pipeline {
    type Service = PipelineService<S, Readable>;

    fn layer(&self, inner: S) -> Self::Service {
        PipelineService::new(self, inner)
    }
}

impl Pipeline {
    /// The pipeline as a tower layer. Prefer the pipeline itself, as in `router.layer(pipeline)`:
    /// that also logs the text of an error that ends a streamed body, where this logs only its type.
    pub fn layer(&self) -> PipelineLayer {
        PipelineLayer(self.clone())
    }
}

/// Made by [`Pipeline::layer`].
#[derive(Clone, Debug)]
pub struct PipelineLayer(Pipeline);

impl<S> Layer<S> for PipelineLayer {
    type Service = PipelineService<S>;

    fn layer(&self, inner: S) -> Self::Service {
        PipelineService::new(&self.0, inner)
    }
}

/// A service that never fails: the inner one's errors and panics become responses.
#[derive(Clone, Debug)]
pub struct PipelineService<S, E = Opaque> {
    inner: S,
    pipeline: Pipeline,
    /// Why the inner service could not get ready. By tower's contract it is then done for, so this
    /// is the answer to every later request.
    unready: Option<AppError>,
    body_errors: PhantomData<E>,
}

impl<S, E> PipelineService<S, E> {
    fn new(pipeline: &Pipeline, inner: S) -> Self {
        Self { inner, pipeline: pipeline.clone(), unready: None, body_errors: PhantomData }
    }
}

impl<S, E, RequestBody, B> Service<Request<RequestBody>> for PipelineService<S, E>
where
    S: Service<Request<RequestBody>, Response = Response<B>>,
    S::Error: Into<BoxError> + 'static,
    B: Body<Data = Bytes>,
{
    type Response = Response<ResponseBody<B, E>>;
    type Error = Infallible;
    type Future = ResponseFuture<S::Future, B, E>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        if self.unready.is_none() {
            let ready = poll_fn(|cx| self.inner.poll_ready(cx).map_err(errors::convert));
            let ready = ready!(pin!(catch_panic(ready)).poll(cx));
            self.unready = ready.and_then(|ready| ready).err();
        }
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request<RequestBody>) -> Self::Future {
        let mut call = self.pipeline.begin(&mut request);
        let (mut inner, mut refused) = (None, self.unready.clone());
        if refused.is_none() {
            refused = call.guard(|| inner = Some(self.inner.call(request))).err();
        }
        ResponseFuture { inner, refused, call: Some(call), body: PhantomData }
    }
}
