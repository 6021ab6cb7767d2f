use std::convert::Infallible;
use std::future::poll_fn;
use std::marker::PhantomData;
use std::pin::pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::{Request, Response};
use http_body::Body;
use tower::{BoxError, Layer, Service};

use super::{ResponseBody, ResponseFuture};
use crate::adapter::catch_panic;
use crate::error::AppError;
use crate::foreign::tower as errors;
use crate::pipeline::Pipeline;

impl Pipeline {
    /// The pipeline as a tower layer: for an application, a router or one route.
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
        PipelineService { inner, pipeline: self.0.clone(), unready: None }
    }
}

/// A service that never fails: the inner one's errors and panics become responses.
#[derive(Debug)]
pub struct PipelineService<S> {
    inner: S,
    pipeline: Pipeline,
    /// Why the inner service could not get ready. By tower's contract it is then done for, so this
    /// is the answer to every later request.
    unready: Option<AppError>,
}

impl<S: Clone> Clone for PipelineService<S> {
    fn clone(&self) -> Self {
        Self {
            inner: self.inner.clone(),
            pipeline: self.pipeline.clone(),
            unready: self.unready.clone(),
        }
    }
}

impl<S, RequestBody, B> Service<Request<RequestBody>> for PipelineService<S>
where
    S: Service<Request<RequestBody>, Response = Response<B>>,
    S::Error: Into<BoxError> + 'static,
    B: Body<Data = Bytes>,
{
    type Response = Response<ResponseBody<B>>;
    type Error = Infallible;
    type Future = ResponseFuture<S::Future, B>;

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
