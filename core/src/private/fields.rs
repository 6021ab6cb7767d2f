//! What marked fields can be. Each trait exists for its compile error.

use std::borrow::Cow;
use std::fmt::{self, Debug, Display};
use std::path::{self, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use http::StatusCode;

use crate::problem::{self, Extras, Problem, status};
use crate::validation::{FieldError, ValidationErrors};

#[diagnostic::on_unimplemented(
    message = "a `#[problem(errors)]` field cannot be `{Self}`",
    label = "expected `thisproblem::ValidationErrors`",
    note = "a report of `validator` or `garde` converts to it with `.into()`"
)]
pub trait ErrorsField {
    fn errors(&self) -> Option<Cow<'_, ValidationErrors>>;
}

impl ErrorsField for ValidationErrors {
    fn errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        Some(Cow::Borrowed(self))
    }
}

#[diagnostic::do_not_recommend]
impl<T: ErrorsField> ErrorsField for Option<T> {
    fn errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        self.as_ref()?.errors()
    }
}

macro_rules! errors_behind {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ErrorsField> ErrorsField for $pointer {
            fn errors(&self) -> Option<Cow<'_, ValidationErrors>> {
                T::errors(self)
            }
        }
    )*};
}

errors_behind!(&T, Box<T>, Arc<T>);

/// The map of `field = "..."`: the public message under that field.
pub fn field_error<'a, P: Problem + ?Sized>(
    problem: &P,
    field: &'static str,
) -> Option<Cow<'a, ValidationErrors>> {
    let entry = FieldError::new(problem::public_message(&problem))
        .with_key(problem.kind().message_key())
        .with_args(Extras::for_translation(&problem).args);
    Some(Cow::Owned(ValidationErrors::from_iter([(field, entry)])))
}

#[diagnostic::on_unimplemented(
    message = "a `#[problem(status)]` field cannot be `{Self}`",
    label = "expected `u16` or `http::StatusCode`"
)]
pub trait StatusField {
    fn number(&self) -> u16;
}

impl StatusField for u16 {
    fn number(&self) -> u16 {
        *self
    }
}

impl StatusField for StatusCode {
    fn number(&self) -> u16 {
        self.as_u16()
    }
}

pub fn status_of(number: u16) -> StatusCode {
    status::error_status(number).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

/// A status that is no error's gives a private 500, whatever else is declared.
pub fn is_user_friendly_at<P: Problem + ?Sized>(problem: &P, number: u16) -> bool {
    status::error_status(number).is_some_and(|it| problem.kind().is_user_friendly_at(it))
}

pub fn check_status(extras: &mut Extras<'_>, number: u16) {
    if status::error_status(number).is_none() {
        extras.faults.push(format!("{} (it is {number})", status::NOT_AN_ERROR));
    }
}

/// `Way` is as for [`HeaderField`].
#[diagnostic::on_unimplemented(
    message = "a `#[problem(code)]` field cannot be `{Self}`",
    label = "expected a `String`, a `&str`, another `AsRef<str>`, or an `Option` of one"
)]
pub trait CodeField<Way> {
    fn code(&self) -> Option<&str>;
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str> + ?Sized> CodeField<()> for T {
    fn code(&self) -> Option<&str> {
        Some(self.as_ref()).filter(|code| !code.trim().is_empty())
    }
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> CodeField<Option<()>> for Option<T> {
    fn code(&self) -> Option<&str> {
        CodeField::code(self.as_ref()?)
    }
}

/// `Way` tells the impls apart, since `Option` and `Duration` might one day be `Display`.
#[diagnostic::on_unimplemented(
    message = "a `#[problem(header)]` field cannot be `{Self}`",
    label = "expected a `Display` type, a `Duration`, or an `Option` of one"
)]
pub trait HeaderField<Way> {
    fn add_to(&self, extras: &mut Extras<'_>, name: &str);
}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> HeaderField<()> for T {
    fn add_to(&self, extras: &mut Extras<'_>, name: &str) {
        extras.header(name, self);
    }
}

#[diagnostic::do_not_recommend]
impl HeaderField<Duration> for Duration {
    fn add_to(&self, extras: &mut Extras<'_>, name: &str) {
        extras.header(name, crate::base::whole_seconds(*self));
    }
}

#[diagnostic::do_not_recommend]
impl<T: HeaderField<Way>, Way> HeaderField<Option<Way>> for Option<T> {
    fn add_to(&self, extras: &mut Extras<'_>, name: &str) {
        if let Some(value) = self {
            value.add_to(extras, name);
        }
    }
}

/// The field of a transparent variant, in that variant's `message`: what the caller would have been
/// told without it.
pub struct InnerMessage<'a, P: ?Sized>(pub &'a P);

impl<P: Problem + ?Sized> Display for InnerMessage<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.is_user_friendly() {
            true => problem::defaults::fmt_message(self.0, f),
            false => f.write_str(status::wording(self.0.status().as_u16()).message),
        }
    }
}

impl<P: Problem + ?Sized> Debug for InnerMessage<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// Lets `{path}` display a path, as `thiserror` does: an inherent method wins over a trait's.
pub struct Shown<'a, T: ?Sized>(pub &'a T);

macro_rules! show_paths {
    ($($path:ty),*) => {$(
        impl<'a> Shown<'a, $path> {
            pub fn show(self) -> path::Display<'a> {
                self.0.display()
            }
        }
    )*};
}

show_paths!(Path, PathBuf, &Path, &PathBuf, Box<Path>, Arc<Path>, Rc<Path>, Cow<'_, Path>);

pub trait ShowAsIs {
    type Output;

    fn show(self) -> Self::Output;
}

impl<'a, T: ?Sized> ShowAsIs for Shown<'a, T> {
    type Output = &'a T;

    fn show(self) -> &'a T {
        self.0
    }
}
