use std::any::type_name;
use std::error::Error;
use std::fmt::{self, Display};

use crate::guard;
use crate::problem::{Kind, Problem, base_kinds};

/// A foreign error as a private 5xx.
pub(crate) struct Caused<H> {
    kind: &'static Kind,
    type_name: &'static str,
    holder: H,
}

/// Holds an error in place, which saves the allocation of a box.
pub(crate) struct Unboxed<E>(E);

impl<E: Error + Send + Sync + 'static> AsRef<dyn Error + Send + Sync> for Unboxed<E> {
    fn as_ref(&self) -> &(dyn Error + Send + Sync + 'static) {
        &self.0
    }
}

impl<E> Caused<Unboxed<E>> {
    pub(crate) fn new(kind: &'static Kind, source: E) -> Self {
        Self { kind, type_name: type_name::<E>(), holder: Unboxed(source) }
    }
}

#[cfg(feature = "sqlx")]
impl<E: Error + Send + Sync + 'static> Caused<Unboxed<E>> {
    /// The `E` of an error that `?` made from one.
    pub(crate) fn converted(error: &super::AppError) -> Option<&E> {
        Some(&error.chain().next()?.downcast_ref::<Self>()?.holder.0)
    }
}

impl Caused<Box<dyn Error + Send + Sync>> {
    /// For a source that is only lent.
    pub(crate) fn standing_in_for<E: Display>(kind: &'static Kind, source: &E) -> Self {
        Self { kind, type_name: type_name::<E>(), holder: guard::text(source).into() }
    }

    pub(crate) fn internal<E: Into<Box<dyn Error + Send + Sync>>>(source: E) -> Self {
        Self { kind: &base_kinds::INTERNAL, type_name: type_name::<E>(), holder: source.into() }
    }
}

impl<H: AsRef<dyn Error + Send + Sync>> Display for Caused<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self.holder.as_ref(), f)
    }
}

impl<H: AsRef<dyn Error + Send + Sync>> fmt::Debug for Caused<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.type_name, guard::text(self))
    }
}

impl<H: AsRef<dyn Error + Send + Sync>> Error for Caused<H> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.holder.as_ref())
    }
}

impl<H: AsRef<dyn Error + Send + Sync>> Problem for Caused<H> {
    fn kind(&self) -> &'static Kind {
        self.kind
    }

    fn __is_echo(&self) -> bool {
        true
    }

    fn __type_name(&self) -> &'static str {
        self.type_name
    }
}
