//! `Problem` reaches through `&`, `Box` and `Arc`.

use std::borrow::Cow;
use std::error::Error;
use std::fmt;
use std::sync::Arc;

use http::StatusCode;

use super::{About, Extras, Inner, Kind, Outline, Problem, Speaker};
use crate::validation::ValidationErrors;

macro_rules! forward_to_pointee {
    () => {
        fn kind(&self) -> &'static Kind {
            (**self).kind()
        }

        fn __speaker<'a>(&self) -> Speaker<'_, 'a>
        where
            Self: 'a,
        {
            Speaker::Problem(Inner::new(&**self))
        }

        fn __about<'a>(&self) -> About<'_, 'a>
        where
            Self: 'a,
        {
            About::named((**self).__about().type_name)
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

    fn __speaker<'a>(&self) -> Speaker<'_, 'a>
    where
        Self: 'a,
    {
        P::__speaker(self)
    }

    fn __about<'a>(&self) -> About<'_, 'a>
    where
        Self: 'a,
    {
        P::__about(self)
    }
}
