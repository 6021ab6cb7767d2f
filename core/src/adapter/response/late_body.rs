//! The answer to a 4xx whose text is still on its way. Its head has left, and it has been logged.

use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use bytes::Bytes;
use http::response::Parts;
use http::{HeaderMap, StatusCode};

use super::Answer;
use super::marks::Mark;
use super::plain_body::{Chunks, PlainBody, Progress};
use super::write::{BodyWriter, Written};
use crate::guard;
use crate::pipeline::engine::{Mappers, Options};

pub(crate) struct LateBody {
    /// Written from the text so far.
    first: Answer,
    /// Those that were sent.
    status: StatusCode,
    headers: HeaderMap,
    plain: PlainBody,
    /// The error reads its message from here.
    text: Arc<OnceLock<String>>,
}

impl LateBody {
    pub(crate) fn new(
        first: Answer,
        head: &Parts,
        plain: PlainBody,
        text: Arc<OnceLock<String>>,
    ) -> Self {
        Self { first, status: head.status, headers: head.headers.clone(), plain, text }
    }

    /// Takes what has come, and gives the whole body once that is enough.
    pub(crate) fn poll(
        slot: &mut Option<Box<Self>>,
        body: &mut dyn Chunks,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Bytes>> {
        slot.iter_mut().for_each(|late| late.plain.read(body, cx));
        match slot.take_if(|late| late.plain.progress != Progress::Waiting) {
            None if slot.is_some() => Poll::Pending,
            ended => Poll::Ready(ended.map(|mut late| late.write().unwrap_or(late.first.body))),
        }
    }

    /// `None` if the whole text gives no body that agrees with the head.
    fn write(&mut self) -> Option<Bytes> {
        self.text.set(self.plain.text()?).ok()?;
        let Answer { request, is_caught, .. } = &mut self.first;
        let sends_reply = is_caught.then_some((|_| true) as fn(&_) -> _);
        let options = Options { mappers: Mappers::None, sends_reply, ..Options::default() };
        let mut writer = BodyWriter::of_response(&Mark::default());
        let options = writer.options(request, options);
        let written = request.try_answer(options, &mut self.headers, &mut writer, Written::amend);
        let written =
            written.map_err(|why| guard::skipped("the body with the late text", &why)).ok()?;
        let agrees = written.is_caught == *is_caught && written.status == self.status;
        agrees.then(|| written.reply.body.into())
    }
}
