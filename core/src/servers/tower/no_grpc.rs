//! Stands for `grpc.rs` without the feature `tonic`, when a gRPC call is left alone.

use bytes::Bytes;
use http::Response;
use http::response::Parts;

use crate::pipeline::in_flight::InFlight;

#[derive(Default)]
pub(super) struct Watch {}

impl Watch {
    pub(super) fn begin(_: &mut InFlight, _: &mut Parts) -> Self {
        Self {}
    }

    pub(super) fn has_ended(&self) -> bool {
        false
    }

    pub(super) fn poll<T>(&mut self, poll: impl FnOnce() -> T) -> T {
        poll()
    }
}

pub(super) fn response_of<E>(_: &E) -> Option<Response<Bytes>> {
    None
}

pub(super) fn adopt(_: &mut InFlight, _: &mut Parts) {}
