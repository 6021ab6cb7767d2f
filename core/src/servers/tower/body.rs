use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};
use pin_project_lite::pin_project;

pin_project! {
    /// The inner service's body as it is, or the one that the pipeline wrote in its place.
    #[derive(Debug)]
    pub struct ResponseBody<B> {
        #[pin]
        inner: Option<B>,
        written: Bytes,
    }
}

impl<B> ResponseBody<B> {
    pub(super) fn passed(body: B) -> Self {
        Self { inner: Some(body), written: Bytes::new() }
    }

    pub(super) fn written(written: Bytes) -> Self {
        Self { inner: None, written }
    }
}

/// An empty body, which layers such as CORS need for their own answers.
impl<B> Default for ResponseBody<B> {
    fn default() -> Self {
        Self::written(Bytes::new())
    }
}

impl<B: Body<Data = Bytes>> Body for ResponseBody<B> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let this = self.project();
        match this.inner.as_pin_mut() {
            Some(inner) => inner.poll_frame(cx),
            None if this.written.is_empty() => Poll::Ready(None),
            None => Poll::Ready(Some(Ok(Frame::data(std::mem::take(this.written))))),
        }
    }

    fn is_end_stream(&self) -> bool {
        self.inner.as_ref().map_or(self.written.is_empty(), B::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        let written = || SizeHint::with_exact(self.written.len() as u64);
        self.inner.as_ref().map_or_else(written, B::size_hint)
    }
}
