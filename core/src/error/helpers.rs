use std::borrow::Cow;
use std::error::Error;
use std::fmt::Display;

use super::{AppError, Overlay};
use crate::base::NotFound;

mod sealed {
    pub trait Sealed {}
    impl<T, E> Sealed for Result<T, E> {}
    impl<T> Sealed for Option<T> {}
}

/// Turns the error of a `Result` into an [`AppError`].
///
/// ```
/// use thisproblem::ResultExt;
///
/// let error = "x".parse::<u16>().or_internal_with(|| "reading the port").unwrap_err();
/// assert_eq!(error.public_message(), "An unexpected error occurred.");
/// assert_eq!(format!("{error:#}"), "reading the port: invalid digit found in string");
/// ```
pub trait ResultExt<T, E>: sealed::Sealed {
    /// Makes the error mean `problem`, and keeps it as the source, whose text goes only to the log.
    ///
    /// ```
    /// use thisproblem::{ClientError, ResultExt};
    ///
    /// let error = "x".parse::<u32>().or_problem(ClientError::new("Bad cursor.")).unwrap_err();
    /// assert_eq!(error.public_message(), "Bad cursor.");
    /// assert_eq!(format!("{error:#}"), "Bad cursor.: invalid digit found in string");
    /// ```
    #[track_caller]
    fn or_problem(self, problem: impl Into<AppError>) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>;

    /// As [`or_problem`](Self::or_problem), but makes the problem only for an error.
    #[track_caller]
    fn or_problem_with<P: Into<AppError>>(self, problem: impl FnOnce() -> P) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>;

    /// Makes the error a generic 500, even if it is or wraps a 404. Its text goes to the log.
    #[track_caller]
    fn or_internal(self) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>;

    /// As [`or_internal`](Self::or_internal), with a line for the log.
    #[track_caller]
    fn or_internal_with<C: Display>(self, context: impl FnOnce() -> C) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>;

    /// Converts as `?` does and adds a line for the log. The error stays what it is.
    #[track_caller]
    fn with_log_context<C: Display>(self, context: impl FnOnce() -> C) -> Result<T, AppError>
    where
        E: Into<AppError>;

    /// Converts as `?` does and adds [a field for the log](AppError::with_log_field). The value is
    /// formatted only for an error.
    #[track_caller]
    fn with_log_field(self, name: &'static str, value: impl Display) -> Result<T, AppError>
    where
        E: Into<AppError>;
}

// These use `match`, since a closure would lose the caller's location.
impl<T, E> ResultExt<T, E> for Result<T, E> {
    fn or_problem(self, problem: impl Into<AppError>) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>,
    {
        self.or_problem_with(|| problem)
    }

    fn or_problem_with<P: Into<AppError>>(self, problem: impl FnOnce() -> P) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>,
    {
        match self {
            Ok(value) => Ok(value),
            Err(error) => {
                let (problem, source_type) = (problem().into(), std::any::type_name::<E>());
                Err(Overlay::explaining(error.into(), source_type, problem))
            }
        }
    }

    fn or_internal(self) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>,
    {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(AppError::internal(error)),
        }
    }

    fn or_internal_with<C: Display>(self, context: impl FnOnce() -> C) -> Result<T, AppError>
    where
        E: Into<Box<dyn Error + Send + Sync>>,
    {
        self.or_internal().with_log_context(context)
    }

    fn with_log_context<C: Display>(self, context: impl FnOnce() -> C) -> Result<T, AppError>
    where
        E: Into<AppError>,
    {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().with_log_context(context())),
        }
    }

    fn with_log_field(self, name: &'static str, value: impl Display) -> Result<T, AppError>
    where
        E: Into<AppError>,
    {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().with_log_field(name, value)),
        }
    }
}

/// Turns a `None` into an [`AppError`].
pub trait OptionExt<T>: sealed::Sealed {
    /// Makes `None` this problem.
    #[track_caller]
    fn or_problem(self, problem: impl Into<AppError>) -> Result<T, AppError>;

    /// As [`or_problem`](Self::or_problem), but makes the problem only for `None`.
    #[track_caller]
    fn or_problem_with<P: Into<AppError>>(self, problem: impl FnOnce() -> P)
    -> Result<T, AppError>;

    /// Makes `None` a [`NotFound`]: "Order '42' was not found."
    #[track_caller]
    fn or_not_found(
        self,
        resource: impl Into<Cow<'static, str>>,
        key: impl Display,
    ) -> Result<T, AppError>;
}

impl<T> OptionExt<T> for Option<T> {
    fn or_problem(self, problem: impl Into<AppError>) -> Result<T, AppError> {
        self.or_problem_with(|| problem)
    }

    fn or_problem_with<P: Into<AppError>>(
        self,
        problem: impl FnOnce() -> P,
    ) -> Result<T, AppError> {
        match self {
            Some(value) => Ok(value),
            None => Err(problem().into()),
        }
    }

    fn or_not_found(
        self,
        resource: impl Into<Cow<'static, str>>,
        key: impl Display,
    ) -> Result<T, AppError> {
        self.or_problem_with(|| NotFound::new(resource, key))
    }
}
