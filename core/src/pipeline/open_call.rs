//! A request whose failures are not its response's: a gRPC call after its head has left, or a
//! GraphQL operation.

use http::response::Parts;

use super::answer::answer;
use super::mark::Mark;
use super::snapshot::Snapshot;
use crate::error::AppError;

#[derive(Clone)]
pub(crate) struct OpenCall {
    pub(super) outermost: Snapshot,
    /// Innermost first.
    pub(super) inner: Vec<Snapshot>,
}

impl OpenCall {
    /// Writes the answer into `head`, which stands for that of a response.
    pub(crate) fn answer(self, error: AppError, head: &mut Parts) {
        let mark = Mark { inner: self.inner, is_status_final: true, ..Mark::default() };
        answer(self.outermost, error, mark, head, |_, _| {});
    }

    #[cfg(feature = "tonic")]
    pub(crate) fn rewrites_plain_errors(&self) -> bool {
        super::scope::Settings::rewrites_plain_errors(self.inner.iter().chain([&self.outermost]))
    }
}

#[cfg(feature = "async-graphql")]
impl OpenCall {
    pub(crate) fn of_graphql(pipeline: &super::Pipeline, request: &http::request::Parts) -> Self {
        use super::snapshot::{Protocol, Route};

        let mut outermost = Snapshot::of(request, pipeline);
        (outermost.protocol, outermost.route) = (Protocol::GraphQl, Route::of(&request.extensions));
        let spare_trace_id = &mut outermost.extra.get_or_insert_default().spare_trace_id;
        *spare_trace_id = Some(super::resolve::trace_id::random());
        Self { outermost, inner: Vec::new() }
    }

    pub(crate) fn at_field(&self, path: Option<String>) -> Self {
        let mut call = self.clone();
        call.outermost.extra.get_or_insert_default().field = path;
        call
    }
}
