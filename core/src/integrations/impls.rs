//! Implements the frameworks' traits for a problem type.
//!
//! The macros' definitions depend on this crate's features, so a domain crate names no framework.
//! With `for<'x>`, a bound that does not hold disables the impl, where it would be a compile error.

pub use std::marker::{Send, Sized, Sync};

#[cfg(feature = "axum")]
pub use axum::response::{IntoResponse, Response as AxumResponse};

pub use crate::error::AppError;
pub use crate::problem::Problem;

#[doc(hidden)]
#[macro_export]
macro_rules! __integrate {
    ($params:tt $ty:tt $predicates:tt) => {
        const _: () = {
            #[allow(unused_imports)]
            use $crate::__private::impls as __i;
    $crate::__private::impls::axum!(__i $params $ty $predicates);
    $crate::__private::impls::actix!(__i $params $ty $predicates);
    $crate::__private::impls::utoipa!(__i $params $ty $predicates);
        };
    };
}

#[cfg(feature = "axum")]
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

#[cfg(feature = "axum")]
pub use crate::__integrate_axum as axum;
#[cfg(not(feature = "axum"))]
pub use crate::__nothing as axum;
pub use crate::__nothing as actix;
pub use crate::__nothing as utoipa;

/// The line of a framework's call is no place that the user would look for.
pub fn raise(problem: impl Problem + Send + Sync + 'static) -> AppError {
    problem.into()
}
