//! The extractors on axum.

use std::pin::Pin;

use axum::extract::path::ErrorKind;
use axum::extract::rejection::{PathRejection, RawFormRejection};
use axum::extract::{
    FromRequest, FromRequestParts, OptionalFromRequest, OptionalFromRequestParts, RawForm,
    RawPathParams, Request,
};
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::request::Parts;
use http::{HeaderValue, Method};
use serde::de::DeserializeOwned;

use super::parse::{self, refuse};
use super::rules::{self, Rules};
use super::walk::{Dialect, Document};
use super::{Form, Json, Path, Query};
use crate::args::Args;
use crate::error::AppError;
use crate::problem::Foreign;
use crate::validation::{FieldError, FieldPath, RequestPart, ValidationErrors};

/// Boxed, so that it is compiled once and not for each type.
type Reading<T> = Pin<Box<dyn Future<Output = Result<(T, Bytes), AppError>> + Send>>;

async fn json<T: DeserializeOwned>(request: Request, rules: Rules<T>) -> Result<T, AppError> {
    let (content_type, body) = read_json(request).await?;
    parse::json(content_type.as_bytes(), &body, rules)
}

#[inline(never)]
fn read_json(request: Request) -> Reading<HeaderValue> {
    Box::pin(async {
        let content_type = request.headers().get(CONTENT_TYPE).cloned();
        let content_type = content_type.unwrap_or(HeaderValue::from_static(""));
        let body = Bytes::from_request(request, &()).await;
        let body = body.map_err(|refusal| refuse(refusal.meaning().status.as_u16(), refusal))?;
        parse::check_content_type(&String::from_utf8_lossy(content_type.as_bytes()), parse::JSON)?;
        Ok((content_type, body))
    })
}

async fn form<T: DeserializeOwned>(request: Request, rules: Rules<T>) -> Result<T, AppError> {
    let (part, body) = read_form(request).await?;
    parse::pairs(parse::form(&body)?, part, rules)
}

#[inline(never)]
fn read_form(request: Request) -> Reading<RequestPart> {
    let part = if request.method() == Method::GET { RequestPart::Query } else { RequestPart::Form };
    Box::pin(async move {
        match RawForm::from_request(request, &()).await {
            Ok(RawForm(body)) => Ok((part, body)),
            Err(RawFormRejection::InvalidFormContentType(_)) => {
                Err(parse::wrong_content_type(parse::FORM))
            }
            Err(refusal) => Err(refuse(refusal.meaning().status.as_u16(), refusal)),
        }
    })
}

async fn query<T: DeserializeOwned>(parts: &mut Parts, rules: Rules<T>) -> Result<T, AppError> {
    parse::pairs(parts.uri.query().unwrap_or_default().as_bytes(), RequestPart::Query, rules)
}

async fn path<T: DeserializeOwned + Send>(
    parts: &mut Parts,
    rules: Rules<T>,
) -> Result<T, AppError> {
    let raw = RawPathParams::from_request_parts(parts, &()).await.ok();
    let parsed = match <axum::extract::Path<T> as FromRequestParts<()>>::from_request_parts(
        parts,
        &(),
    )
    .await
    {
        Ok(axum::extract::Path(value)) => Some(value),
        // The route and the type do not fit, and the text holds no value.
        Err(refusal) if refusal.status().is_server_error() => return Err(refuse(500, refusal)),
        Err(refusal) => {
            if let PathRejection::FailedToDeserializePathParams(refusal) = refusal
                && let ErrorKind::InvalidUtf8InPathParam { key } = refusal.kind()
            {
                let entry =
                    (FieldPath::new().with(key), FieldError::stock("FieldInvalid", Args::new()));
                return Err(parse::invalid(
                    ValidationErrors::from_iter([entry]),
                    RequestPart::Path,
                ));
            }
            None
        }
    };
    parse::conclude(parsed, rules, RequestPart::Path, &|| {
        Document::of_pairs(Dialect::AxumPath, raw.as_ref()?)
    })
}

macro_rules! from_body {
    ($read:ident, $extractor:ty, [$($bound:tt)*], $rules:path, $new:expr) => {
        impl<T: DeserializeOwned + $($bound)*, S: Send + Sync> FromRequest<S> for $extractor {
            type Rejection = AppError;

            async fn from_request(request: Request, _: &S) -> Result<Self, AppError> {
                $read(request, $rules).await.map($new)
            }
        }
    };
}

/// As with axum's `Json`, there is none if the request has no `Content-Type`.
macro_rules! from_optional_body {
    ($read:ident, $extractor:ty, [$($bound:tt)*], $rules:path, $new:expr) => {
        from_body!($read, $extractor, [$($bound)*], $rules, $new);

        impl<T: DeserializeOwned + $($bound)*, S: Send + Sync> OptionalFromRequest<S> for $extractor {
            type Rejection = AppError;

            async fn from_request(request: Request, _: &S) -> Result<Option<Self>, AppError> {
                if !request.headers().contains_key(CONTENT_TYPE) {
                    return Ok(None);
                }
                $read(request, $rules).await.map($new).map(Some)
            }
        }
    };
}

macro_rules! from_head {
    ($read:ident, $extractor:ty, [$($bound:tt)*], $rules:path, $new:expr) => {
        impl<T: DeserializeOwned + $($bound)*, S: Send + Sync> FromRequestParts<S> for $extractor {
            type Rejection = AppError;

            async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, AppError> {
                $read(parts, $rules).await.map($new)
            }
        }
    };
}

/// As with axum's `Path`, there is none if the type needs parameters and the route has none.
macro_rules! from_route {
    ($read:ident, $extractor:ty, [$($bound:tt)*], $rules:path, $new:expr) => {
        from_head!($read, $extractor, [Send + $($bound)*], $rules, $new);

        impl<T: DeserializeOwned + Send + $($bound)*, S: Send + Sync> OptionalFromRequestParts<S> for $extractor {
            type Rejection = AppError;

            async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Option<Self>, AppError> {
                let raw = RawPathParams::from_request_parts(parts, &()).await;
                let has_none = raw.is_ok_and(|raw| raw.iter().next().is_none());
                match $read(parts, $rules).await {
                    Err(error) if has_none && error.status().is_server_error() => Ok(None),
                    result => result.map($new).map(Some),
                }
            }
        }
    };
}

with_each_validator!(from_optional_body, json, Json, ValidatorJson, GardeJson);
with_each_validator!(from_body, form, Form);
with_each_validator!(from_head, query, Query);
with_each_validator!(from_route, path, Path);
