//! The extensions that say what a response is, beyond the `AppError` beside them.

use std::sync::Arc;

use crate::error::AppError;
use crate::pipeline::engine::Mappers;
use crate::pipeline::snapshot::Snapshot;
use crate::pipeline::unreported::Unreported;

/// How the handler raised it. The usual 4xx needs none.
#[derive(Clone, Default)]
pub(crate) struct Mark {
    /// The handler returned an envelope, so the answer stays one. With no error, it is a success.
    pub(crate) is_envelope: bool,
    /// It is a success with the default message, which a pipeline may translate.
    pub(crate) has_stock_message: bool,
    /// The status on the head is not one that the handler asked for.
    pub(crate) is_status_final: bool,
    /// It is surely for a gRPC client, and so is sent under a 200.
    pub(crate) is_grpc_status: bool,
    /// Nobody asked for its `WWW-Authenticate`.
    pub(crate) has_default_challenge: bool,
    pub(crate) unreported: Option<Arc<Unreported>>,
}

/// The body's text is the server's own, whatever status the framework gave it.
#[derive(Clone, Copy)]
pub(crate) struct PrivateText;

/// What the pipelines further in left for the outermost.
#[derive(Clone, Default)]
pub(crate) struct HandedOn {
    /// Innermost first.
    pub(crate) snapshots: Vec<Snapshot>,
    /// They shared their ids with the next pipeline, so it can tell whether they are of its request.
    pub(crate) shares_ids: bool,
    /// So many of them have run their mappers.
    pub(crate) mappers_tried: usize,
    pub(crate) is_mapped: bool,
    /// It is a plain failure whose text no longer tells its error.
    pub(crate) is_hidden: bool,
    pub(crate) unreported: Option<Arc<Unreported>>,
}

impl HandedOn {
    pub(crate) fn snapshots(response: &http::Extensions) -> &[Snapshot] {
        response.get::<Self>().map_or(&[], |it| &it.snapshots)
    }

    /// Takes the snapshots of a pipeline and of those around it.
    pub(crate) fn add(&mut self, around: Vec<Snapshot>) {
        self.shares_ids = around.len() > 1;
        self.snapshots.extend(around.into_iter().next());
    }

    /// A cache may replay the response to another request, which must get nothing of the first.
    pub(crate) fn bind_to(&mut self, own: &Snapshot) {
        let ids = |it: &Snapshot| it.ids.as_ref().map(Arc::as_ptr);
        if self.shares_ids && self.snapshots.last().and_then(ids) != ids(own) {
            for it in &mut self.snapshots {
                *it = Snapshot {
                    pipeline: it.pipeline.clone(),
                    route: it.route.clone(),
                    ..own.clone()
                };
            }
        }
    }

    pub(crate) fn mappers(&self) -> Mappers {
        if self.is_mapped { Mappers::None } else { Mappers::After(self.mappers_tried) }
    }

    pub(crate) fn hidden_error(&self) -> Option<AppError> {
        self.unreported.as_ref().filter(|_| self.is_hidden).map(|it| it.error.clone())
    }
}
