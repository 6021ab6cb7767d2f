use std::fmt;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::HeaderMap;
use http_body::{Body, Frame, SizeHint};
use pin_project_lite::pin_project;

#[cfg(feature = "actix")]
use super::body_error::Readable;
use super::body_error::{Opaque, Reads};
use super::finish::NewBody;
use super::response::late_body::LateBody;
use super::response::plain_body::Chunks;
use super::watch::Watch;

pin_project! {
    /// The inner service's body as it is, or the one that the pipeline wrote in its place.
    ///
    /// An error or a panic that ends the inner body is logged. With `E` = [`Readable`](super::Readable),
    /// so is the error's text.
    #[derive(Debug)]
    pub struct ResponseBody<B, E = Opaque> {
        #[pin]
        state: State<B>,
        errors: PhantomData<E>,
    }
}

pin_project! {
    #[project = StateProjection]
    enum State<B> {
        Passed { #[pin] body: B, watch: Watch },
        Written { bytes: Bytes },
        Resumed { body: Box<Opened<B>>, watch: Watch },
        Late { body: Box<Opened<B>>, late: Option<Box<LateBody>> },
    }
}

/// A body that the pipeline reads, and that can still be sent on as it was.
pub(super) struct Opened<B> {
    start: Bytes,
    rest: Pin<Box<B>>,
    has_ended: bool,
    trailers: Option<HeaderMap>,
    /// What is left to send. Not every body counts down what it has given.
    length: Option<u64>,
}

impl<B, E> ResponseBody<B, E> {
    fn of(state: State<B>) -> Self {
        Self { state, errors: PhantomData }
    }

    /// For the released layer, whose type of body is fixed.
    pub(crate) fn with_errors<F>(self) -> ResponseBody<B, F> {
        ResponseBody::of(self.state)
    }

    pub(super) fn passed(body: B, watch: Watch) -> Self {
        Self::of(State::Passed { body, watch })
    }

    pub(super) fn written(bytes: Bytes) -> Self {
        Self::of(State::Written { bytes })
    }

    pub(super) fn after_reading(mut body: Box<Opened<B>>, new: NewBody, watch: Watch) -> Self {
        let state = match new {
            NewBody::Whole(bytes) => State::Written { bytes },
            NewBody::Old { start, has_ended } => {
                (body.start, body.has_ended) = (start, has_ended);
                State::Resumed { body, watch }
            }
            NewBody::Late(late) => State::Late { body, late: Some(late) },
        };
        Self::of(state)
    }
}

/// An empty body, which layers such as CORS need for their own answers.
impl<B, E> Default for ResponseBody<B, E> {
    fn default() -> Self {
        Self::written(Bytes::new())
    }
}

impl<B: Body<Data = Bytes>, E: Reads<B::Error>> Body for ResponseBody<B, E> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let chunk = match self.project().state.project() {
            StateProjection::Passed { body, watch } => {
                return watch.poll(|| body.poll_frame(cx), E::cause);
            }
            StateProjection::Written { bytes } => Poll::Ready(Some(std::mem::take(bytes))),
            StateProjection::Resumed { body, watch } => {
                return watch.poll(|| body.resume(cx), E::cause);
            }
            StateProjection::Late { body, late } => LateBody::poll(late, &mut **body, cx),
        };
        chunk.map(|chunk| chunk.filter(|it| !it.is_empty()).map(|it| Ok(Frame::data(it))))
    }

    fn is_end_stream(&self) -> bool {
        match &self.state {
            State::Passed { body, watch } => watch.has_ended || body.is_end_stream(),
            State::Written { bytes } => bytes.is_empty(),
            State::Resumed { body, .. } => {
                body.start.is_empty()
                    && body.trailers.is_none()
                    && (body.has_ended || body.rest.is_end_stream())
            }
            State::Late { late, .. } => late.is_none(),
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.state {
            State::Passed { body, .. } => body.size_hint(),
            State::Written { bytes } => SizeHint::with_exact(bytes.len() as u64),
            State::Resumed { body, .. } => {
                body.length.map(SizeHint::with_exact).unwrap_or_default()
            }
            State::Late { .. } => SizeHint::new(),
        }
    }
}

impl<B: Body<Data = Bytes>> Opened<B> {
    pub(super) fn new(body: B) -> Box<Self> {
        let (length, rest) = (body.size_hint().exact(), Box::pin(body));
        Box::new(Self { start: Bytes::new(), rest, has_ended: false, trailers: None, length })
    }

    fn resume(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let frame = match std::mem::take(&mut self.start) {
            start if !start.is_empty() => Some(Ok(Frame::data(start))),
            _ if self.has_ended => self.trailers.take().map(|it| Ok(Frame::trailers(it))),
            _ => ready!(self.rest.as_mut().poll_frame(cx)),
        };
        let sent = frame.iter().flatten().find_map(Frame::data_ref).map_or(0, Bytes::len);
        self.length = self.length.map(|length| length.saturating_sub(sent as u64));
        Poll::Ready(frame)
    }
}

impl<B: Body<Data = Bytes>> Chunks for Opened<B> {
    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, ()>>> {
        let frame = ready!(self.rest.as_mut().poll_frame(cx));
        Poll::Ready(frame.and_then(|frame| match frame.map(Frame::into_data) {
            Ok(Ok(chunk)) => Some(Ok(chunk)),
            Ok(Err(last)) => {
                self.trailers = last.into_trailers().ok();
                None
            }
            Err(_) => Some(Err(())),
        }))
    }
}

impl<B: fmt::Debug> fmt::Debug for State<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passed { body, .. } => body.fmt(f),
            Self::Written { bytes } => bytes.fmt(f),
            Self::Resumed { body, .. } | Self::Late { body, .. } => body.rest.fmt(f),
        }
    }
}

/// For a server whose bodies are of another trait, and that treats whole ones in a way of their own.
#[cfg(feature = "actix")]
pub(crate) enum Sent<B> {
    Whole(Bytes),
    Old(B, Watch),
    Resumed(ResponseBody<B, Readable>),
    Late(ResponseBody<B, Readable>),
}

#[cfg(feature = "actix")]
impl<B> ResponseBody<B, Readable> {
    pub(crate) fn into_sent(self) -> Sent<B> {
        match self.state {
            State::Passed { body, watch } => Sent::Old(body, watch),
            State::Written { bytes } => Sent::Whole(bytes),
            State::Resumed { .. } => Sent::Resumed(self),
            State::Late { .. } => Sent::Late(self),
        }
    }

    pub(crate) fn start_if_whole(&self) -> Option<Bytes> {
        let State::Resumed { body, .. } = &self.state else { return None };
        (body.length == Some(body.start.len() as u64)).then(|| body.start.clone())
    }
}
