use std::borrow::Cow;
use std::fmt::Display;

use super::converted::Converted;
use crate::base::{Conflict, NotFound};
use crate::error::AppError;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for Result<T, sqlx::Error> {}
    impl<T> Sealed for Result<T, crate::error::AppError> {}
}

/// Says which failures of one query are the caller's. The two methods chain.
///
/// The database's text goes only to the log, and any other failure converts as `?` does.
///
/// ```
/// use thisproblem::{AppError, SqlxResultExt};
///
/// fn rename(result: Result<String, sqlx::Error>, id: i64) -> Result<String, AppError> {
///     result.or_not_found("Product", id).or_conflict("That name is taken.")
/// }
///
/// assert_eq!(rename(Err(sqlx::Error::RowNotFound), 7).unwrap_err().status(), 404);
/// ```
pub trait SqlxResultExt<T>: sealed::Sealed {
    /// Makes "no row" a [`NotFound`].
    #[track_caller]
    fn or_not_found(
        self,
        resource: impl Into<Cow<'static, str>>,
        key: impl Display,
    ) -> Result<T, AppError>;

    /// Makes the violation of a unique or primary key a [`Conflict`].
    #[track_caller]
    fn or_conflict(self, message: impl Into<Cow<'static, str>>) -> Result<T, AppError>;
}

impl<T, E: Into<AppError>> SqlxResultExt<T> for Result<T, E>
where
    Self: sealed::Sealed,
{
    fn or_not_found(
        self,
        resource: impl Into<Cow<'static, str>>,
        key: impl Display,
    ) -> Result<T, AppError> {
        let error = match self {
            Ok(value) => return Ok(value),
            Err(error) => error.into(),
        };
        match undecided(&error) {
            Some(sqlx::Error::RowNotFound) => {
                Err(NotFound::new(resource, key).with_source(error).into())
            }
            _ => Err(error),
        }
    }

    fn or_conflict(self, message: impl Into<Cow<'static, str>>) -> Result<T, AppError> {
        let error = match self {
            Ok(value) => return Ok(value),
            Err(error) => error.into(),
        };
        match undecided(&error).and_then(sqlx::Error::as_database_error) {
            Some(cause) if cause.is_unique_violation() => {
                Err(Conflict::new(message).with_source(error).into())
            }
            _ => Err(error),
        }
    }
}

/// The database's error, if nothing has yet said what it means: not even `or_internal`.
fn undecided(error: &AppError) -> Option<&sqlx::Error> {
    Some(&error.chain().next()?.downcast_ref::<Converted<sqlx::Error>>()?.0)
}
