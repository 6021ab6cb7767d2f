use std::convert::Infallible;

use axum::body::Body;
use axum::response::{IntoResponse, IntoResponseParts, Response as AxumResponse, ResponseParts};
use bytes::Bytes;
use serde::Serialize;

use crate::error::AppError;
use crate::extract::Json;
use crate::pipeline::Untouched;
use crate::wire::{ProblemDetails, Response};

fn respond(response: impl Into<http::Response<Bytes>>) -> AxumResponse {
    response.into().map(Body::from)
}

impl IntoResponse for AppError {
    fn into_response(self) -> AxumResponse {
        respond(self)
    }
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

impl IntoResponseParts for Untouched {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        parts.extensions_mut().insert(self);
        Ok(parts)
    }
}
