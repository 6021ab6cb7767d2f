//! Implements the frameworks' traits for a problem type.
//!
//! The macros' definitions depend on this crate's features, so a domain crate names no framework.
//! With `for<'x>`, a bound that does not hold disables the impl, where it would be a compile error.

pub use std::convert::From;
pub use std::marker::{Send, Sized, Sync};

#[cfg(feature = "actix")]
pub use ::actix_web::{self, HttpRequest, HttpResponse, Responder};
#[cfg(feature = "axum")]
pub use ::axum::response::{IntoResponse, Response as AxumResponse};
#[cfg(feature = "tonic")]
pub use ::tonic::Status;

pub use crate::__convert_to as convert_to;
#[cfg(feature = "actix")]
pub use crate::__integrate_actix as actix;
#[cfg(feature = "axum")]
pub use crate::__integrate_axum as axum;
#[cfg(feature = "tonic")]
pub use crate::__integrate_tonic as tonic;
pub use crate::__integrate_utoipa as utoipa;
#[cfg(not(feature = "actix"))]
pub use crate::__nothing as actix;
#[cfg(not(feature = "axum"))]
pub use crate::__nothing as axum;
#[cfg(not(feature = "tonic"))]
pub use crate::__nothing as tonic;
pub use crate::error::AppError;
pub use crate::problem::Problem;

macro_rules! utoipa_versions {
    ($($feature:literal $version:ident $utoipa:ident),*) => {$(
        pub mod $version {
            #[cfg(feature = $feature)]
            pub use {
                crate::__into_responses as integrate,
                crate::openapi::$version::responses::{Responses, of_type},
                ::$utoipa::IntoResponses,
            };

            #[cfg(not(feature = $feature))]
            pub use crate::__nothing as integrate;
        }
    )*};
}

utoipa_versions!("utoipa-5" v5 utoipa_5, "utoipa" v6 utoipa);

#[doc(hidden)]
#[macro_export]
macro_rules! __integrate {
    ([$($framework:ident)*] $params:tt $ty:tt $predicates:tt) => {
        const _: () = {
            // Where one of the impls conflicts with the user's, the compiler prints this name.
            use $crate::__private::impls as to_keep_your_own_impl_add_no_response;
            $(to_keep_your_own_impl_add_no_response::$framework!(
                to_keep_your_own_impl_add_no_response $params $ty $predicates
            );)*
        };
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __integrate_axum {
    ($i:ident [$($params:tt)*] [$ty:ty] [$($predicates:tt)*]) => {
        #[automatically_derived]
        impl $($params)* $i::IntoResponse for $ty
        where
            $($predicates)*
            for<'__x> $ty: $i::Problem + $i::Sized + $i::Send + $i::Sync + 'static,
        {
            fn into_response(self) -> $i::AxumResponse {
                $i::IntoResponse::into_response($i::raise(self))
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __integrate_actix {
    ($i:ident [$($params:tt)*] [$ty:ty] [$($predicates:tt)*]) => {
        // Not `ResponseError`, which only lends the error: the pipeline needs to own it.
        $i::convert_to!($i::actix_web::Error, $i [$($params)*] [$ty] [$($predicates)*]);

        #[automatically_derived]
        impl $($params)* $i::Responder for $ty
        where
            $($predicates)*
            for<'__x> $ty: $i::Problem + $i::Sized + $i::Send + $i::Sync + 'static,
        {
            type Body = $i::actix_web::body::BoxBody;

            fn respond_to(self, __request: &$i::HttpRequest) -> $i::HttpResponse {
                $i::Responder::respond_to($i::raise(self), __request)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __integrate_tonic {
    ($i:ident $params:tt $ty:tt $predicates:tt) => {
        $i::convert_to!($i::Status, $i $params $ty $predicates);
    };
}

/// `?` into a framework's error, by way of `AppError`.
#[doc(hidden)]
#[macro_export]
macro_rules! __convert_to {
    ($target:ty, $i:ident [$($params:tt)*] [$ty:ty] [$($predicates:tt)*]) => {
        #[automatically_derived]
        impl $($params)* $i::From<$ty> for $target
        where
            $($predicates)*
            for<'__x> $ty: $i::Problem + $i::Sized + $i::Send + $i::Sync + 'static,
        {
            #[track_caller]
            fn from(__problem: $ty) -> Self {
                $i::From::from(<$i::AppError as $i::From<$ty>>::from(__problem))
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __integrate_utoipa {
    ($i:ident $($rest:tt)*) => {
        $i::v5::integrate!(v5 $i $($rest)*);
        $i::v6::integrate!(v6 $i $($rest)*);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __into_responses {
    ($version:ident $i:ident [$($params:tt)*] [$ty:ty] [$($predicates:tt)*]) => {
        #[automatically_derived]
        impl $($params)* $i::$version::IntoResponses for $ty
        where
            $($predicates)*
            for<'__x> $ty: $i::Problem + $i::Sized,
        {
            fn responses() -> $i::$version::Responses {
                $i::$version::of_type::<Self>()
            }
        }
    };
}

/// Converts on a line of this crate, which is then not taken for where the error was raised.
pub fn raise(problem: impl Problem + Send + Sync + 'static) -> AppError {
    problem.into()
}

macro_rules! integrate_each {
    ($($problem:ty),*) => {
        $(__integrate!([actix axum tonic utoipa] [] [$problem] []);)*
    };
}

crate::base::with_base_types!(integrate_each);
integrate_each!(crate::client::DecodeError, crate::wire::RemoteError, crate::wire::StoredFailure);
