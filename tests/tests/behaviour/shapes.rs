//! The derive takes whatever `thiserror` takes, and its expansion trips no lint.

#![deny(warnings, clippy::pedantic, clippy::nursery, unused_qualifications, unused_results)]
#![deny(elided_lifetimes_in_paths, single_use_lifetimes, unused_lifetimes, trivial_casts)]
#![forbid(unsafe_code)]

use std::fmt::{self, Debug, Display};
use std::rc::Rc;
use std::str::FromStr;

use thiserror::Error;
use thisproblem::{AppError, Problem, ProblemDetails, kind};

fn detail(problem: &(impl Problem + ?Sized)) -> String {
    ProblemDetails::from(problem).detail().unwrap().to_owned()
}

#[test]
fn empty_enum() {
    #[derive(Debug, Error, Problem)]
    enum Never {}

    assert!(thisproblem::catalog::Catalog::new().with::<Never>().entries().is_empty());
}

#[test]
fn unsized_borrowed_and_not_send() {
    #[derive(Debug, Error, Problem)]
    #[error("Tail {tail}")]
    #[problem(status = 400)]
    struct Unsized<T: ?Sized> {
        tail: T,
    }

    #[derive(Debug, Error, Problem)]
    #[error("Bare")]
    #[problem(status = 400)]
    struct Bare(str);

    #[derive(Debug, Error, Problem)]
    #[error("Borrowed {0}")]
    #[problem(status = 400)]
    struct Borrowed<'a>(#[problem(extension = "text")] &'a str);

    #[derive(Debug, Error, Problem)]
    #[error("Local {0}")]
    #[problem(status = 400)]
    struct Local(Rc<u8>);

    trait Shown: Debug + Display {}
    impl Shown for u8 {}

    let unsized_error: &Unsized<dyn Shown> = &Unsized { tail: 1_u8 };
    assert_eq!(detail(unsized_error), "Tail 1");
    assert_eq!(kind!(Bare).code(), "BARE");
    assert_eq!(detail(&Borrowed(&String::from("a"))), "Borrowed a");
    assert_eq!(detail(&Local(Rc::new(2))), "Local 2");
}

#[test]
fn parameters_and_associated_types() {
    #[derive(Debug)]
    struct Opaque;

    #[derive(Debug, Error, Problem)]
    enum Generic<T: FromStr, U = Opaque, const N: usize = 2>
    where
        T::Err: Debug,
    {
        #[error("private")]
        #[problem(message = "Bad: {0}")]
        Parse(T::Err),
        #[error("Many")]
        #[problem(status = 400)]
        Many([U; N]),
    }

    #[derive(Debug, Error, Problem)]
    #[error(transparent)]
    #[problem(transparent)]
    struct Wrap<E>(E);

    let parse = Generic::<u8>::Parse("".parse::<u8>().unwrap_err());
    assert_eq!(detail(&parse), "Bad: cannot parse integer from empty string");
    let many = AppError::from(Wrap(Generic::<u8>::Many([Opaque, Opaque])));
    assert_eq!(many.kind(), kind!(Generic::<i8>::Many));
}

#[test]
fn an_enum_that_boxes_itself() {
    #[derive(Debug, Error, Problem)]
    enum Tree<T: Debug + 'static> {
        #[error("Leaf")]
        #[problem(status = 404)]
        Leaf(T),
        #[error(transparent)]
        #[problem(transparent)]
        Branch(Box<Self>),
        #[error("hidden")]
        Hidden(#[source] Box<Self>),
    }
    assert_eq!(Tree::Branch(Box::new(Tree::Leaf(1))).status(), 404);
    assert_eq!(Tree::Hidden(Box::new(Tree::Leaf(1))).status(), 500);
    assert_eq!(thisproblem::catalog::Catalog::new().with::<Tree<u8>>().entries().len(), 2);
}

#[test]
fn awkward_names_cfg_and_deprecation() {
    #[derive(Debug, Error, Problem)]
    #[problem(status = 400)]
    #[allow(non_camel_case_types)]
    enum r#enum {
        #[error("x")]
        #[problem(message = "{f} {self_} {match} {value0}")]
        r#struct {
            f: u8,
            self_: u8,
            #[problem(extension)]
            r#match: u8,
            value0: u8,
            #[cfg(any())]
            #[problem(extension)]
            absent: Missing,
        },
        #[cfg(any())]
        #[error("x")]
        Absent(Missing),
        #[deprecated]
        #[error("Old")]
        Old,
    }
    let error = r#enum::r#struct { f: 1, self_: 2, r#match: 3, value0: 4 };
    assert_eq!((detail(&error).as_str(), error.code()), ("1 2 3 4", "STRUCT"));
    assert_eq!(ProblemDetails::from(&error).extension("match").unwrap(), Some(3));
    assert_eq!(error.kind(), kind!(r#enum::r#struct));
    #[allow(deprecated)]
    let old = r#enum::Old;
    assert_eq!(old.code(), "OLD");
}

#[test]
fn written_by_macro_rules() {
    macro_rules! errors {
        ($name:ident, $status:literal, $parent:path, $message:expr, $field:ident: $ty:ty) => {
            #[derive(Debug, Error, Problem)]
            #[error("x")]
            #[problem(extends = $parent, status = $status, message = $message)]
            struct $name {
                #[problem(extension)]
                $field: $ty,
            }
        };
    }
    errors!(Made, 410, thisproblem::NotFound, "Id {id:?}", id: Option<u8>);
    let made = Made { id: Some(1) };
    assert_eq!((made.status().as_u16(), detail(&made).as_str()), (410, "Id Some(1)"));
}

#[test]
fn without_thiserror() {
    #[derive(Debug, Problem)]
    #[problem(status = 410)]
    struct ByHand;

    impl Display for ByHand {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("By hand")
        }
    }
    impl std::error::Error for ByHand {}

    assert_eq!(detail(&ByHand), "By hand");
}

#[test]
fn wrapped_reports_and_optional_sources() {
    #[derive(Debug, Error, Problem)]
    enum Wrapping {
        #[error(transparent)]
        Report(#[from] anyhow::Error),
        #[error(transparent)]
        Boxed(Box<dyn std::error::Error + Send + Sync>),
        #[error("maybe")]
        Maybe { source: Option<std::io::Error> },
    }
    for error in [
        Wrapping::Report(anyhow::Error::new(fmt::Error)),
        Wrapping::Boxed(Box::new(fmt::Error)),
        Wrapping::Maybe { source: Some(std::io::Error::other(fmt::Error)) },
    ] {
        assert!(AppError::from(error).downcast_ref::<fmt::Error>().is_some());
    }
}

#[allow(dead_code, non_camel_case_types, unused_macros)]
mod shadowed {
    #![no_implicit_prelude]

    struct Option;
    struct Some;
    struct None;
    struct Result;
    struct Ok;
    struct Box;
    struct Send;
    struct Sized;
    struct From;
    mod core {}
    mod std {}
    mod thisproblem {}
    macro_rules! concat {
        () => {};
    }

    mod facade {
        pub(super) use ::thisproblem as errors;
    }

    /// Documented.
    #[derive(::core::fmt::Debug, ::thiserror::Error, ::thisproblem::Problem)]
    #[error("x")]
    #[problem(crate = facade::errors, status = 404, message = "{0}", field = "f")]
    struct Shadowed(#[problem(extension = "n", header = "x-n")] u8);

    #[::core::prelude::v1::test]
    fn prelude_and_reexport() {
        ::core::assert_eq!(super::detail(&Shadowed(1)), "1");
    }
}

#[test]
fn a_raw_source_a_bound_on_self_and_shared_paths() {
    #[derive(Debug, Error, Problem)]
    #[problem(status = 400)]
    enum Route<T: Debug>
    where
        Self: Send,
    {
        #[error("No route from {source}.")]
        Unknown { r#source: String, tag: T },
        #[error("closed")]
        #[problem(message = "{0} is closed.")]
        Closed(std::sync::Arc<std::path::Path>),
    }

    assert_eq!(detail(&Route::Unknown { source: "Hue".into(), tag: () }), "No route from Hue.");
    assert_eq!(detail(&Route::<()>::Closed(std::path::Path::new("a").into())), "a is closed.");
}
