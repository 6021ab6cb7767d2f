// Some of it is read only by the servers' adapters.
#![cfg_attr(not(feature = "tower"), allow(dead_code))]

use std::sync::Arc;

use http::Extensions;

use super::Untouched;
use super::snapshot::Snapshot;
use super::unreported::Unreported;
use crate::error::AppError;

/// The one response extension that says what a response is, beyond the `AppError` beside it. The
/// usual 4xx needs none.
#[derive(Clone, Default)]
pub(crate) struct Mark {
    /// The handler returned an envelope, so the answer stays one. With no error, it is a success.
    pub(crate) is_envelope: bool,
    /// It is a success with the default message, which a pipeline may translate.
    pub(crate) has_stock_message: bool,
    /// The data of a success failed to serialize, so no other status may be asked for.
    pub(crate) is_status_final: bool,
    /// Nobody asked for its `WWW-Authenticate`.
    pub(crate) has_default_challenge: bool,
    /// The body's text is the server's own, whatever status the framework gave it.
    pub(crate) is_private: bool,
    /// It is surely for a gRPC client, and so is sent under a 200. Any caller can name gRPC's content
    /// type, and a proxy that asks a route for permission would take a 200 for a yes.
    pub(crate) is_grpc_status: bool,
    /// It came with no error and no body.
    pub(crate) had_no_body: bool,
    /// The catalog made it up.
    pub(crate) is_sample: bool,
    pub(crate) unreported: Option<Arc<Unreported>>,
    /// What the pipelines further in kept of the request, innermost first.
    pub(crate) inner: Vec<Snapshot>,
}

/// A request extension: a pipeline further out will answer.
#[derive(Clone, Copy)]
pub(crate) struct Enclosed;

// These three stand together so that they share one copy of the map's code: a failure takes as long
// to fetch its instructions as to run them.

/// Marks a request, and says whether this pipeline is the first to.
#[inline(never)]
pub(crate) fn enclose(request: &mut Extensions) -> bool {
    request.insert(Enclosed).is_none()
}

#[inline(never)]
pub(super) fn carry(response: &mut Extensions, error: AppError) {
    response.insert(error);
}

#[inline(never)]
pub(super) fn leave_untouched(response: &mut Extensions) {
    response.insert(Untouched);
}
