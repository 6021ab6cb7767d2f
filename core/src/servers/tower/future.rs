use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::Response;
use http_body::Body;
use pin_project_lite::pin_project;
use tower::BoxError;

use crate::adapter::{Call, Opaque, Readable, ResponseBody};
use crate::error::AppError;
use crate::foreign::tower as errors;

pin_project! {
    /// The future of a [`PipelineService`](super::PipelineService). Dropping it unfinished logs a
    /// 499.
    pub struct ResponseFuture<F, B, R = Opaque> {
        #[pin]
        pub(super) inner: Option<F>,
        pub(super) refused: Option<AppError>,
        // Taken when the request is answered.
        pub(super) call: Option<Call>,
        pub(super) body: PhantomData<fn() -> (B, R)>,
    }

    impl<F, B, R> PinnedDrop for ResponseFuture<F, B, R> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            if let Some(call) = this.call {
                call.drop_work(|| this.inner.set(None));
            }
        }
    }
}

impl<F, B, R, E> Future for ResponseFuture<F, B, R>
where
    F: Future<Output = Result<Response<B>, E>>,
    E: Into<BoxError> + 'static,
    B: Body<Data = Bytes>,
{
    type Output = Result<Response<ResponseBody<B, R>>, Infallible>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let outcome = match (this.refused.take(), this.call.as_mut(), this.inner.as_pin_mut()) {
            (Some(error), ..) => Err(error),
            (None, Some(call), Some(inner)) => match call.guard(|| inner.poll(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(outcome)) => Ok(outcome),
                Err(panic) => Err(panic),
            },
            // A future that is polled after its end has nothing more to give.
            _ => return Poll::Pending,
        };
        let Some(call) = this.call.take() else { return Poll::Pending };
        let response = match outcome {
            Ok(Ok(response)) => call.finish(Ok(response)),
            Ok(Err(error)) => finish_err(call, error),
            Err(error) => call.finish(Err(error)),
        };
        Poll::Ready(Ok(response.map(ResponseBody::with_errors)))
    }
}

fn finish_err<B, E>(mut call: Call, error: E) -> Response<ResponseBody<B, Readable>>
where
    E: Into<BoxError> + 'static,
    B: Body<Data = Bytes>,
{
    // A middleware failed with a `Status`, which tonic would send as it is.
    #[cfg(feature = "tonic")]
    if call.is_grpc() {
        let error = &error as &dyn std::any::Any;
        let boxed = || error.downcast_ref::<BoxError>()?.downcast_ref();
        if let Some(status) = error.downcast_ref::<tonic::Status>().or_else(boxed) {
            let response = call.finish(Ok(status.clone().into_http::<String>()));
            return response.map(|_| ResponseBody::default());
        }
    }
    // Conversion runs the error's own code.
    let error = call.guard(|| errors::convert(error)).unwrap_or_else(|panic| panic);
    call.finish(Err(error))
}

impl<F, B, R> fmt::Debug for ResponseFuture<F, B, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture").finish_non_exhaustive()
    }
}
