//! Keeps an enum's defaults from showing the text of an error that a variant holds.

use std::error::Error;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::problem::{Kind, Problem, defaults};

/// Says what `T` is. An inherent constant, where its bound holds, wins over [`HoldsNoError`]'s.
pub struct Holds<T: ?Sized>(PhantomData<T>);

impl<T: Error + ?Sized> Holds<T> {
    pub const AN_ERROR: bool = true;
}

/// A `Box<dyn Error>` and the reports of anyhow and its like are no errors themselves.
impl<T: Deref<Target: Error> + ?Sized> Holds<T> {
    pub const A_POINTER_TO_ONE: bool = true;
}

/// The derive cannot see into an alias for an `Option` or a `Vec`.
impl<T: IntoIterator<Item: Error>> Holds<T> {
    pub const ERRORS: bool = true;
}

impl<T: IntoIterator<Item: Deref<Target: Error>>> Holds<T> {
    pub const POINTERS_TO_THEM: bool = true;
}

pub trait HoldsNoError {
    const AN_ERROR: bool = false;
    const A_POINTER_TO_ONE: bool = false;
    const ERRORS: bool = false;
    const POINTERS_TO_THEM: bool = false;
}

impl<T: ?Sized> HoldsNoError for Holds<T> {}

pub const fn with_private_if(kind: Kind, holds_error: bool) -> Kind {
    if holds_error { kind.with_user_friendly(false) } else { kind }
}

/// `source()` gives away an error that the fields' types do not.
pub fn is_user_friendly_unless<P: Problem + ?Sized>(problem: &P, holds_error: bool) -> bool {
    !holds_error && problem.source().is_none() && defaults::is_user_friendly(problem)
}
