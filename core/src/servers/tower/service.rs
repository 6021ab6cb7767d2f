use std::convert::Infallible;
use std::marker::PhantomData;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::{Request, Response};
use http_body::Body;
use tower::{BoxError, Layer, Service};

use super::{ResponseBody, ResponseFuture};
use crate::error::AppError;
use crate::foreign::tower as errors;
use crate::guard;
use crate::pipeline::in_flight::InFlight;
use crate::pipeline::panic::panicked;
use crate::pipeline::snapshot::Snapshot;
use crate::pipeline::{Pipeline, mark};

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
            self.unready =
                match guard::contain(|| self.inner.poll_ready(cx).map_err(errors::convert)) {
                    Ok(Poll::Pending) => return Poll::Pending,
                    Ok(Poll::Ready(ready)) => ready.err(),
                    Err(why) => Some(panicked(why)),
                };
        }
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request<RequestBody>) -> Self::Future {
        let snapshot;
        if self.pipeline.wants_extra() {
            let (parts, body) = request.into_parts();
            snapshot = Snapshot::of(&parts, &self.pipeline);
            request = Request::from_parts(parts, body);
        } else {
            let (method, uri, headers) = (request.method(), request.uri(), request.headers());
            snapshot =
                Snapshot::with_no_extra(method, uri, headers, request.extensions(), &self.pipeline);
        }
        let is_outermost = mark::enclose(request.extensions_mut());
        let in_flight = InFlight::begin(snapshot, is_outermost);

        let mut future = ResponseFuture {
            inner: None,
            refused: self.unready.clone(),
            body: PhantomData,
            in_flight,
        };
        if !is_outermost || self.pipeline.wants_route() {
            future.in_flight.keep_route(request.extensions());
        }
        if future.refused.is_none() {
            // Assigning in place saves moving a large future through `catch_unwind`.
            let called = guard::contain(|| future.inner = Some(self.inner.call(request)));
            future.refused = called.err().map(panicked);
        }
        future
    }
}
