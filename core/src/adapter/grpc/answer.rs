//! Puts the status of a failed call in its head or its trailers.

use http::header::CONTENT_TYPE;
use http::response::Parts;
use http::{HeaderMap, HeaderValue, StatusCode};
use tonic::Status;

use super::write::StatusWriter;
use super::{GRPC_STATUS, is_content_type};
use crate::adapter::response::headers::add_request_id;
use crate::adapter::response::marks::Mark;
use crate::adapter::response::write::{BodyWriter, Written};
use crate::error::AppError;
use crate::guard;
use crate::pipeline::engine::Options;
use crate::pipeline::nest::Nest;
use crate::pipeline::writer::{Notes, Writer};
use crate::pipeline::{FailedRequest, headers};
use crate::problem::status;
use crate::wire::Failure;
use crate::wire::grpc::{drop_forbidden, forget_status};

/// Says whether a catcher answered.
pub(super) fn in_head(
    request: &mut FailedRequest,
    options: Options<'_>,
    mark: &Mark,
    head: &mut Parts,
) -> bool {
    head.extensions.remove::<Status>();
    let asked_for = options.status.filter(|status| !status::is_error(*status));
    let options = Options { status: options.status.filter(|_| asked_for.is_none()), ..options };
    let caught = answer(request, options, mark, &mut head.headers);
    let of_call = mark.is_grpc_status.then_some(StatusCode::OK);
    head.status = caught.or(of_call).or(asked_for).unwrap_or_else(|| request.error.status());
    caught.is_some()
}

pub(super) fn in_trailers(mut nest: Nest, error: AppError, trailers: &mut HeaderMap) {
    nest.note_id_of(trailers);
    let mut request = FailedRequest::new(nest, error);
    answer(&mut request, Options::of_response(), &Mark::default(), trailers);
    trailers.remove(CONTENT_TYPE);
    add_request_id(trailers, &request);
}

/// Gives the HTTP status of a catcher's answer, if there is one.
fn answer(
    request: &mut FailedRequest,
    options: Options<'_>,
    mark: &Mark,
    metadata: &mut HeaderMap,
) -> Option<StatusCode> {
    forget_status(metadata);
    let content_type = metadata.remove(CONTENT_TYPE);
    let service = request.path().rsplit('/').nth(1).filter(|name| !name.is_empty());
    let mut writer = StatusOrReply(
        StatusWriter { service: service.map(str::to_owned) },
        BodyWriter::of_response(mark),
    );
    // A reply that was written for HTTP would take the status from a gRPC client.
    let options = Options {
        sends_reply: Some(|reply| reply.headers.iter().any(|(name, _)| name == GRPC_STATUS)),
        ..options
    };
    match request.answer(options, metadata, &mut writer, |_, _| {}) {
        Ok(status) => {
            metadata.clear();
            // That of gRPC-Web stays.
            let content_type = content_type.filter(|it| is_content_type(it.as_bytes()));
            let stock = const { HeaderValue::from_static("application/grpc") };
            headers::insert(metadata, CONTENT_TYPE, content_type.unwrap_or(stock));
            put_in(metadata, &status);
            None
        }
        Err(caught) => {
            let status = caught.status;
            caught.put_on(metadata, request);
            let mut faults = Vec::new();
            drop_forbidden(metadata, &mut faults);
            faults.iter().for_each(|fault| guard::log_fault(fault));
            Some(status)
        }
    }
}

pub(super) fn put_in(headers: &mut HeaderMap, status: &Status) {
    // It fails only for bytes that no header can hold, and tonic has encoded those.
    _ = status.add_header(headers);
}

struct StatusOrReply(StatusWriter, BodyWriter);

impl Writer for StatusOrReply {
    type Output = Result<Status, Written>;

    const TRANSLATES_BESIDE: bool = StatusWriter::TRANSLATES_BESIDE;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> Self::Output {
        super::note_code(failure, notes);
        if notes.is_caught {
            Err(self.1.write(failure, notes))
        } else {
            Ok(self.0.write(failure, notes))
        }
    }
}
