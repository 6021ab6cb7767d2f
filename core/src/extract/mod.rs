//! Extractors for axum and actix that parse a JSON body, and validate it.
//!
//! A missing or wrongly typed member is a field error at its path, like a validator's, and no
//! rejected value reaches the response or the log. Parsing stops at the first such member. The
//! framework's own limit on the size of a body holds.
//!
//! ```
//! use axum::{Router, routing::post};
//! use thisproblem::extract::ValidatorJson;
//!
//! #[derive(serde::Deserialize, validator::Validate)]
//! struct NewUser {
//!     #[validate(length(min = 12))]
//!     password: String,
//! }
//!
//! async fn sign_up(ValidatorJson(user): ValidatorJson<NewUser>) {}
//!
//! let app: Router = Router::new().route("/users", post(sign_up));
//! ```

mod parse;

use std::ops::{Deref, DerefMut};

use bytes::Bytes;
use http::HeaderValue;
use http::header::CONTENT_TYPE;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{AppError, OneOff};
use crate::guard;
use crate::pipeline::raise;
use crate::validation::ValidationErrors;

macro_rules! extractor {
    ($(#[$doc:meta])* $name:ident where [$($bounds:tt)*], $validate:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name<T>(pub T);

        impl<T: DeserializeOwned + $($bounds)*> $name<T> {
            fn read(content_type: Option<&[u8]>, body: &[u8]) -> Result<Self, AppError> {
                let value = parse::json(content_type, body)?;
                let validate: fn(&T) -> Result<(), ValidationErrors> = $validate;
                validate(&value).map_err(parse::invalid)?;
                Ok(Self(value))
            }
        }

        impl<T> Deref for $name<T> {
            type Target = T;

            fn deref(&self) -> &T {
                &self.0
            }
        }

        impl<T> DerefMut for $name<T> {
            fn deref_mut(&mut self) -> &mut T {
                &mut self.0
            }
        }

        #[cfg(feature = "axum")]
        impl<T: DeserializeOwned + $($bounds)*, S: Send + Sync> axum::extract::FromRequest<S> for $name<T> {
            type Rejection = AppError;

            async fn from_request(request: axum::extract::Request, state: &S) -> Result<Self, AppError> {
                let content_type = request.headers().get("content-type").cloned();
                let body = Bytes::from_request(request, state).await;
                let body = body.map_err(|refusal| unread(refusal.status().as_u16(), refusal))?;
                Self::read(content_type.as_ref().map(|it| it.as_bytes()), &body)
            }
        }

        #[cfg(feature = "actix")]
        impl<T: DeserializeOwned + 'static + $($bounds)*> actix_web::FromRequest for $name<T> {
            type Error = AppError;
            type Future = std::pin::Pin<Box<dyn Future<Output = Result<Self, AppError>>>>;

            fn from_request(
                request: &actix_web::HttpRequest,
                payload: &mut actix_web::dev::Payload,
            ) -> Self::Future {
                let content_type = request.headers().get("content-type").cloned();
                let body = Bytes::from_request(request, payload);
                Box::pin(async move {
                    let body = body.await.map_err(|refusal| {
                        unread(refusal.as_response_error().status_code().as_u16(), refusal)
                    })?;
                    Self::read(content_type.as_ref().map(|it| it.as_bytes()), &body)
                })
            }
        }
    };
}

extractor! {
    /// A JSON body with no rules beyond its type.
    ///
    /// It is a response too. Data that fails to serialize gives a clean 500 under any status.
    Json where [Sized], |_| Ok(())
}

#[cfg(feature = "validator")]
extractor! {
    /// A JSON body that has passed its `validator` rules. It needs the feature `validator`.
    ValidatorJson where [validator::Validate], |value| value.validate().map_err(Into::into)
}

#[cfg(feature = "garde")]
extractor! {
    /// A JSON body that has passed its `garde` rules, under the default context. It needs the
    /// feature `garde`.
    GardeJson where [garde::Validate<Context: Default>],
    |value| crate::validation::from_garde(|| value.validate())
}

impl<T: Serialize> From<Json<T>> for http::Response<Bytes> {
    fn from(Json(data): Json<T>) -> Self {
        match guard::attempt(|| serde_json::to_vec(&data)) {
            Ok(body) => {
                let mut response = Self::new(body.into());
                let json = HeaderValue::from_static("application/json");
                response.headers_mut().insert(CONTENT_TYPE, json);
                response
            }
            Err(why) => raise::unwritable::<T>(&why, false),
        }
    }
}

/// The framework would not hand over the body, most often for its size.
fn unread(status: u16, why: impl ToString) -> AppError {
    let status = http::StatusCode::from_u16(status).unwrap_or(http::StatusCode::BAD_REQUEST);
    AppError::unlocated(OneOff::of_status(status, Some(why.to_string())))
}
