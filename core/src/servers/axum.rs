use std::cell::OnceCell;
use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::body::{Body, HttpBody};
use axum::extract::FromRequestParts;
use axum::response::{IntoResponse, IntoResponseParts, Response as AxumResponse, ResponseParts};
use bytes::Bytes;
use http::request::Parts;
use http_body::{Frame, SizeHint};
use serde::Serialize;

use crate::adapter::response::raise::{self, raise};
use crate::adapter::{Enclosed, enclosing_reporter};
use crate::error::AppError;
use crate::extract::{Form, Json};
use crate::pipeline::{Pipeline, Reporter, Untouched};
use crate::wire::{Format, ProblemDetails, Response};

fn respond(response: impl Into<http::Response<Bytes>>) -> AxumResponse {
    response.into().map(Body::from)
}

impl IntoResponse for AppError {
    fn into_response(self) -> AxumResponse {
        let body = Unwritten { error: Some(self.clone()), written: OnceCell::new() };
        raise(self, Format::Problem, Body::new(body), false)
    }
}

/// The body of an error, which is written only if something reads it before a pipeline does.
struct Unwritten {
    /// Taken when the body is read.
    error: Option<AppError>,
    written: OnceCell<(Bytes, bool)>,
}

impl HttpBody for Unwritten {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        Poll::Ready(self.error.take().map(|error| {
            let (bytes, has_faults) = self.written.take().unwrap_or_else(|| write(&error));
            if has_faults {
                raise::log_faults_of_body(error);
            }
            Ok(Frame::data(bytes))
        }))
    }

    fn is_end_stream(&self) -> bool {
        self.error.is_none()
    }

    fn size_hint(&self) -> SizeHint {
        let written = self.error.as_ref().map(|error| self.written.get_or_init(|| write(error)));
        SizeHint::with_exact(written.map_or(0, |(bytes, _)| bytes.len() as u64))
    }
}

fn write(error: &AppError) -> (Bytes, bool) {
    raise::guarded_body(error, Format::Problem)
}

impl IntoResponse for ProblemDetails {
    fn into_response(self) -> AxumResponse {
        respond(self)
    }
}

impl<T: Serialize> IntoResponse for Response<T> {
    fn into_response(self) -> AxumResponse {
        respond(self)
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> AxumResponse {
        respond(self)
    }
}

impl<T: Serialize> IntoResponse for Form<T> {
    fn into_response(self) -> AxumResponse {
        respond(self)
    }
}

/// It has the rules of all the pipelines around the route.
impl<S: Sync> FromRequestParts<S> for Reporter {
    type Rejection = AppError;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, AppError> {
        match request.extensions.get::<Enclosed>() {
            Some(Enclosed) => enclosing_reporter(),
            None => Ok(Pipeline::new().reporter(request)),
        }
    }
}

impl IntoResponseParts for Untouched {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        parts.extensions_mut().insert(self);
        Ok(parts)
    }
}
