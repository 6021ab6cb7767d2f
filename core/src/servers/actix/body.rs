//! The bodies that the middleware sends.

use std::cell::RefCell;
use std::error::Error;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use actix_web::HttpResponse;
use actix_web::body::{BodySize, BoxBody, MessageBody};
use actix_web::http::header::CONTENT_LENGTH;
use bytes::Bytes;

use crate::pipeline::late_body::LateBody;
use crate::pipeline::plain_body::Chunks;

type Next = Poll<Option<Result<Bytes, Box<dyn Error>>>>;

/// Actix takes `Content-Length` from the body, so the answer to HEAD needs one of that size.
pub(super) fn written(bytes: Bytes, head: &HttpResponse<()>) -> BoxBody {
    match head.headers().get(CONTENT_LENGTH).and_then(|it| it.to_str().ok()?.parse().ok()) {
        Some(length) if bytes.is_empty() => from_fn(BodySize::Sized(length), |_| Poll::Ready(None)),
        _ => BoxBody::new(bytes),
    }
}

/// A body of which the pipeline has read the start.
pub(super) fn resumed(start: Bytes, mut rest: Option<BoxBody>, size: BodySize) -> BoxBody {
    // Bytes, unlike a stream, can be read by any number of middlewares.
    if size == BodySize::Sized(start.len() as u64) {
        return BoxBody::new(start);
    }
    let mut start = Some(start).filter(|start| !start.is_empty());
    from_fn(size, move |cx| match start.take() {
        Some(start) => Poll::Ready(Some(Ok(start))),
        None => rest.as_mut().map_or(Poll::Ready(None), |rest| Pin::new(rest).poll_next(cx)),
    })
}

pub(super) fn late(late: Box<LateBody>, mut old: BoxBody) -> BoxBody {
    let mut late = Some(late);
    from_fn(BodySize::Stream, move |cx| {
        LateBody::poll(&mut late, &mut old, cx).map(|it| it.map(Ok))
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

impl Chunks for BoxBody {
    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, ()>>> {
        Pin::new(self).poll_next(cx).map_err(drop)
    }
}
