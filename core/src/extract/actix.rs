//! The extractors on actix-web.

use std::pin::Pin;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpMessage, HttpRequest, web};
use bytes::Bytes;
use percent_encoding::percent_decode_str;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::value::RawValue;

use super::actix_body::body;
use super::parse::{self, refuse};
use super::rules::{self, Rules};
use super::walk::{Dialect, Document};
use super::{Form, Json, Path, Query};
use crate::error::AppError;
use crate::validation::RequestPart;

async fn json<T: DeserializeOwned>(
    request: HttpRequest,
    payload: Payload,
    rules: Rules<T>,
) -> Result<T, AppError> {
    let inflate = async |payload: &mut Payload| {
        let json = web::JsonBody::<Box<RawValue>>::new(&request, payload, None, false);
        Ok(Box::<str>::from(json.limit(usize::MAX).await?).into_string().into())
    };
    let body = body::<web::Json<IgnoredAny>>(&request, payload, parse::JSON, inflate).await?;
    parse::json(content_type(&request).as_bytes(), &body, rules)
}

async fn form<T: DeserializeOwned>(
    request: HttpRequest,
    payload: Payload,
    rules: Rules<T>,
) -> Result<T, AppError> {
    let inflate = async |payload: &mut Payload| {
        let form = web::UrlEncoded::<Vec<(String, String)>>::new(&request, payload);
        Ok(Bytes::from(serde_urlencoded::to_string(form.limit(usize::MAX).await?)?))
    };
    let body = body::<web::Form<IgnoredAny>>(&request, payload, parse::FORM, inflate).await?;
    let Some(encoding) = request.encoding().ok().filter(|it| it.name() != "UTF-8") else {
        return parse::pairs(parse::form(&body)?, RequestPart::Form, rules);
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&body);
    let text = text.ok_or_else(|| refuse(400, format!("The body is not {}.", encoding.name())))?;
    parse::pairs(parse::form(text.as_bytes())?, RequestPart::Form, rules)
}

async fn query<T: DeserializeOwned>(request: HttpRequest, rules: Rules<T>) -> Result<T, AppError> {
    parse::pairs(request.query_string().as_bytes(), RequestPart::Query, rules)
}

async fn path<T: DeserializeOwned>(request: HttpRequest, rules: Rules<T>) -> Result<T, AppError> {
    let decode = |(name, value)| (name, percent_decode_str(value).decode_utf8_lossy());
    let index = || Document::of_pairs(Dialect::ActixPath, request.match_info().iter().map(decode));
    parse::conclude(request.match_info().load().ok(), rules, RequestPart::Path, &index)
}

pub(super) fn content_type(request: &HttpRequest) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(request.headers().get("content-type").map_or(b"", |it| it.as_bytes()))
}

macro_rules! from_request {
    ($extractor:ty, [$($bound:tt)*], $new:expr, |$request:ident, $payload:pat_param| $read:expr) => {
        impl<T: DeserializeOwned + 'static + $($bound)*> FromRequest for $extractor {
            type Error = AppError;
            type Future = Pin<Box<dyn Future<Output = Result<Self, AppError>>>>;

            fn from_request($request: &HttpRequest, $payload: &mut Payload) -> Self::Future {
                let value = $read;
                Box::pin(async { value.await.map($new) })
            }
        }
    };
}

macro_rules! from_body {
    ($read:ident, $extractor:ty, $bound:tt, $rules:path, $new:expr) => {
        from_request!($extractor, $bound, $new, |request, payload| $read(
            request.clone(),
            payload.take(),
            $rules
        ));
    };
}

macro_rules! from_head {
    ($read:ident, $extractor:ty, $bound:tt, $rules:path, $new:expr) => {
        from_request!($extractor, $bound, $new, |request, _| $read(request.clone(), $rules));
    };
}

with_each_validator!(from_body, json, Json, ValidatorJson, GardeJson);
with_each_validator!(from_body, form, Form);
with_each_validator!(from_head, query, Query);
with_each_validator!(from_head, path, Path);
