//! Recognizes problems whose type was erased by a box, `anyhow` or `eyre`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::error::Error;
use std::ptr;
use std::sync::Arc;

use super::AppError;
use crate::base::with_base_types;
use crate::problem::{Inner, Problem};

/// Something that can be asked whether it holds a value of some type.
#[derive(Clone, Copy)]
pub enum Carrier<'a> {
    Error(&'a (dyn Error + 'static)),
    #[cfg(feature = "anyhow")]
    Anyhow(&'a anyhow::Error),
    #[cfg(feature = "eyre")]
    Eyre(&'a eyre::Report),
    #[cfg(feature = "async-graphql")]
    Erased(&'a super::Erased),
}

impl<'a> Carrier<'a> {
    pub(crate) fn downcast<T: Error + Send + Sync + 'static>(self) -> Option<&'a T> {
        match self {
            Self::Error(error) => error.downcast_ref(),
            #[cfg(feature = "anyhow")]
            Self::Anyhow(error) => error.downcast_ref(),
            #[cfg(feature = "eyre")]
            Self::Eyre(report) => report.downcast_ref(),
            #[cfg(feature = "async-graphql")]
            Self::Erased(erased) => erased.downcast(),
        }
    }
}

/// A problem in a carrier, and the address of the value that the carrier holds it as.
pub struct Found<'a> {
    pub(crate) inner: Inner<'a, 'static>,
    pub(crate) address: *const (),
}

/// Looks for one type.
pub type Finder = for<'a> fn(Carrier<'a>) -> Option<Found<'a>>;

pub fn find<P: Problem + Send + Sync + 'static>(carrier: Carrier<'_>) -> Option<Found<'_>> {
    find_held(carrier, |problem: &P| Inner::new(problem))
}

fn find_held<'a, T: Error + Send + Sync + 'static>(
    carrier: Carrier<'a>,
    as_inner: fn(&T) -> Inner<'_, 'static>,
) -> Option<Found<'a>> {
    // This is compiled for every problem type, and so would each closure or vtable in it be.
    let (value, address): (&T, *const ()) = if let Some(plain) = carrier.downcast::<T>() {
        (plain, &raw const *plain as _)
    } else if let Some(boxed) = carrier.downcast::<Box<T>>() {
        (boxed, &raw const *boxed as _)
    } else {
        let shared = carrier.downcast::<Arc<T>>()?;
        (shared, &raw const *shared as _)
    };
    Some(Found { inner: as_inner(value), address })
}

macro_rules! built_in_finders {
    ($($problem:ty),*) => {
        // A plain array: `linkme` entries in the crate that declares the slice count as unsafe code.
        static BUILT_IN: &[Finder] = &[
            |carrier| find_held(carrier, |error: &AppError| error.as_inner()),
            find::<Box<dyn Problem + Send + Sync>>,
            find::<Arc<dyn Problem + Send + Sync>>,
            $(find::<$problem>),*
        ];
    };
}

with_base_types!(built_in_finders);

pub(crate) fn finders() -> impl Iterator<Item = Finder> {
    BUILT_IN.iter().chain(linked::FINDERS.iter()).copied()
}

pub(crate) fn recognize<'a>(error: &'a (dyn Error + 'static)) -> Option<Inner<'a, 'static>> {
    type ByType = HashMap<*const dyn Error, Option<Finder>>;
    thread_local!(static KNOWN: RefCell<ByType> = RefCell::default());

    // A `dyn Error` does not tell its `TypeId`, so every finder has to be tried. Its vtable holds
    // the function that gives that id, and so serves as the key under which the answer is kept.
    let vtable = ptr::from_ref(error).with_addr(0);
    let search = || finders().find(|find| find(Carrier::Error(error)).is_some());
    let kept = KNOWN.try_with(|known| *known.borrow_mut().entry(vtable).or_insert_with(search));
    let find = kept.unwrap_or_else(|_| search())?;
    Some(find(Carrier::Error(error))?.inner)
}

macro_rules! first_if {
    ($condition:meta, $first:item $second:item) => {
        #[cfg($condition)]
        $first
        #[cfg(not($condition))]
        $second
    };
}

first_if! {
    // The targets that `linkme` supports, as in Cargo.toml.
    all(feature = "discover", any(
        target_os = "linux", target_os = "android", target_os = "windows", target_os = "freebsd",
        target_os = "openbsd", target_os = "netbsd", target_os = "illumos", target_vendor = "apple",
    )),
    pub mod linked {
        pub use linkme;

        pub use crate::__register as register;

        macro_rules! declare_finders {
            ($name:ident) => {
                #[linkme::distributed_slice]
                pub static $name: [super::Finder];

                pub use self::$name as FINDERS;
            };
        }

        // The linker knows a slice by its name alone, and two versions must not share one.
        thisproblem_derive::__with_name_of_this_copy!(declare_finders);
    }
    pub mod linked {
        pub use crate::__nothing as register;

        pub(super) static FINDERS: [super::Finder; 0] = [];
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($finder:expr) => {
        const _: () = {
            #[$crate::__private::linked::linkme::distributed_slice(
                $crate::__private::linked::FINDERS
            )]
            #[linkme(crate = $crate::__private::linked::linkme)]
            static FINDER: $crate::__private::Finder = $finder;
        };
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __nothing {
    ($($unused:tt)*) => {};
}

/// Lets a generic or hand-written [`Problem`](trait@Problem) be found inside a box, `anyhow` or
/// `eyre`. Derived types with no generic parameters need no such line.
///
/// It does nothing without the feature `discover`.
///
/// ```
/// #[derive(Debug, thiserror::Error, thisproblem::Problem)]
/// #[error("No such key: {0}")]
/// #[problem(status = 404)]
/// struct Missing<K>(K);
///
/// thisproblem::discoverable!(Missing<u64>, Missing<String>);
/// ```
#[macro_export]
macro_rules! discoverable {
    ($($problem:ty),+ $(,)?) => {
        $($crate::__private::linked::register!($crate::__private::find::<$problem>);)+
    };
}
