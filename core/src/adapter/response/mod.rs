//! A failure as an HTTP response.

pub(crate) mod headers;
mod items;
#[cfg(feature = "http-body")]
pub(crate) mod late_body;
pub(crate) mod marks;
mod page;
#[cfg(feature = "http-body")]
pub(crate) mod plain_body;
mod preview;
pub(crate) mod raise;
#[cfg(feature = "http-body")]
pub(super) mod success;
pub(crate) mod write;

use bytes::Bytes;
use http::Response;
use http::header::WWW_AUTHENTICATE;
use http::{request, response};

use self::headers::DEFAULT_CHALLENGE;
use self::marks::Mark;
use self::write::BodyWriter;
use super::grpc::{self, Speech};
use crate::error::AppError;
use crate::pipeline::engine::{Mappers, Options};
use crate::pipeline::nest::Nest;
use crate::pipeline::snapshot::Snapshot;
use crate::pipeline::{self, FailedRequest, Pipeline, Untouched};

impl Pipeline {
    /// The response to one failure, for a server with no adapter. It is logged here.
    #[track_caller]
    pub fn respond(&self, request: &request::Parts, error: impl Into<AppError>) -> Response<Bytes> {
        self.respond_to(request, error.into())
    }

    fn respond_to(&self, request: &request::Parts, error: AppError) -> Response<Bytes> {
        let speech = Speech::of_head(&request.method, &request.headers);
        let nest = Nest::new(Vec::new(), Snapshot::of(&request.into(), self));
        let (mut head, ()) = Response::new(()).into_parts();
        let is_grpc_status = speech.is_surely_grpc();
        let mark = Mark { is_status_final: true, is_grpc_status, ..Mark::default() };
        let answer = answer(nest, error, speech, &mark, Mappers::All, false, &mut head);
        Response::from_parts(head, answer.body)
    }
}

pub(crate) struct Answer {
    pub(super) body: Bytes,
    pub(super) request: FailedRequest,
    pub(super) is_caught: bool,
}

/// Rewrites the head of the response that `error` came as, and gives its new body.
pub(super) fn answer(
    mut nest: Nest,
    error: AppError,
    speech: Speech,
    mark: &Mark,
    mappers: Mappers,
    had_no_body: bool,
    head: &mut response::Parts,
) -> Answer {
    if mark.has_default_challenge {
        let stock = DEFAULT_CHALLENGE.as_bytes();
        pipeline::headers::remove_value(&mut head.headers, &WWW_AUTHENTICATE, stock);
    }
    headers::forget_body(head);
    nest.note_id_of(&head.headers);
    let mut request = FailedRequest::new(nest, error);
    let status = Some(head.status).filter(|_| !mark.is_status_final);
    let options = Options { mappers, status, had_no_body, ..Options::of_response() };
    let (body, is_caught) = match speech {
        Speech::Http => BodyWriter::of_response(mark).answer(&mut request, options, head),
        // A gRPC client would read a body as a frame.
        _ => (Vec::new(), grpc::answer(&mut request, options, mark, head)),
    };

    let body = headers::fit(head, request.method(), body);
    headers::add_request_id(&mut head.headers, &request);
    match head.extensions.get_mut() {
        Some(carried) => *carried = request.error.clone(),
        None => _ = head.extensions.insert(request.error.clone()),
    }
    head.extensions.insert(Untouched);
    Answer { body, request, is_caught }
}
