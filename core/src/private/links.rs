//! Leads from a derived error to the errors in its fields.

use std::any::type_name;
use std::error::Error;
use std::marker::PhantomData;

use crate::error::registry::{self, Carrier, Found};
use crate::foreign::Transparent;
use crate::problem::{Link, Problem};

/// Reaches the `dyn Error` of a field by auto-deref, which also opens a box or an `anyhow::Error`.
pub trait AsError<'a> {
    fn thisproblem_link(&self) -> Link<'_, 'a>;
}

impl<'a, E: Error + 'a> AsError<'a> for E {
    fn thisproblem_link(&self) -> Link<'_, 'a> {
        Link::Typed(self, type_name::<E>())
    }
}

/// The source, with its type if it is this field.
pub fn typed_source<'r, 'a, T: ?Sized>(
    source: Option<&'r (dyn Error + 'static)>,
    field: &T,
) -> Option<Link<'r, 'a>> {
    let source = source.filter(|source| std::ptr::addr_eq(*source, field))?;
    Some(Link::Typed(source, type_name::<T>()))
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
        let typed = |error| Link::Typed(error, type_name::<T>());
        self.0.error().map(|error| typed(error as _)).or_else(|| self.0.inner().map(Link::Problem))
    }
}

impl<'r, T: ?Sized> IsPlain<(), Link<'r, '_>> for &Candidate<'r, T> {}

impl<'c, P: Problem + Send + Sync + 'static> IsProblem<Carrier<'c>, Found<'c>> for TypeProbe<P> {
    fn thisproblem_probe(&self, carrier: Carrier<'c>) -> Option<Found<'c>> {
        registry::find::<P>(carrier)
    }
}

impl<'c, T: ?Sized> IsPlain<Carrier<'c>, Found<'c>> for &TypeProbe<T> {}
