//! A request that can still fail after its head has left, as a gRPC call can.

use bytes::Bytes;
use http::response::Parts;

use super::answer::answer;
use super::mark::Mark;
use super::scope::Settings;
use super::snapshot::Snapshot;
use crate::error::AppError;

#[derive(Clone)]
pub(crate) struct OpenCall {
    pub(super) outermost: Snapshot,
    /// Innermost first.
    pub(super) inner: Vec<Snapshot>,
}

impl OpenCall {
    pub(crate) fn rewrites_plain_errors(&self) -> bool {
        Settings::rewrites_plain_errors(self.inner.iter().chain([&self.outermost]))
    }

    /// Rewrites `head`, which stands for that of a response, and gives the body.
    pub(crate) fn answer(self, error: AppError, head: &mut Parts) -> Bytes {
        let mark = Mark { inner: self.inner, is_status_final: true, ..Mark::default() };
        answer(self.outermost, error, mark, head, |_, _| {})
    }
}
