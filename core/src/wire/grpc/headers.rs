//! The three headers, or trailers, that a status travels in.

use http::HeaderMap;
use tonic::Status;

/// The status of a call that failed, without its details: tonic panics on those that are not base64.
pub(crate) fn failure_in(headers: &HeaderMap) -> Option<Status> {
    headers.get(Status::GRPC_STATUS).filter(|code| *code != "0")?;
    let names = [Status::GRPC_STATUS, Status::GRPC_MESSAGE].into_iter();
    let found = names.filter_map(|name| Some((name.clone(), headers.get(name)?.clone())));
    Status::from_header_map(&found.collect())
}

pub(crate) fn forget_status(headers: &mut HeaderMap) {
    for name in [Status::GRPC_STATUS, Status::GRPC_MESSAGE, Status::GRPC_STATUS_DETAILS] {
        headers.remove(name);
    }
}
