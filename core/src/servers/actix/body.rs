//! Bodies on their way into the pipeline and out of it.

use std::cell::RefCell;
use std::error::Error;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};

use crate::adapter::body_error::{Readable, Reads};
use crate::adapter::watch::Watch;

type Next = Poll<Option<Result<Bytes, Box<dyn Error>>>>;

/// Actix's body as `http-body` has one.
pub(super) struct Lent(pub(super) BoxBody);

impl Body for Lent {
    type Data = Bytes;
    type Error = Box<dyn Error>;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        Pin::new(&mut self.0).poll_next(cx).map_ok(Frame::data)
    }

    fn size_hint(&self) -> SizeHint {
        match self.0.size() {
            BodySize::None => SizeHint::with_exact(0),
            BodySize::Sized(length) => SizeHint::with_exact(length),
            BodySize::Stream => SizeHint::new(),
        }
    }
}

/// Actix takes `Content-Length` from the body, so the answer to HEAD needs one of that size.
pub(super) fn written(bytes: Bytes, length: Option<u64>) -> BoxBody {
    match length {
        Some(length) if bytes.is_empty() => from_fn(BodySize::Sized(length), |_| Poll::Ready(None)),
        _ => BoxBody::new(bytes),
    }
}

pub(super) fn streamed(
    body: impl Body<Data = Bytes, Error = Box<dyn Error>> + 'static,
    size: BodySize,
) -> BoxBody {
    let mut body = Box::pin(body);
    from_fn(size, move |cx| {
        body.as_mut().poll_frame(cx).map_ok(|it| it.into_data().unwrap_or_default())
    })
}

/// A body whose failure is reported.
pub(super) fn watched(mut body: BoxBody, mut watch: Watch) -> BoxBody {
    from_fn(body.size(), move |cx| {
        watch.poll_data(|| Pin::new(&mut body).poll_next(cx), Readable::cause)
    })
}

/// Makes any number of bodies from one. Those of a stream share it, and it goes to whoever reads.
pub(super) fn repeatable(body: BoxBody) -> Box<dyn Fn() -> BoxBody> {
    let size = body.size();
    match body.try_into_bytes() {
        Ok(bytes) if size != BodySize::None => Box::new(move || BoxBody::new(bytes.clone())),
        Ok(_) => Box::new(|| BoxBody::new(actix_web::body::None::new())),
        Err(stream) => {
            let stream = Rc::new(RefCell::new(stream));
            Box::new(move || {
                let stream = stream.clone();
                from_fn(size, move |cx| Pin::new(&mut *stream.borrow_mut()).poll_next(cx))
            })
        }
    }
}

fn from_fn(
    size: BodySize,
    next: impl FnMut(&mut Context<'_>) -> Next + Unpin + 'static,
) -> BoxBody {
    struct FromFn<F>(BodySize, F);

    impl<F: FnMut(&mut Context<'_>) -> Next + Unpin> MessageBody for FromFn<F> {
        type Error = Box<dyn Error>;

        fn size(&self) -> BodySize {
            self.0
        }

        fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Next {
            self.1(cx)
        }
    }

    BoxBody::new(FromFn(size, next))
}
