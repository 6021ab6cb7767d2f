//! An error whose type was erased, which means what the problem inside it means.

use std::any::type_name;
use std::error::Error;
use std::fmt::{self, Display};
use std::ptr;

use super::table::ForeignError;
use super::unread::Unread;
use super::{TABLES, converted};
use crate::error::registry::{self, Carrier, Finder};
use crate::error::{AppError, chain};
use crate::guard;
use crate::problem::{About, Foreign, Inner, Kind, Link, Problem, Speaker, base_kinds};
use crate::wire::{RemoteError, StoredFailure};

pub(super) type BoxError = Box<dyn Error + Send + Sync>;

/// A box, an `anyhow::Error`, an `eyre::Report`, or what async-graphql keeps.
pub(super) trait Holder: Send + Sync + 'static {
    fn carrier(&self) -> Carrier<'_>;

    fn as_error(&self) -> &(dyn Error + 'static);

    fn type_name(&self) -> &'static str {
        type_name::<Self>()
    }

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
    Inside(Place),
    /// What `?` makes of a foreign error inside.
    StandIn(AppError),
    Unknown,
}

impl<H: Holder> Carried<H> {
    pub(super) fn new(holder: H) -> Self {
        let meaning = (Place::of_problem(&holder).map(Meaning::Inside))
            .or_else(|| converted_in(&holder).map(Meaning::StandIn))
            .unwrap_or(Meaning::Unknown);
        Self { holder, meaning }
    }
}

/// The registry is on a floor below these types.
pub(super) const OF_THE_WIRE: [Finder; 2] =
    [registry::find::<RemoteError>, registry::find::<StoredFailure>];

/// How to reach a problem again with no search.
#[derive(Clone, Copy)]
pub(super) struct Place {
    find: Finder,
    is_in_boxed_root: bool,
}

impl Place {
    /// Looks at the root and the contexts, but not at their sources: a wrapper of an unknown type
    /// may be one that hides what it holds.
    pub(super) fn of_problem(holder: &impl Holder) -> Option<Self> {
        let direct = |find| Self { find, is_in_boxed_root: false };
        let boxed = |find| Self { find, is_in_boxed_root: true };
        outermost_problem(holder).map(direct).or_else(|| {
            let in_box = holder.boxed_root().into_iter().flat_map(|_| registry::finders());
            let mut places = in_box
                .map(boxed)
                .chain(OF_THE_WIRE.into_iter().flat_map(|it| [direct(it), boxed(it)]));
            places.find(|place| place.get(holder).is_some())
        })
    }

    pub(super) fn get<'a>(self, holder: &impl Holder) -> Option<Inner<'_, 'a>> {
        let carrier =
            if self.is_in_boxed_root { holder.boxed_root()?.carrier() } else { holder.carrier() };
        let Inner { problem, origin } = (self.find)(carrier)?.inner;
        Some(Inner { problem, origin })
    }
}

fn converted_in(holder: &impl Holder) -> Option<AppError> {
    #[cfg(feature = "tonic")]
    if let Some(own) = holder.carrier().downcast().and_then(super::tonic::own_error) {
        return Some(own);
    }
    foreign_in(holder).map(converted::stand_in)
}

pub(super) fn foreign_in(holder: &impl Holder) -> Option<&dyn Foreign> {
    match search(holder.carrier()).or_else(|| search(holder.boxed_root()?.carrier())) {
        Some(known) => Some(known),
        None => Some(Unread::within(holder.as_error())?),
    }
}

pub(super) fn search(carrier: Carrier<'_>) -> Option<&(dyn ForeignError + 'static)> {
    TABLES.iter().copied().flatten().find_map(|find| find(carrier))
}

/// Lets a holder be the field of a transparent variant, where each question repeats the search.
macro_rules! transparent_holder {
    ($holder:ty) => {
        transparent_holder!($holder, $holder);
        transparent_holder!(std::sync::Arc<$holder>, $holder);
    };
    ($field:ty, $holder:ty) => {
        #[diagnostic::do_not_recommend]
        impl $crate::foreign::Transparent for $field {
            #[inline]
            fn inner<'a>(&self) -> Option<$crate::problem::Inner<'_, 'a>> {
                let holder: &$holder = self;
                $crate::foreign::carried::Place::of_problem(holder)?.get(holder)
            }

            #[inline]
            fn foreign(&self) -> Option<&dyn $crate::problem::Foreign> {
                let holder: &$holder = self;
                $crate::foreign::carried::foreign_in(holder)
            }

            #[inline]
            fn error(&self) -> Option<&(dyn Error + 'static)> {
                Some(<$holder>::as_error(self))
            }

            fn outline(outline: &mut dyn $crate::problem::Outline) {
                outline.internal();
                outline.unknown(stringify!($holder));
            }
        }
    };
}

#[cfg(any(feature = "anyhow", feature = "eyre"))]
pub(super) use transparent_holder;

transparent_holder!(BoxError);

/// Neither `anyhow` nor `eyre` says at which depth a downcast succeeded. Both keep a context first
/// in the link that it adds to the chain, so its address tells.
fn outermost_problem(holder: &impl Holder) -> Option<Finder> {
    let links = || chain::sources(holder.as_error());
    let ranked = registry::finders().filter_map(|find| {
        let found = find(holder.carrier())?.address;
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
        write!(f, "{}: {}", self.__about().type_name, guard::text(self))
    }
}

impl<H: Holder> Error for Carried<H> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.holder.as_error())
    }
}

impl<H: Holder> Problem for Carried<H> {
    fn kind(&self) -> &'static Kind {
        self.__speaker().inner().map_or(&base_kinds::INTERNAL, Inner::kind)
    }

    fn __speaker<'a>(&self) -> Speaker<'_, 'a> {
        let inner = match &self.meaning {
            Meaning::Inside(place) => place.get(&self.holder),
            Meaning::StandIn(error) => Some(error.as_inner()),
            Meaning::Unknown => None,
        };
        inner.map_or(Speaker::Itself, Speaker::Problem)
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        let inner = self.__speaker().inner().map(|inner| inner.problem.__about().type_name);
        let named = About::named(inner.unwrap_or(self.holder.type_name()));
        About { wrapped: Some(Link::Foreign(self.holder.as_error())), is_echo: true, ..named }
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
