use std::convert::Infallible;

use axum::RequestExt;
use axum::body::Body;
use axum::extract::{FromRequest, Request};
use http_body_util::BodyExt;

use crate::foreign::unread::OfRequest;

/// The request's body on axum, to be read as a stream, under `DefaultBodyLimit`.
///
/// The error of a plain [`Body`] does not say whose body it was, so `?` makes it a 500. That of
/// this one is a 413 for a limit, and a 400 for a body that breaks off.
///
/// ```
/// use http_body_util::BodyExt;
/// use thisproblem::{AppError, extract::Upload};
///
/// async fn store(Upload(mut body): Upload) -> Result<(), AppError> {
///     while let Some(frame) = body.frame().await {
///         println!("{:?}", frame?.data_ref());
///     }
///     Ok(())
/// }
/// ```
#[derive(Debug)]
pub struct Upload(pub Body);

impl<S: Send + Sync> FromRequest<S> for Upload {
    type Rejection = Infallible;

    async fn from_request(request: Request, _: &S) -> Result<Self, Infallible> {
        Ok(Self(Body::new(request.into_limited_body().map_err(OfRequest))))
    }
}
