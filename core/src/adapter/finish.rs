//! What becomes of the response to a call: it passes, it is answered anew, or it is handed on to a
//! pipeline further out.

use std::sync::{Arc, OnceLock};
use std::task::{Context, Waker};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::response::Parts;
use http::{Extensions, Method, Response, StatusCode};
use http_body::Body;

use super::body::{Opened, ResponseBody};
use super::response::late_body::LateBody;
use super::response::marks::{HandedOn, Mark, PrivateText};
use super::response::plain_body::{Chunks, PlainBody, Progress};
use super::response::{self, Answer, success};
use super::watch::Watch;
use super::{Call, Readable};
use crate::error::{AppError, OneOff, Overlay};
use crate::guard;
use crate::pipeline::Untouched;
use crate::pipeline::current::{self, Visit};
use crate::pipeline::nest::Nest;
use crate::pipeline::panic::panicked;
use crate::problem::{GrpcCode, status};

/// What is to be sent for a response's body.
pub(crate) enum NewBody {
    /// The old one, of which this much was read. The head is as it was.
    Old {
        start: Bytes,
        has_ended: bool,
    },
    Whole(Bytes),
    Late(Box<LateBody>),
}

enum Step {
    Pass,
    Send(Bytes),
    Read(PlainBody),
}

impl Call {
    /// Gives the response to send, for the handler's response or for an error in its place.
    ///
    /// A success passes as it is. A failure, or an error response in plain text, is answered by the
    /// rules, in HTTP or in gRPC as the request asks, and is logged and counted. If there is a
    /// pipeline further out, the failure is made safe to read and left to that one.
    pub fn finish<B>(
        mut self,
        outcome: Result<Response<B>, AppError>,
    ) -> Response<ResponseBody<B, Readable>>
    where
        B: Body<Data = Bytes>,
    {
        let (mut head, body) = match outcome {
            Ok(response) => response.into_parts(),
            Err(error) => return self.finish_error(error).map(ResponseBody::written),
        };
        let body = match self.step(&mut head, &|| body.size_hint().exact()) {
            Step::Pass => ResponseBody::passed(body, Watch::of(&mut self, &head)),
            Step::Send(bytes) => ResponseBody::written(bytes),
            Step::Read(plain) => {
                let mut body = Opened::new(body);
                let new = self.read(plain, &mut *body, &mut head);
                ResponseBody::after_reading(body, new, Watch::of(&mut self, &head))
            }
        };
        self.end();
        Response::from_parts(head, body)
    }

    fn finish_error(mut self, error: AppError) -> Response<Bytes> {
        // Raising runs the error's own code.
        let response = guard::contain(|| Response::from(error));
        let (mut head, mut body) = response.unwrap_or_else(|why| panicked(why).into()).into_parts();
        head.extensions.get_or_insert_default::<Mark>().is_grpc_status =
            self.speech.is_surely_grpc();
        if let Step::Send(new) = self.step(&mut head, &|| None) {
            body = new;
        }
        self.end();
        Response::from_parts(head, body)
    }

    /// Whether a response with no gRPC status may need more than to be passed on.
    pub(crate) fn has_work(&self, status: StatusCode, extensions: &Extensions) -> bool {
        let Some(visit) = &self.visit else { return false };
        status::is_error(status)
            || visit.raised.is_some()
            || !visit.embedded.is_empty()
            || extensions.get::<AppError>().is_some()
            || success::may_translate(visit, extensions)
    }

    fn step(&mut self, head: &mut Parts, length: &dyn Fn() -> Option<u64>) -> Step {
        if head.extensions.get::<Untouched>().is_some() {
            return Step::Pass;
        }
        #[cfg(feature = "tonic")]
        super::grpc::find_error(self, head);
        if !self.has_work(head.status, &head.extensions) {
            return Step::Pass;
        }
        if let (Some(handed_on), Some(visit)) = (head.extensions.get_mut::<HandedOn>(), &self.visit)
        {
            handed_on.bind_to(&visit.snapshot);
        }
        let is_error = status::is_error(head.status);
        let error = head.extensions.get::<AppError>().cloned().or_else(|| {
            // The handler put an error's status on a success, and the body must agree with it.
            let is_contradicted = is_error && head.extensions.get::<Mark>()?.is_envelope;
            is_contradicted.then(|| AppError::unlocated(OneOff::of_status(head.status, None)))
        });
        let takes_plain = is_error && error.is_none() && self.takes_plain_errors(&head.extensions);
        let plain = match (error, &self.visit) {
            (Some(error), Some(visit)) if visit.is_outermost => {
                return Step::Send(
                    self.answer(error, head, false).map(|it| it.body).unwrap_or_default(),
                );
            }
            (Some(error), _) => {
                return self.hand_on_error(error, head).map_or(Step::Pass, Step::Send);
            }
            (None, _) if takes_plain => PlainBody::of_failure(head, length()),
            (None, Some(visit)) if !is_error && visit.is_outermost => {
                let is_wanted = success::may_translate(visit, &head.extensions);
                is_wanted.then(length).flatten().and_then(PlainBody::of_envelope)
            }
            _ => None,
        };
        plain.map(Step::Read).unwrap_or_else(|| {
            self.pass(head);
            Step::Pass
        })
    }

    pub(super) fn takes_plain_errors(&mut self, response: &Extensions) -> bool {
        current::takes_plain_errors(HandedOn::snapshots(response), self.visit.as_mut())
    }

    /// Decides by what has come of the body, and never waits for more.
    fn read(&mut self, mut plain: PlainBody, body: &mut dyn Chunks, head: &mut Parts) -> NewBody {
        plain.read(body, &mut Context::from_waker(Waker::noop()));
        let is_head = self.visit.as_ref().is_some_and(|it| it.snapshot.method == Method::HEAD);
        let had_body = head.headers.get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        // The router dropped the body that GET's would be made from.
        let is_body_lost = is_head && had_body && plain.bytes.is_empty();

        let new = if plain.is_whole_envelope() {
            let inner = head.extensions.remove::<HandedOn>().unwrap_or_default().snapshots;
            let nest = self.close().map(|it| Nest::new(inner, it.snapshot));
            NewBody::Whole(success::translate(nest.as_ref(), head, plain.bytes))
        } else if plain.is_someone_elses(is_body_lost) {
            self.pass(head);
            return plain.into_old_body();
        } else if self.visit.as_ref().is_some_and(|visit| visit.is_outermost) {
            self.take_in(plain, head, is_body_lost)
        } else {
            let (error, _) = self.error_of_text(&plain, head, None);
            return self.hand_on_text(error, plain, head);
        };
        if is_body_lost {
            head.headers.remove(CONTENT_LENGTH);
        }
        new
    }

    fn take_in(&mut self, plain: PlainBody, head: &mut Parts, is_body_lost: bool) -> NewBody {
        let late_text = Arc::new(OnceLock::new());
        let (error, is_awaited) = self.error_of_text(&plain, head, Some(&late_text));
        let had_no_body = plain.is_empty() && !is_body_lost;
        let Some(answer) = self.answer(error, head, had_no_body) else {
            return plain.into_old_body();
        };
        let request = &answer.request;
        if !(is_awaited && request.method() != Method::HEAD && request.error().is_user_friendly()) {
            return NewBody::Whole(answer.body);
        }
        head.headers.remove(CONTENT_LENGTH);
        NewBody::Late(Box::new(LateBody::new(answer, head, plain, late_text)))
    }

    /// The error that a plain failure stands for, and whether the caller is to wait for its text.
    fn error_of_text(
        &self,
        plain: &PlainBody,
        head: &Parts,
        late_text: Option<&Arc<OnceLock<String>>>,
    ) -> (AppError, bool) {
        let hidden = head.extensions.get::<HandedOn>().and_then(HandedOn::hidden_error);
        if let Some(hidden) = hidden.as_ref().filter(|it| it.status() == head.status) {
            return (hidden.clone(), false);
        }
        let is_private = head.extensions.get::<PrivateText>().is_some();
        let text = plain.text();
        let (message, context) = if is_private { (None, text) } else { (text, None) };

        let is_late = plain.progress == Progress::Waiting;
        let is_shown = !plain.is_encoded && !is_private && head.status.is_client_error();
        let is_awaited = is_late && is_shown && !self.is_grpc();
        let mut error = OneOff::of_status(head.status, message);
        error.late_message = late_text.filter(|_| is_late && is_shown).cloned();
        let context =
            context.into_iter().chain(is_late.then(|| "its body had not all come".into()));
        let mut error = context.fold(AppError::unlocated(error), AppError::with_log_context);
        if self.is_grpc() && head.status == StatusCode::NOT_FOUND {
            // What a router lacks is the method, not a resource.
            error = error.with_grpc_code(GrpcCode::Unimplemented);
        }
        // A middleware has rebuilt or changed the response of an error, so the two are one failure.
        let raised = self.visit.as_ref().and_then(|it| it.raised.as_ref());
        let raised = raised
            .filter(|it| it.status == head.status && head.extensions.get::<HandedOn>().is_none())
            .and_then(|it| it.unreported.as_ref());
        if let Some(lost) = hidden.or_else(|| Some(raised.filter(|it| it.claim())?.error.clone())) {
            error = Overlay::in_place_of(lost, error);
        }
        (error, is_awaited)
    }

    fn answer(&mut self, error: AppError, head: &mut Parts, had_no_body: bool) -> Option<Answer> {
        let mark = head.extensions.remove::<Mark>().unwrap_or_default();
        let handed_on = head.extensions.remove::<HandedOn>().unwrap_or_default();
        mark.unreported.iter().chain(&handed_on.unreported).for_each(|it| _ = it.claim());

        self.forget_embedded(&error);
        let visit = self.close()?;
        let mappers = handed_on.mappers();
        let mut nest = Nest::new(handed_on.snapshots, visit.snapshot);
        nest.bystanders = visit.abandoned;
        Some(response::answer(nest, error, self.speech, &mark, mappers, had_no_body, head))
    }

    /// Lets a response go that holds no failure of ours.
    fn pass(&mut self, head: &mut Parts) {
        self.report_lost(Some(head.status));
        if let Some(visit) = self.visit.as_mut().filter(|visit| !visit.is_outermost) {
            // The next pipeline must leave alone what this one's settings do, or may translate it.
            head.extensions
                .get_or_insert_default::<HandedOn>()
                .add(current::snapshots(Some(visit)));
        }
    }

    /// Ends the visit. Pipelines whose own failure was lost on its way become bystanders.
    fn close(&mut self) -> Option<Visit> {
        let Visit { raised, abandoned, .. } = self.visit.as_mut()?;
        abandoned
            .extend(raised.iter().flat_map(|it| &it.unreported).flat_map(|it| it.inner.clone()));
        self.report_lost(None);
        self.visit.take()
    }
}
