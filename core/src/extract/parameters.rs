//! What code that was written for the framework's `Query`, `Path` and `Form` expects of ours.

use std::fmt::{self, Display};

use bytes::Bytes;
use http::HeaderValue;
use http::header::CONTENT_TYPE;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Form, Path, Query, parse, rules};
use crate::adapter::response::raise;
use crate::error::AppError;
use crate::guard;
use crate::validation::RequestPart;
use crate::versions::for_each_version;

macro_rules! conveniences {
    ($($name:ident)*) => {$(
        impl<T> $name<T> {
            /// The value.
            pub fn into_inner(self) -> T {
                self.0
            }
        }

        impl<T: Display> Display for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        const _: () = for_each_version!(utoipa, {
            /// utoipa asks this of what it finds within `Validator` or `Garde`.
            impl<T: utoipa::IntoParams> utoipa::IntoParams for $name<T> {
                fn into_params(
                    place: impl Fn() -> Option<utoipa::openapi::path::ParameterIn>,
                ) -> Vec<utoipa::openapi::path::Parameter> {
                    T::into_params(place)
                }
            }
        });
    )*};
}

conveniences!(Query Path Form);

impl<T: DeserializeOwned> Query<T> {
    /// Reads a query string, which has no leading `?`.
    ///
    /// # Errors
    ///
    /// A [`Validation`](crate::Validation) with every mistake.
    pub fn from_query(query: &str) -> Result<Self, AppError> {
        parse::pairs(query.as_bytes(), RequestPart::Query, rules::none).map(Self)
    }

    /// [`from_query`](Self::from_query) on the query of a URI.
    ///
    /// # Errors
    ///
    /// A [`Validation`](crate::Validation) with every mistake.
    pub fn try_from_uri(uri: &http::Uri) -> Result<Self, AppError> {
        Self::from_query(uri.query().unwrap_or_default())
    }
}

impl<T> From<T> for Path<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T> AsRef<T> for Path<T> {
    fn as_ref(&self) -> &T {
        &self.0
    }
}

impl<T: Serialize> Serialize for Form<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T: Serialize> From<Form<T>> for http::Response<Bytes> {
    fn from(Form(data): Form<T>) -> Self {
        match guard::attempt(|| serde_urlencoded::to_string(&data)) {
            Ok(body) => {
                let mut response = Self::new(body.into());
                response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(parse::FORM));
                response
            }
            Err(why) => raise::unwritable::<T>(&why, false),
        }
    }
}
