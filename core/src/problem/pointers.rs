//! `Problem` reaches through `&`, `Box` and `Arc`.

use std::borrow::Cow;
use std::error::Error;
use std::fmt;
use std::sync::Arc;

use http::StatusCode;

use super::{Extras, GrpcCode, Inner, Kind, Link, Outline, Problem};
use crate::validation::ValidationErrors;

macro_rules! forward_to_pointee {
    () => {
        fn kind(&self) -> &'static Kind {
            (**self).kind()
        }

        fn __forward<'a>(&self) -> Option<Inner<'_, 'a>>
        where
            Self: 'a,
        {
            Some(Inner::new(&**self))
        }

        fn __type_name(&self) -> &'static str {
            (**self).__type_name()
        }
    };
}

macro_rules! sized_pointers {
    ($($pointer:ident),*) => {$(
        impl<P: Problem> Problem for $pointer<P> {
            forward_to_pointee!();

            fn __outline(outline: &mut dyn Outline) {
                P::__outline(outline);
            }
        }
    )*};
}

sized_pointers!(Box, Arc);

// An unsized `P` cannot become a `&dyn Problem`, so each trait object has impls of its own.
macro_rules! object_pointers {
    ($($object:ty),*) => {$(
        impl Error for Box<$object> {
            fn source(&self) -> Option<&(dyn Error + 'static)> {
                (**self).source()
            }
        }

        impl Problem for Box<$object> {
            forward_to_pointee!();
        }

        impl Problem for Arc<$object> {
            forward_to_pointee!();
        }
    )*};
}

object_pointers!(dyn Problem + '_, dyn Problem + Send + '_, dyn Problem + Send + Sync + '_);

impl<P: Problem + ?Sized> Problem for &P {
    fn kind(&self) -> &'static Kind {
        P::kind(self)
    }

    fn status(&self) -> StatusCode {
        P::status(self)
    }

    fn code(&self) -> &str {
        P::code(self)
    }

    fn message_key(&self) -> &str {
        P::message_key(self)
    }

    fn title(&self) -> Option<&str> {
        P::title(self)
    }

    fn type_uri(&self) -> Option<&str> {
        P::type_uri(self)
    }

    fn is_user_friendly(&self) -> bool {
        P::is_user_friendly(self)
    }

    fn fmt_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        P::fmt_message(self, f)
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        P::validation_errors(self)
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        P::extras(self, extras);
    }

    fn __forward<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        P::__forward(self)
    }

    fn __wrapped<'a>(&self) -> Option<Link<'_, 'a>>
    where
        Self: 'a,
    {
        P::__wrapped(self)
    }

    fn __log_level(&self) -> Option<tracing::Level> {
        P::__log_level(self)
    }

    fn __grpc_code(&self) -> Option<GrpcCode> {
        P::__grpc_code(self)
    }

    fn __is_echo(&self) -> bool {
        P::__is_echo(self)
    }

    fn __type_name(&self) -> &'static str {
        P::__type_name(self)
    }

    fn __variant(&self) -> Option<&'static str> {
        P::__variant(self)
    }
}
