//! The answer to a 4xx whose text is still on its way. Its head has left, and it has been logged.

use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use bytes::Bytes;
use http::{HeaderMap, StatusCode};

use super::FailedRequest;
use super::mark::Mark;
use super::plain_body::{Chunks, PlainBody, Progress};
use super::write::Style;
use crate::guard;

pub(crate) struct LateBody {
    pub(super) request: FailedRequest,
    pub(super) is_caught: bool,
    /// Those that were sent.
    pub(super) status: StatusCode,
    pub(super) headers: HeaderMap,
    pub(super) plain: PlainBody,
    /// The error reads its message from here.
    pub(super) text: Arc<OnceLock<String>>,
    /// What was written from the text so far.
    pub(super) fallback: Bytes,
}

impl LateBody {
    /// Takes what has come, and gives the whole body once that is enough.
    pub(crate) fn poll(
        slot: &mut Option<Box<Self>>,
        body: &mut dyn Chunks,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Bytes>> {
        slot.iter_mut().for_each(|late| late.plain.read(body, cx));
        match slot.take_if(|late| late.plain.progress != Progress::Waiting) {
            None if slot.is_some() => Poll::Pending,
            ended => Poll::Ready(ended.map(|late| late.write())),
        }
    }

    fn write(self) -> Bytes {
        let Some(text) = self.plain.text() else { return self.fallback };
        self.text.get_or_init(|| text);
        let ((mut head, ()), mark) = (http::Response::new(()).into_parts(), Mark::default());
        let style = match self.is_caught.then(|| self.request.catch()) {
            None => self.request.style(&mark),
            Some(Some(reply)) => Style::Caught(reply),
            Some(None) => return self.fallback,
        };
        (head.status, head.headers) = (self.request.error.status(), self.headers);
        let written = self.request.write(style, &mark, &mut head, |_, _| {});
        let written = written.map_err(|why| guard::skipped("the body with the late text", &why));
        written.ok().filter(|_| head.status == self.status).map_or(self.fallback, Bytes::from)
    }
}
