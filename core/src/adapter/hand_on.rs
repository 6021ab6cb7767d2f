//! A failure in a pipeline that is not the outermost.
//!
//! Only the outermost answers, but any middleware may stand before it and read, replace or drop the
//! response. So this pipeline runs its mappers, takes out what is private, and sees to it that the
//! failure is reported whatever happens.

use std::sync::Arc;

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, WWW_AUTHENTICATE};
use http::response::Parts;

use super::Call;
use super::finish::NewBody;
use super::response::headers::{DEFAULT_CHALLENGE, forget_body};
use super::response::marks::{HandedOn, Mark, PrivateText};
use super::response::plain_body::{PlainBody, Progress};
use super::response::raise;
use crate::error::{AppError, Overlay};
use crate::guard;
use crate::pipeline::current::{self, Raised};
use crate::pipeline::nest::Nest;
use crate::pipeline::unreported::{Unreported, run_rules};
use crate::pipeline::{FailedRequest, Reply, headers};
use crate::redact::redact;
use crate::wire::Format;

impl Call {
    /// Gives the error's own body in place of whatever came with it. A gRPC status has none.
    pub(super) fn hand_on_error(&mut self, error: AppError, head: &mut Parts) -> Option<Bytes> {
        let mark = head.extensions.get::<Mark>().cloned().unwrap_or_default();
        mark.unreported.iter().for_each(|it| _ = it.claim());
        let keeps_status = guard::contain(|| head.status != error.status()).unwrap_or(true);

        let (error, is_mapped) = self.hand_on(error, head, keeps_status);
        head.extensions.insert(error.clone());
        #[cfg(feature = "tonic")]
        if mark.is_grpc_status && head.status == 200 {
            super::grpc::rewrite_status(error, head);
            return None;
        }
        if mark.has_default_challenge && is_mapped {
            headers::remove_value(
                &mut head.headers,
                &WWW_AUTHENTICATE,
                DEFAULT_CHALLENGE.as_bytes(),
            );
        }
        let format = if mark.is_envelope { Format::Envelope } else { Format::Problem };
        describe_new_body(head, format.header_value());
        Some(raise::guarded_body(&error, format).0)
    }

    /// A plain failure stays one, with the text that the caller may read.
    pub(super) fn hand_on_text(
        &mut self,
        error: AppError,
        plain: PlainBody,
        head: &mut Parts,
    ) -> NewBody {
        let is_public = error.is_user_friendly()
            && head.extensions.get::<PrivateText>().is_none()
            && plain.progress != Progress::Enough
            && plain
                .text()
                .is_none_or(|text| redact(&text) == text && error.public_message() == text);
        let (error, is_mapped) = self.hand_on(error, head, false);
        let is_empty = plain.is_empty();
        head.extensions.get_or_insert_default::<HandedOn>().is_hidden |=
            is_mapped || !(is_public || is_empty);
        if is_empty || (is_public && !is_mapped) {
            return plain.into_old_body();
        }
        let reply = Reply::text(error.public_message());
        reply.content_type.into_iter().for_each(|it| describe_new_body(head, it));
        NewBody::Whole(reply.body.into())
    }

    /// Gives the error as this pipeline's mappers leave it, and whether one of them answered.
    fn hand_on(
        &mut self,
        mut error: AppError,
        head: &mut Parts,
        keeps_status: bool,
    ) -> (AppError, bool) {
        let mut handed_on = head.extensions.remove::<HandedOn>().unwrap_or_default();
        handed_on.unreported.iter().for_each(|it| _ = it.claim());
        self.forget_embedded(&error);
        self.report_lost(None);

        let was_mapped = handed_on.is_mapped;
        let due = handed_on.mappers_tried..handed_on.snapshots.len() + 1;
        let around = current::snapshots(self.visit.as_mut());
        let nest = Nest::of([&*handed_on.snapshots, &around].concat());
        if let Some(nest) = nest.filter(|_| !was_mapped) {
            let mut request = FailedRequest::new(nest, error.clone());
            // A hand-written `Problem` that panics is for the outermost pipeline to replace.
            _ = run_rules(Overlay::identity(&error), || {
                let Some(mapped) = request.mapped(due.clone()) else { return };
                request.replace_error(mapped, &mut head.headers);
                if !keeps_status {
                    head.status = request.error.status();
                }
                (error, handed_on.is_mapped) = (request.error.clone(), true);
            });
        }
        let is_mapped = handed_on.is_mapped && !was_mapped;

        handed_on.mappers_tried = due.end;
        handed_on.add(around);
        let unreported =
            Arc::new(Unreported::new(error.clone(), handed_on.snapshots.clone(), Vec::new()));
        handed_on.unreported = Some(unreported.clone());
        head.extensions.insert(handed_on);
        current::announce(Raised {
            error: error.clone(),
            status: head.status,
            unreported: Some(unreported),
        });
        (error, is_mapped)
    }
}

fn describe_new_body(head: &mut Parts, content_type: http::HeaderValue) {
    forget_body(head);
    head.headers.remove(CONTENT_LENGTH);
    headers::insert(&mut head.headers, CONTENT_TYPE, content_type);
}
