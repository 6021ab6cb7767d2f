//! Takes a raised failure through the other three steps.

use bytes::Bytes;
use http::StatusCode;
use http::header::WWW_AUTHENTICATE;
use http::response::Parts;

use super::mark::{self, Mark};
use super::snapshot::{Protocol, Snapshot};
use super::write::headers::{self, DEFAULT_CHALLENGE, GRPC_STATUS};
use super::write::{Reply, Style};
use super::{FailedRequest, Outcome};
use crate::error::{AppError, Overlay};
use crate::guard;

/// Rewrites the head of the response that `error` was raised as, and gives its new body.
/// `once_written` learns whether a catcher answered.
#[inline(always)]
pub(super) fn answer(
    outermost: Snapshot,
    error: AppError,
    mut mark: Mark,
    head: &mut Parts,
    once_written: impl FnOnce(&FailedRequest, bool),
) -> Bytes {
    if let Some(unreported) = &mark.unreported {
        unreported.claim();
    }
    if mark.has_default_challenge {
        headers::remove_value(&mut head.headers, &WWW_AUTHENTICATE, DEFAULT_CHALLENGE.as_bytes());
    }
    #[cfg(feature = "tonic")]
    if outermost.protocol == Protocol::Grpc {
        crate::wire::grpc::forget_status(&mut head.headers);
        head.extensions.remove::<tonic::Status>();
    }
    let inner = std::mem::take(&mut mark.inner);
    let mut request = FailedRequest::new(inner, outermost, error, &head.headers);

    let mut is_caught = false;
    // A hand-written `Problem` can panic in any accessor.
    let answered = guard::contain(|| {
        let asked_for = Some(head.status).filter(|_| !mark.is_status_final);
        head.status = request.error.status();
        let asked_for = asked_for.filter(|status| *status != head.status);
        request.is_plain &= asked_for.is_none();
        let caught = (!request.is_plain).then(|| request.map_and_catch(asked_for, head)).flatten();
        is_caught = caught.is_some();
        request.write_and_report(
            caught.map_or_else(|| request.style(&mark), Style::Caught),
            &mark,
            head,
        )
    });
    let mut body = answered.unwrap_or_else(|why| request.start_over(&why, &mark, head));

    if !request.is_plain {
        let outcome = if is_caught { Outcome::Caught } else { Outcome::Sent };
        let sent = head.extensions.get().unwrap_or(&request.error);
        request.tell_listeners(head.status, sent, outcome);
    }
    match request.outermost.protocol {
        Protocol::Http => once_written(&request, is_caught),
        Protocol::GraphQl => {}
        Protocol::Grpc => {
            // A gRPC client would read it as a frame.
            body.clear();
            if !head.headers.contains_key(GRPC_STATUS) {
                headers::set_content_type(&mut head.headers, None);
            } else if mark.is_grpc_status && !is_caught {
                head.status = StatusCode::OK;
            }
        }
    }
    let body = headers::fit(head, request.method(), body);
    mark::leave_untouched(&mut head.extensions);
    request.finish(head);
    body
}

impl FailedRequest {
    /// The event comes last, since it tells what could not be written and which status was sent.
    fn write_and_report(&self, style: Style<'_>, mark: &Mark, head: &mut Parts) -> Vec<u8> {
        let is_caught = matches!(style, Style::Caught(_));
        let written = self.write(style, mark, head, |failure, faults| {
            self.log(failure.status, &failure.code, &failure.extensions, faults);
        });
        match written {
            Ok(body) if is_caught || self.is_plain => body,
            Ok(body) => {
                self.run_actions();
                body
            }
            Err(why) => self.give_up(&why, head),
        }
    }

    #[cold]
    fn start_over(&mut self, why: &str, mark: &Mark, head: &mut Parts) -> Vec<u8> {
        self.error = AppError::internal(format!("the error could not be rendered: it {why}"));
        head.status = self.error.status();
        head.extensions.insert(self.error.clone());
        self.write_and_report(self.style(mark), mark, head)
    }

    /// The application's own body failed, so nothing that it would have said can be.
    #[cold]
    fn give_up(&self, why: &str, head: &mut Parts) -> Vec<u8> {
        let mut request = self.clone();
        let generic = AppError::unlocated(crate::base::Internal::default());
        let plain = Reply::text(generic.public_message());
        let context = format!("the application's body could not be written: {why}");
        request.replace_error(
            Overlay::in_place_of(self.error.clone(), generic).with_log_context(context),
            head,
        );
        let body = request.write_and_report(Style::Caught(plain.into()), &Mark::default(), head);
        request.run_actions();
        body
    }
}
