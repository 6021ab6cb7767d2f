use std::any::type_name;
use std::borrow::Cow;
use std::error::Error;
use std::fmt;

use http::StatusCode;

use crate::error::{AppError, chain};
use crate::problem::{Kind, Problem};
use crate::remedy;

/// Selects the errors that a rule is for, and gives the rule each one as an `E`.
///
/// A `&'static Kind` converts to one that selects the kind and everything below it.
///
/// ```
/// use thisproblem::rules::On;
/// use thisproblem::{Conflict, NotFound, Pipeline, kind};
///
/// let pipeline = Pipeline::new()
///     .observe(On::problem::<NotFound>(), |error, _| println!("{:?}", error.resource_key()))
///     .observe(On::foreign::<std::io::Error>(), |error, _| println!("{:?}", error.kind()))
///     .observe(kind!(Conflict), |error, _| println!("{}", error.code()))
///     .observe(On::any(), |_, request| println!("{}", request.path()));
/// ```
pub struct On<E = AppError> {
    pub(crate) target: Target,
    /// Finds the `E` in an error that the target matches.
    pub(crate) find: fn(&AppError) -> Option<&E>,
}

#[derive(Clone)]
pub(crate) enum Target {
    Type { name: &'static str, is_at: fn(&chain::Node<'_>) -> bool },
    Code(Cow<'static, str>),
    Kind(&'static Kind),
    Status(u16),
    Framework,
    Any,
}

impl On {
    /// Errors that are or wrap a `P`. A 5xx hides the problems that it wraps.
    pub fn problem<P: Problem + 'static>() -> On<P> {
        On::of_type::<false>()
    }

    /// Errors that are or wrap an `E` at any depth, even inside a 5xx: for types that are no
    /// `Problem`, such as `sqlx::Error`.
    pub fn foreign<E: Error + 'static>() -> On<E> {
        On::of_type::<true>()
    }

    /// Errors with this code.
    pub fn code(code: impl Into<Cow<'static, str>>) -> Self {
        Self::whole(Target::Code(code.into()))
    }

    /// Errors with this status, such as `404`.
    pub fn status(status: impl TryInto<StatusCode>) -> Self {
        Self::whole(Target::Status(status.try_into().map_or(0, u16::from)))
    }

    /// The framework's own failures: an unknown route or method, the rejection of an extractor, and
    /// any other response that a pipeline takes in as empty or plain text. Field errors are
    /// `kind!(Validation)`, whoever found them.
    pub fn framework() -> Self {
        Self::whole(Target::Framework)
    }

    /// Every error.
    pub fn any() -> Self {
        Self::whole(Target::Any)
    }

    fn whole(target: Target) -> Self {
        Self { target, find: |error| Some(error) }
    }
}

impl<E: Error + 'static> On<E> {
    fn of_type<const SEES_HIDDEN: bool>() -> Self {
        Self {
            target: Target::Type {
                name: type_name::<E>(),
                is_at: |node| Self::at::<SEES_HIDDEN>(node).is_some(),
            },
            find: |error| chain::by_meaning(error).find_map(|node| Self::at::<SEES_HIDDEN>(&node)),
        }
    }

    fn at<'a, const SEES_HIDDEN: bool>(node: &chain::Node<'a>) -> Option<&'a E> {
        node.downcast().filter(|_| SEES_HIDDEN || !node.is_hidden)
    }
}

impl From<&'static Kind> for On {
    fn from(kind: &'static Kind) -> Self {
        Self::whole(Target::Kind(kind))
    }
}

/// Only so that the compiler names the remedy for `.map(OrderError::Shipped, ..)`.
#[doc(hidden)]
impl<T: remedy::put_a_variant_in_the_kind_macro__or_a_type_in_On_problem> From<T> for On {
    fn from(_: T) -> Self {
        unreachable!("no type has the bound")
    }
}

impl<E> Clone for On<E> {
    fn clone(&self) -> Self {
        Self { target: self.target.clone(), find: self.find }
    }
}

impl<E> fmt::Debug for On<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "On({})", self.target)
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Type { name, .. } => write!(f, "the type `{name}`"),
            Self::Code(code) => write!(f, "the code `{code}`"),
            Self::Kind(kind) => write!(f, "the kind `{}`", kind.code()),
            Self::Status(status) => write!(f, "the status {status}"),
            Self::Framework => f.write_str("the framework's failures"),
            Self::Any => f.write_str("every error"),
        }
    }
}
