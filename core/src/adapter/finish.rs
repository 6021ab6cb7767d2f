//! A request on its way through a server's adapter, from its start to its answer or its loss.
//!
//! Only the outermost pipeline answers. One further in leaves its snapshot on the response.

use std::sync::{Arc, OnceLock};
use std::task::Context;
use std::thread;

use bytes::Bytes;
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH};
use http::response::Parts;
use http::{Extensions, Method, StatusCode};

use super::answer::answer;
use super::late_body::LateBody;
use super::mark::Mark;
#[cfg(feature = "tonic")]
use super::open_call::OpenCall;
use super::plain_body::{BodyFacts, Chunks, Label, PlainBody, Progress};
use super::scope::Settings;
use super::snapshot::{Protocol, Route, Snapshot};
use super::{FailedRequest, Untouched, dropped, success};
use crate::error::{AppError, OneOff};
use crate::problem::{GrpcCode, status};

pub(crate) struct InFlight {
    /// Taken when the request is answered.
    snapshot: Option<Snapshot>,
    is_outermost: bool,
}

/// What an adapter is to do with a response.
pub(crate) enum Step {
    Pass,
    /// Give the error and the head to [`InFlight::answer`].
    Answer(AppError),
    /// Give it, the body and the head to [`InFlight::read`].
    Read(PlainBody),
}

/// The body of a response whose own was read.
pub(crate) enum NewBody {
    Whole(Bytes),
    /// The old one after all, of which this much was read. The head is as it was.
    Passed {
        start: Bytes,
        has_ended: bool,
    },
    Late(Box<LateBody>),
}

impl InFlight {
    #[inline]
    pub(crate) fn begin(snapshot: Snapshot, is_outermost: bool) -> Self {
        Self { snapshot: Some(snapshot), is_outermost }
    }

    /// A short cut for the usual response, which [`step`](Self::step) would pass too.
    #[cfg(feature = "tower")]
    #[inline]
    pub(crate) fn is_plain_success<B>(&self, response: &http::Response<B>) -> bool {
        let can_still_fail = cfg!(feature = "tonic") && self.is_grpc();
        response.status().as_u16() < 400 && response.extensions().is_empty() && !can_still_fail
    }

    #[inline]
    pub(crate) fn pass(&mut self) {
        self.snapshot = None;
    }

    #[inline]
    pub(crate) fn is_grpc(&self) -> bool {
        self.snapshot.as_ref().is_some_and(|it| it.protocol == Protocol::Grpc)
    }

    #[cfg(feature = "tonic")]
    pub(crate) fn is_surely_grpc(&self) -> bool {
        self.snapshot.as_ref().is_some_and(Snapshot::is_surely_grpc)
    }

    /// Lets a head go whose call can still fail. The outermost pipeline gets what would answer that.
    #[cfg(feature = "tonic")]
    pub(crate) fn open_call(&mut self, extensions: &mut Extensions) -> Option<OpenCall> {
        if !self.is_outermost {
            extensions.get_or_insert_default::<Mark>().inner.extend(self.snapshot.take());
        }
        let outermost = self.snapshot.take()?;
        Some(OpenCall { outermost, inner: extensions.remove::<Mark>().unwrap_or_default().inner })
    }

    /// For an adapter's future to call as it is dropped, so that the report of an unanswered request
    /// has what the pipelines further in kept of it.
    #[inline]
    pub(crate) fn abandon(&mut self, mut drop_inner: impl FnMut()) {
        if let Some(snapshot) = self.snapshot.take_if(|_| self.is_outermost && !thread::panicking())
        {
            dropped::report(snapshot, &mut drop_inner);
        }
    }

    /// Notes the route that axum left in the request's extensions.
    #[cfg(feature = "tower")]
    #[inline(never)]
    pub(crate) fn keep_route(&mut self, extensions: &Extensions) {
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.route = Route::of(extensions);
        }
    }

    /// Notes the route of a request that is still to be answered. `find` gets its path.
    #[cfg(feature = "actix")]
    pub(crate) fn find_route(&mut self, find: impl FnOnce(&str) -> Option<String>) {
        if let Some(snapshot) = &mut self.snapshot
            && let Some(route) = find(snapshot.raw_path())
        {
            snapshot.route = Route::Copied(route.into());
        }
    }

    /// A short cut for the usual failure, which [`step`](Self::step) would answer too.
    #[cfg(feature = "tower")]
    pub(crate) fn answer_if_plain(&mut self, head: &mut Parts) -> Option<Bytes> {
        let is_plain = self.is_outermost && head.extensions.len() == 1;
        let error = is_plain.then(|| head.extensions.get::<AppError>())??.clone();
        Some(answer(self.snapshot.take()?, error, Mark::default(), head, |_, _| {}))
    }

    /// Looks at a response. After [`Step::Pass`], the request is over.
    pub(crate) fn step<'b>(
        &mut self,
        status: StatusCode,
        extensions: &mut Extensions,
        body: impl FnOnce() -> BodyFacts<'b>,
    ) -> Step {
        let step = self.choose(status, extensions, body);
        if let Step::Pass = step {
            self.pass();
        }
        step
    }

    fn choose<'b>(
        &mut self,
        status: StatusCode,
        extensions: &mut Extensions,
        body: impl FnOnce() -> BodyFacts<'b>,
    ) -> Step {
        if extensions.get::<Untouched>().is_some() {
            return Step::Pass;
        }
        let (is_error, mark) = (status::is_error(status), extensions.get::<Mark>());
        let error = extensions.get::<AppError>().cloned().or_else(|| {
            // The handler put an error's status on a success, and the body must agree with it.
            let is_contradicted = is_error && mark?.is_envelope;
            is_contradicted.then(|| AppError::unlocated(OneOff::of_status(status, None)))
        });
        let mut snapshots = mark.into_iter().flat_map(|mark| &mark.inner).chain(&self.snapshot);
        let is_translatable = error.is_none()
            && mark.is_some_and(|mark| mark.has_stock_message)
            && (!self.is_outermost || snapshots.any(|it| it.pipeline.0.translates()));
        if !(is_error || error.is_some() || is_translatable) {
            return Step::Pass;
        }
        if !self.is_outermost {
            extensions.get_or_insert_default::<Mark>().inner.extend(self.snapshot.take());
            return Step::Pass;
        }

        let plain = match error {
            Some(error) => return Step::Answer(error),
            None if is_translatable => PlainBody::of_envelope(&body()),
            None if self.rewrites_plain_errors(extensions) => {
                PlainBody::of_failure(status, &body())
            }
            None => None,
        };
        plain.map_or(Step::Pass, Step::Read)
    }

    pub(crate) fn rewrites_plain_errors(&self, response: &Extensions) -> bool {
        let inner = response.get::<Mark>().into_iter().flat_map(|mark| &mark.inner);
        Settings::rewrites_plain_errors(inner.chain(&self.snapshot))
    }

    /// Rewrites the head, and gives the new body.
    pub(crate) fn answer(&mut self, error: AppError, head: &mut Parts) -> Bytes {
        self.answer_and(error, head, &mut |_, _| {})
    }

    fn answer_and(
        &mut self,
        error: AppError,
        head: &mut Parts,
        once_written: &mut dyn FnMut(&FailedRequest, bool),
    ) -> Bytes {
        let Some(snapshot) = self.snapshot.take() else { return Bytes::new() };
        head.extensions.get_or_insert_with(|| error.clone());
        answer(snapshot, error, head.extensions.remove().unwrap_or_default(), head, once_written)
    }

    /// Decides by what has come of the body, and never waits for more.
    pub(crate) fn read(
        &mut self,
        mut plain: PlainBody,
        body: &mut dyn Chunks,
        head: &mut Parts,
        cx: &mut Context<'_>,
    ) -> NewBody {
        plain.read(body, cx);
        let is_head = self.snapshot.as_ref().is_some_and(|it| it.method == Method::HEAD);
        let had_body = head.headers.get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        // The router dropped the body that GET's would be made from.
        let is_body_lost = is_head && had_body && plain.bytes.is_empty();

        let is_envelope = plain.label == Label::SuccessfulEnvelope;
        let new = if is_envelope && plain.progress == Progress::Whole {
            NewBody::Whole(success::translate(self.snapshot.take(), head, plain.bytes))
        } else if is_envelope
            || plain.is_someone_elses()
            || (is_body_lost && plain.label == Label::Other)
        {
            self.pass();
            let has_ended =
                plain.progress != Progress::Waiting && plain.progress != Progress::Enough;
            return NewBody::Passed { has_ended, start: plain.into_bytes() };
        } else {
            let had_no_body = plain.progress == Progress::Whole && plain.bytes.is_empty();
            head.extensions.get_or_insert_default::<Mark>().had_no_body =
                had_no_body && !is_body_lost;
            self.take_in(plain, head)
        };
        if is_body_lost {
            head.headers.remove(CONTENT_LENGTH);
        }
        new
    }

    fn take_in(&mut self, plain: PlainBody, head: &mut Parts) -> NewBody {
        let is_readable = !head.headers.contains_key(CONTENT_ENCODING);
        let is_private = head.extensions.get::<Mark>().is_some_and(|mark| mark.is_private);
        let text = plain.text().filter(|_| is_readable);
        let (message, context) = if is_private { (None, text) } else { (text, None) };

        let is_late = plain.progress == Progress::Waiting;
        let is_awaited = is_late && is_readable && !is_private && head.status.is_client_error();
        let late_message = is_awaited.then(|| Arc::new(OnceLock::new()));
        let mut error = OneOff::of_status(head.status, message);
        error.late_message.clone_from(&late_message);
        let context =
            context.into_iter().chain(is_late.then(|| "its body had not all come".into()));
        let mut error = context.fold(AppError::unlocated(error), AppError::with_log_context);
        if self.is_grpc() && head.status == StatusCode::NOT_FOUND {
            // What a router lacks is the method, not a resource.
            error = error.with_grpc_code(GrpcCode::Unimplemented);
        }

        let mut request = None;
        let fallback = self.answer_and(error, head, &mut |answered, is_caught| {
            let shows_text = answered.method() != Method::HEAD && answered.error.is_user_friendly();
            request = (is_awaited && shows_text).then(|| (answered.clone(), is_caught));
        });
        let Some(((request, is_caught), text)) = request.zip(late_message) else {
            return NewBody::Whole(fallback);
        };
        head.headers.remove(CONTENT_LENGTH);
        let (status, headers) = (head.status, head.headers.clone());
        NewBody::Late(Box::new(LateBody {
            request,
            is_caught,
            status,
            headers,
            plain,
            text,
            fallback,
        }))
    }
}

/// A server drops the future of a request whose client has gone.
impl Drop for InFlight {
    #[inline]
    fn drop(&mut self) {
        if self.snapshot.is_some() && !thread::panicking() {
            self.abandon(|| {});
            self.snapshot.take().into_iter().for_each(dropped::leave_for_outermost);
        }
    }
}
