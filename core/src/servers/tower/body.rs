use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};
use pin_project_lite::pin_project;

use crate::pipeline::in_flight::NewBody;
use crate::pipeline::late_body::LateBody;
use crate::pipeline::plain_body::Chunks;

pin_project! {
    /// The inner service's body as it is, or the one that the pipeline wrote in its place.
    #[derive(Debug)]
    pub struct ResponseBody<B> {
        #[pin]
        state: State<B>,
    }
}

pin_project! {
    #[project = StateProjection]
    enum State<B> {
        Passed { #[pin] body: B },
        Written { bytes: Bytes },
        // The pipeline has read its start.
        Resumed { body: Pin<Box<B>>, start: Box<Bytes> },
        Late { body: Pin<Box<B>>, late: Option<Box<LateBody>> },
    }
}

impl<B> ResponseBody<B> {
    pub(super) fn passed(body: B) -> Self {
        Self { state: State::Passed { body } }
    }

    pub(super) fn written(bytes: Bytes) -> Self {
        Self { state: State::Written { bytes } }
    }

    pub(super) fn after_reading(body: Pin<Box<B>>, new: NewBody) -> Self {
        let state = match new {
            NewBody::Whole(bytes) => State::Written { bytes },
            NewBody::Passed(start) => State::Resumed { body, start: Box::new(start) },
            NewBody::Late(late) => State::Late { body, late: Some(late) },
        };
        Self { state }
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
        let chunk = match self.project().state.project() {
            StateProjection::Passed { body } => return body.poll_frame(cx),
            StateProjection::Written { bytes } => Poll::Ready(Some(std::mem::take(bytes))),
            StateProjection::Resumed { body, start } if start.is_empty() => {
                return body.as_mut().poll_frame(cx);
            }
            StateProjection::Resumed { start, .. } => {
                Poll::Ready(Some(std::mem::take(&mut **start)))
            }
            StateProjection::Late { body, late } => LateBody::poll(late, &mut Frames(body), cx),
        };
        chunk.map(|chunk| chunk.filter(|it| !it.is_empty()).map(|it| Ok(Frame::data(it))))
    }

    fn is_end_stream(&self) -> bool {
        match &self.state {
            State::Passed { body } => body.is_end_stream(),
            State::Written { bytes } => bytes.is_empty(),
            State::Resumed { body, start } => start.is_empty() && body.is_end_stream(),
            State::Late { late, .. } => late.is_none(),
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.state {
            State::Passed { body } => body.size_hint(),
            State::Written { bytes } => SizeHint::with_exact(bytes.len() as u64),
            // Not every body counts down what it has given.
            State::Resumed { .. } | State::Late { .. } => SizeHint::new(),
        }
    }
}

pub(super) struct Frames<'a, B>(pub(super) &'a mut Pin<Box<B>>);

impl<B: Body<Data = Bytes>> Chunks for Frames<'_, B> {
    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, ()>>> {
        // Trailers end the data.
        let data =
            |frame: Result<Frame<Bytes>, _>| frame.map(|it| it.into_data().ok()).map_err(drop);
        self.0.as_mut().poll_frame(cx).map(|frame| data(frame?).transpose())
    }
}

impl<B: fmt::Debug> fmt::Debug for State<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passed { body } => body.fmt(f),
            Self::Written { bytes } => bytes.fmt(f),
            Self::Resumed { body, .. } | Self::Late { body, .. } => body.fmt(f),
        }
    }
}
