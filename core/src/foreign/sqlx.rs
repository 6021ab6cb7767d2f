use std::borrow::Cow;
use std::fmt::Display;

use super::converted::Converted;
use crate::base::{Conflict, NotFound};
use crate::error::AppError;
use crate::versions::for_each_version;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for Result<T, crate::error::AppError> {}
}

const _: () = for_each_version!(sqlx, {
    impl<T> sealed::Sealed for Result<T, sqlx::Error> {}
});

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
            Some(Cause::NoRow) => Err(NotFound::new(resource, key).with_source(error).into()),
            _ => Err(error),
        }
    }

    fn or_conflict(self, message: impl Into<Cow<'static, str>>) -> Result<T, AppError> {
        let error = match self {
            Ok(value) => return Ok(value),
            Err(error) => error.into(),
        };
        match undecided(&error) {
            Some(Cause::UniqueViolation) => Err(Conflict::new(message).with_source(error).into()),
            _ => Err(error),
        }
    }
}

enum Cause {
    NoRow,
    UniqueViolation,
}

/// Why the query failed, if nothing has yet said what that means: not even `or_internal`.
fn undecided(error: &AppError) -> Option<Cause> {
    let outermost = error.chain().next()?;
    for_each_version!(sqlx, {
        match outermost.downcast_ref() {
            Some(Converted(sqlx::Error::RowNotFound)) => return Some(Cause::NoRow),
            Some(Converted(sqlx::Error::Database(refusal))) if refusal.is_unique_violation() => {
                return Some(Cause::UniqueViolation);
            }
            _ => {}
        }
    });
    None
}
