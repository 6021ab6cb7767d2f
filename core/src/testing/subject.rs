//! Finds the failure in whatever a test has in hand.

use std::any::Any;
use std::fmt::Debug;

use crate::error::AppError;
use crate::foreign::{Transparent, stand_in};
use crate::problem::{Inner, Speaker};
use crate::wire::RemoteError;

pub struct Found<'a> {
    pub(super) failure: Failure<'a>,
    /// What to print if it is not the expected one.
    pub(super) text: String,
}

pub(super) enum Failure<'a> {
    Lent(Inner<'a, 'static>),
    Owned(AppError),
    /// It stands for what the server sent, and not for the 502 that `?` makes of it.
    Remote(&'a RemoteError),
    None,
}

/// The macro calls this as a method, so that a reference does as well. For any other type, the
/// compiler prints the method's name. `Shape` keeps the impls apart.
pub trait Subject<Shape> {
    fn as_error_result_or_response(&self) -> Found<'_>;
}

impl<E: Transparent + Debug + 'static> Subject<AppError> for E {
    fn as_error_result_or_response(&self) -> Found<'_> {
        if let Some(remote) = (self as &dyn Any).downcast_ref::<RemoteError>() {
            return Found { failure: Failure::Remote(remote), text: remote.to_string() };
        }
        let failure = match self.speaker() {
            Speaker::Problem(inner) => Failure::Lent(inner),
            Speaker::Foreign(error) => Failure::Owned(stand_in(error)),
            Speaker::Itself => Failure::Owned(crate::base::Internal::default().into()),
        };
        Found { failure, text: format!("{self:#?}") }
    }
}

impl<T, E: Subject<AppError>> Subject<()> for Result<T, E> {
    fn as_error_result_or_response(&self) -> Found<'_> {
        match self {
            Ok(_) => no_failure("`Ok`".to_owned()),
            Err(error) => error.as_error_result_or_response(),
        }
    }
}

impl<B> Subject<()> for http::Response<B> {
    fn as_error_result_or_response(&self) -> Found<'_> {
        in_response(self.status().as_u16(), self.extensions().get())
    }
}

#[cfg(feature = "actix")]
impl<B> Subject<()> for actix_web::HttpResponse<B> {
    fn as_error_result_or_response(&self) -> Found<'_> {
        in_response(self.status().as_u16(), self.extensions().get())
    }
}

#[cfg(feature = "actix")]
impl<B> Subject<()> for actix_web::dev::ServiceResponse<B> {
    fn as_error_result_or_response(&self) -> Found<'_> {
        self.response().as_error_result_or_response()
    }
}

fn in_response(status: u16, error: Option<&AppError>) -> Found<'static> {
    match error {
        Some(error) if status < 500 || error.status().is_server_error() => {
            Found { failure: Failure::Owned(error.clone()), text: format!("{error:#?}") }
        }
        Some(error) => no_failure(format!("a {status} response in place of {error:#?}")),
        None if status < 400 => no_failure(format!("a {status} response")),
        None => no_failure(format!(
            "a {status} response that carries no error; read one that was sent as bytes with \
             `client::error_for_response`"
        )),
    }
}

fn no_failure(text: String) -> Found<'static> {
    Found { failure: Failure::None, text }
}
