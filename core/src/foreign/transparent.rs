//! What `#[problem(transparent)]` can forward to. Generated code names this trait.

use std::error::Error;
use std::sync::Arc;

use crate::error::AppError;
use crate::problem::{Foreign, Inner, Kind, Outline, Problem, Speaker, base_kinds};

/// A field that speaks for its variant: as a problem, or else as a foreign error.
#[diagnostic::on_unimplemented(
    message = "`#[problem(transparent)]` cannot forward to `{Self}`",
    label = "expected a `Problem`, an `AppError`, or an error that this library converts with `?`",
    note = "if the type is yours, derive `Problem` for it; if it is another crate's, turn on the feature for that crate",
    note = "if the feature is on, your version of that crate may differ from ours: axum 0.8, axum-extra 0.12, actix-web 4, actix-multipart 0.8, garde 0.23, reqwest 0.13, sqlx 0.9, tonic 0.14, tower 0.5 and validator 0.21, or under their own features `reqwest-0_12`, `sqlx-0_8` and `validator-0_20`",
    note = "for any other error, write `#[problem(internal)]` or give the variant a status"
)]
pub trait Transparent {
    fn inner<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        None
    }

    fn foreign(&self) -> Option<&dyn Foreign> {
        None
    }

    /// The field as a link of the chain, unless it is a problem itself.
    fn error(&self) -> Option<&(dyn Error + 'static)> {
        None
    }

    fn outline(outline: &mut dyn Outline);

    fn speaker<'a>(&self) -> Speaker<'_, 'a>
    where
        Self: 'a,
    {
        match self.inner() {
            Some(inner) => Speaker::Problem(inner),
            None => self.foreign().map_or(Speaker::Itself, Speaker::Foreign),
        }
    }

    fn kind_meant(&self) -> &'static Kind
    where
        Self: Sized,
    {
        let foreign = || self.foreign().map_or(&base_kinds::INTERNAL, |it| it.meaning().kind);
        self.inner().map_or_else(foreign, Inner::kind)
    }
}

#[diagnostic::do_not_recommend]
impl<P: Problem> Transparent for P {
    fn inner<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        Some(Inner::new(self))
    }

    fn outline(outline: &mut dyn Outline) {
        P::__outline(outline);
    }
}

macro_rules! app_errors {
    ($($holder:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Transparent for $holder {
            fn inner<'a>(&self) -> Option<Inner<'_, 'a>> {
                let Inner { problem, origin } = self.as_inner();
                Some(Inner { problem, origin })
            }

            fn outline(outline: &mut dyn Outline) {
                outline.unknown("AppError");
            }
        }
    )*};
}

app_errors!(AppError, Box<AppError>, Arc<AppError>);

#[diagnostic::do_not_recommend]
impl Transparent for std::convert::Infallible {
    fn outline(_: &mut dyn Outline) {}
}
