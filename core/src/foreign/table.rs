//! From one row, a foreign error gets its `?`, its `#[problem(transparent)]`, its entries in the
//! catalog and its place in the search of a box, `anyhow` or `eyre`.

use std::error::Error;

use crate::error::registry::Carrier;
use crate::problem::Foreign;

pub(super) type ForeignFinder = for<'a> fn(Carrier<'a>) -> Option<&'a (dyn ForeignError + 'static)>;

pub(super) trait ForeignError: Foreign + Error {}

impl<E: Foreign + Error> ForeignError for E {}

/// A row has the docs of its `From`, its types, each with its condition and all that it can give,
/// and the body of their `impl Foreign`.
macro_rules! table {
    ($(#[doc = $doc:literal] $($(#[cfg $on:tt])? $error:ty = $gives:tt),+ => $body:tt)*) => {
        $($($(#[cfg $on])?
        const _: () = {
            impl Foreign for $error $body

            #[doc = $doc]
            impl From<$error> for $crate::error::AppError {
                #[inline]
                #[track_caller]
                fn from(error: $error) -> Self {
                    $crate::foreign::converted::convert(error)
                }
            }

            $crate::foreign::table::transparent!($error = $gives);
        };)+)*

        pub(super) const FINDERS: &[$crate::foreign::table::ForeignFinder] =
            &[$($($(#[cfg $on])? |carrier| Some(carrier.downcast::<$error>()?),)+)*];
    };
}

/// What it gives is a status, or a base type.
macro_rules! transparent {
    ($error:ty = $gives:tt) => {
        $crate::foreign::table::transparent!($error, $error, $gives);
        $crate::foreign::table::transparent!(Box<$error>, $error, $gives);
        $crate::foreign::table::transparent!(std::sync::Arc<$error>, $error, $gives);
    };
    ($field:ty, $error:ty, [$($status:literal),* $($base:ident)?]) => {
        #[diagnostic::do_not_recommend]
        impl $crate::foreign::Transparent for $field {
            #[inline]
            fn foreign(&self) -> Option<&dyn Foreign> {
                Some::<&$error>(self).map(|error| error as _)
            }

            #[inline]
            fn error(&self) -> Option<&(dyn std::error::Error + 'static)> {
                Some::<&$error>(self).map(|error| error as _)
            }

            #[inline]
            fn outline(outline: &mut dyn $crate::problem::Outline) {
                $(outline.status($status);)*
                $(<$crate::base::$base as $crate::problem::Problem>::__outline(outline);)?
            }
        }
    };
}

pub(super) use {table, transparent};
