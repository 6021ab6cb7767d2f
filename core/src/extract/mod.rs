//! Extractors for axum and actix that report every mistake of a request at once.
//!
//! [`Json`], [`Query`], [`Path`] and [`Form`] replace the framework's own. Each missing, unknown or
//! wrong member is a field error at the path that the client wrote, and no rejected value reaches
//! the response or the log. `Validator` and `Garde` go around any of them to apply that crate's rules.
//!
//! ```
//! use axum::{Router, routing::post};
//! use thisproblem::extract::{Json, Path, Validator};
//!
//! #[derive(serde::Deserialize, validator::Validate)]
//! struct NewUser {
//!     #[validate(length(min = 12))]
//!     password: String,
//! }
//!
//! async fn sign_up(Path(team): Path<u32>, Validator(Json(user)): Validator<Json<NewUser>>) {}
//!
//! let app: Router = Router::new().route("/teams/{team}/users", post(sign_up));
//! ```

/// Calls `$implement!` for an input by itself and under each validator, with the extractor's type,
/// the bound on its value, the rules, and the constructor.
macro_rules! with_each_validator {
    ($implement:ident, $read:ident, $input:ident $(, $validator:ident, $garde:ident)?) => {
        $implement!($read, $input<T>, [Sized], rules::none, $input);
        #[cfg(feature = "validator")]
        const _: () = {
            use super::*;
            $implement!($read, Validator<$input<T>>, [validator::Validate], rules::validator, |it| Validator($input(it)));
            $($implement!($read, $validator<T>, [validator::Validate], rules::validator, $validator);)?
        };
        #[cfg(feature = "validator-0_20")]
        const _: () = {
            use super::validator_0_20::*;
            $implement!($read, Validator<$input<T>>, [::validator_0_20::Validate], rules::validator_0_20, |it| Validator($input(it)));
            $($implement!($read, $validator<T>, [::validator_0_20::Validate], rules::validator_0_20, $validator);)?
        };
        #[cfg(feature = "garde")]
        const _: () = {
            use super::*;
            $implement!($read, Garde<$input<T>>, [garde::Validate<Context: Default>], rules::garde, |it| Garde($input(it)));
            $($implement!($read, $garde<T>, [garde::Validate<Context: Default>], rules::garde, $garde);)?
        };
    };
}

#[cfg(feature = "actix")]
mod actix;
#[cfg(feature = "actix")]
mod actix_body;
#[cfg(feature = "axum")]
mod axum;
mod pairs;
mod parameters;
mod parse;
mod rules;
#[cfg(feature = "axum")]
mod upload;
mod walk;

use bytes::Bytes;
use http::HeaderValue;
use http::header::CONTENT_TYPE;
use serde::Serialize;

#[cfg(feature = "axum")]
pub use self::upload::Upload;
use crate::adapter::response::raise;
use crate::guard;

macro_rules! extractors {
    ($($(#[$attribute:meta])* pub struct $name:ident;)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name<T>(pub T);

        impl<T> std::ops::Deref for $name<T> {
            type Target = T;

            fn deref(&self) -> &T {
                &self.0
            }
        }

        impl<T> std::ops::DerefMut for $name<T> {
            fn deref_mut(&mut self) -> &mut T {
                &mut self.0
            }
        }
    )*};
}

extractors! {
    /// A JSON body with no rules beyond its type.
    ///
    /// It is a response too. Data that fails to serialize gives a clean 500 under any status.
    pub struct Json;

    /// The query string.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub struct Query;

    /// The parameters of the route: one value, a tuple or a struct.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub struct Path;

    /// A URL-encoded body, or on axum the query string of a `GET`. It is a response too.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub struct Form;
}

#[cfg(feature = "validator")]
extractors! {
    /// A [`Json`], [`Query`], [`Path`] or [`Form`] that has passed its `validator` rules. It needs
    /// the feature `validator`.
    pub struct Validator;

    /// Short for `Validator<Json<T>>`.
    pub struct ValidatorJson;
}

/// The extractors for validator 0.20. One type cannot take the `Validate` of two versions.
#[cfg(feature = "validator-0_20")]
pub mod validator_0_20 {
    extractors! {
        /// A [`Json`](super::Json), [`Query`](super::Query), [`Path`](super::Path) or
        /// [`Form`](super::Form) that has passed its `validator` rules.
        pub struct Validator;

        /// Short for `Validator<Json<T>>`.
        pub struct ValidatorJson;
    }
}

#[cfg(feature = "garde")]
extractors! {
    /// A [`Json`], [`Query`], [`Path`] or [`Form`] that has passed its `garde` rules, under the
    /// default context. It needs the feature `garde`.
    pub struct Garde;

    /// Short for `Garde<Json<T>>`.
    pub struct GardeJson;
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
