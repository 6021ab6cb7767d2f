//! Leads from a derived error to the errors in its fields.

use std::error::Error;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::error::AppError;
use crate::error::registry::{self, Carrier, Found};
use crate::problem::{Foreign, Inner, Kind, Link, Outline, Problem, base_kinds};

/// A field that speaks for its variant: as a problem, or else as a foreign error.
#[diagnostic::on_unimplemented(
    message = "`#[problem(transparent)]` cannot forward to `{Self}`",
    label = "expected a `Problem`, an `AppError`, or an error that this library converts with `?`",
    note = "if the type is yours, derive `Problem` for it; if it is another crate's, turn on the feature for that crate",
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

impl<'r, 'a> Inner<'r, 'a> {
    pub fn kind(self) -> &'static Kind {
        self.problem.kind()
    }
}

/// Reaches the `dyn Error` of a field by auto-deref, which also opens a box or an `anyhow::Error`.
pub trait AsError<'a> {
    fn thisproblem_link(&self) -> Link<'_, 'a>;
}

impl<'a, E: Error + 'a> AsError<'a> for E {
    fn thisproblem_link(&self) -> Link<'_, 'a> {
        Link::Foreign(self)
    }
}

macro_rules! error_objects {
    ($([$($marker:path),*])*) => {$(
        impl<'a> AsError<'a> for dyn Error $(+ $marker)* + 'a {
            fn thisproblem_link(&self) -> Link<'_, 'a> {
                Link::Foreign(self)
            }
        }
    )*};
}

error_objects!([] [Send] [Send, Sync] [Send, Sync, std::panic::UnwindSafe]);

/// A field that may or may not be a problem. Method lookup on `&Candidate` tries [`IsProblem`]
/// first, and takes one more reference to reach [`IsPlain`].
pub struct Candidate<'r, T: ?Sized>(pub &'r T);

/// The same choice for a type that may be unsized or not `Send`, and so cannot be in a box.
pub struct TypeProbe<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> TypeProbe<T> {
    pub const NEW: Self = Self(PhantomData);
}

/// `Input` is the carrier to search, or `()` for a field.
pub trait IsProblem<Input, Output> {
    fn thisproblem_probe(&self, input: Input) -> Option<Output>;
}

pub trait IsPlain<Input, Output> {
    fn thisproblem_probe(&self, _: Input) -> Option<Output> {
        None
    }
}

impl<'r, 'a, T: Transparent + 'a> IsProblem<(), Link<'r, 'a>> for Candidate<'r, T> {
    fn thisproblem_probe(&self, (): ()) -> Option<Link<'r, 'a>> {
        self.0.error().map(Link::Foreign).or_else(|| self.0.inner().map(Link::Problem))
    }
}

impl<'r, T: ?Sized> IsPlain<(), Link<'r, '_>> for &Candidate<'r, T> {}

impl<'c, P: Problem + Send + Sync + 'static> IsProblem<Carrier<'c>, Found<'c>> for TypeProbe<P> {
    fn thisproblem_probe(&self, carrier: Carrier<'c>) -> Option<Found<'c>> {
        registry::find::<P>(carrier)
    }
}

impl<'c, T: ?Sized> IsPlain<Carrier<'c>, Found<'c>> for &TypeProbe<T> {}
