//! An error whose type was erased, which means what the problem inside it means.

use std::any::type_name;
use std::error::Error;
use std::fmt::{self, Display};
use std::ptr;

use super::known::stand_in;
use crate::error::registry::{self, Carrier, Finder};
use crate::error::{AppError, chain};
use crate::guard;
use crate::problem::{Inner, Kind, Link, Problem, base_kinds};

pub(super) type BoxError = Box<dyn Error + Send + Sync>;

/// A box, an `anyhow::Error` or an `eyre::Report`.
pub(super) trait Holder: Send + Sync + 'static {
    fn carrier(&self) -> Carrier<'_>;

    fn as_error(&self) -> &(dyn Error + 'static);

    /// The root, if it is itself a box.
    fn boxed_root(&self) -> Option<&BoxError> {
        None
    }
}

pub(super) struct Carried<H> {
    holder: H,
    meaning: Meaning,
}

enum Meaning {
    Inside(Finder),
    InBoxedRoot(Finder),
    /// What an integration makes of a foreign error inside.
    StandIn(AppError),
    Unknown,
}

impl<H: Holder> Carried<H> {
    /// Looks at the root and the contexts, but not at their sources: a wrapper of an unknown type
    /// may be one that hides what it holds.
    pub(super) fn new(holder: H) -> Self {
        let boxed_root = || holder.boxed_root().map(Holder::carrier);
        let in_boxed_root = || {
            let root = boxed_root()?;
            registry::finders().find(|find| find(root).is_some())
        };
        let meaning = (outermost_problem(&holder).map(Meaning::Inside))
            .or_else(|| in_boxed_root().map(Meaning::InBoxedRoot))
            .or_else(|| stand_in(holder.carrier()).map(Meaning::StandIn))
            .or_else(|| stand_in(boxed_root()?).map(Meaning::StandIn))
            .unwrap_or(Meaning::Unknown);
        Self { holder, meaning }
    }
}

/// Neither `anyhow` nor `eyre` says at which depth a downcast succeeded. Both keep a context first
/// in the link that it adds to the chain, so its address tells.
fn outermost_problem(holder: &impl Holder) -> Option<Finder> {
    let links = || chain::sources(holder.as_error());
    let ranked = registry::finders().filter_map(|find| {
        let found = find(holder.carrier())?.held_as;
        let is_there = |link: &(dyn Error + 'static)| ptr::addr_eq(link, found);
        let is_root = links().any(|link| is_there(link) && find(Carrier::Error(link)).is_some());
        Some(((is_root, links().position(is_there).unwrap_or(chain::LIMIT)), find))
    });
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, find)| find)
}

impl<H: Holder> Display for Carried<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self.holder.as_error(), f)
    }
}

impl<H: Holder> fmt::Debug for Carried<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.__type_name(), guard::text(self))
    }
}

impl<H: Holder> Error for Carried<H> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.holder.as_error())
    }
}

impl<H: Holder> Problem for Carried<H> {
    fn kind(&self) -> &'static Kind {
        self.__forward().map_or(&base_kinds::INTERNAL, Inner::kind)
    }

    fn __forward<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        let Inner { problem, origin } = match &self.meaning {
            Meaning::Inside(find) => find(self.holder.carrier())?.inner,
            Meaning::InBoxedRoot(find) => find(self.holder.boxed_root()?.carrier())?.inner,
            Meaning::StandIn(error) => error.as_inner(),
            Meaning::Unknown => return None,
        };
        Some(Inner { problem, origin })
    }

    fn __wrapped<'a>(&self) -> Option<Link<'_, 'a>>
    where
        Self: 'a,
    {
        Some(Link::Foreign(self.holder.as_error()))
    }

    fn __is_echo(&self) -> bool {
        true
    }

    fn __type_name(&self) -> &'static str {
        self.__forward().map_or(type_name::<H>(), |inner| inner.problem.__type_name())
    }
}

impl Holder for BoxError {
    fn carrier(&self) -> Carrier<'_> {
        Carrier::Error(&**self)
    }

    fn as_error(&self) -> &(dyn Error + 'static) {
        &**self
    }
}

/// Keeps the meaning of a problem in the box; anything unknown is a generic 500. Derived types are
/// found with the feature `discover`.
impl From<BoxError> for AppError {
    #[track_caller]
    fn from(error: BoxError) -> Self {
        match error.downcast() {
            Ok(own) => *own,
            Err(other) => Carried::new(other).into(),
        }
    }
}
