//! Makes an error's `http::Response`, with the extensions by which a pipeline knows it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bytes::Bytes;
use http::StatusCode;

use super::{Format, View, Written, buffer};
use crate::error::{AppError, log};

/// The handler returned an envelope, so the answer stays one.
#[derive(Clone, Copy)]
pub(crate) struct FailedEnvelope;

/// The data of a success failed to serialize, so no other status may be asked for.
#[derive(Clone, Copy)]
pub(crate) struct Unwritable;

impl Unwritable {
    pub(crate) fn error<T>(why: &str) -> AppError {
        let message = format!("`{}` failed to serialize: {why}", std::any::type_name::<T>());
        crate::base::Internal::new(message).into()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SuccessfulEnvelope {
    /// It has the default message, which a pipeline may translate.
    #[cfg_attr(not(any(feature = "tower", feature = "actix")), expect(dead_code))]
    pub(crate) is_stock: bool,
}

/// Logs a failure when the last copy of its response is dropped, unless a pipeline took it over.
#[derive(Clone)]
pub(crate) struct Unreported(Arc<Pending>);

struct Pending {
    error: AppError,
    status: StatusCode,
    extensions: Vec<u8>,
    faults: Vec<String>,
    is_claimed: AtomicBool,
}

impl Unreported {
    pub(crate) fn claim(self) {
        self.0.is_claimed.store(true, Ordering::Relaxed);
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        if !self.is_claimed.load(Ordering::Relaxed) {
            let Self { error, status, extensions, faults, .. } = &*self;
            let code = error.code();
            log::Event { error, status: *status, code, extensions, faults, request: None }.emit();
        }
    }
}

impl Written {
    // Moving a response between calls costs a measurable share of making it.
    #[inline(always)]
    pub(super) fn into_response(mut self, error: AppError) -> http::Response<Bytes> {
        let mut response = http::Response::new(Bytes::new());
        *response.status_mut() = self.status;
        self.move_headers_to(response.headers_mut());
        if self.status.is_server_error() || !self.faults.is_empty() {
            response.extensions_mut().insert(Unreported(Arc::new(Pending {
                error: error.clone(),
                status: self.status,
                extensions: self.extensions().to_vec(),
                faults: self.faults,
                is_claimed: AtomicBool::new(false),
            })));
        }
        response.extensions_mut().insert(error);
        *response.body_mut() = buffer::into_bytes(self.body);
        response
    }
}

/// A problem, with the error in the response's extensions. A 5xx is logged once: by a pipeline, or
/// else when the response is dropped.
impl From<AppError> for http::Response<Bytes> {
    #[inline]
    fn from(error: AppError) -> Self {
        View::of(&*error).write(Format::Problem).into_response(error)
    }
}
