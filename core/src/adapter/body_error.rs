//! What can be told of the error that ends a body.
//!
//! `Pipeline::layer` was released for bodies with any type of error, of which nothing can be read
//! without a bound. So the bound comes with a type parameter, whose default has none.

use std::any::{Any, type_name};
use std::error::Error;
use std::fmt::Display;

use crate::error::{AppError, chain};
use crate::guard;

/// Of an error, only its type is known.
#[derive(Clone, Copy, Debug)]
pub struct Opaque;

/// Marks a [`ResponseBody`](super::ResponseBody) that logs the text of the error which ends it.
#[derive(Clone, Copy, Debug)]
pub struct Readable;

pub trait Reads<E> {
    fn cause(error: &E) -> AppError;
}

impl<E> Reads<E> for Opaque {
    fn cause(_: &E) -> AppError {
        let unread = AppError::internal(format!("a `{}` ended the body", type_name::<E>()));
        unread.with_log_context(
            "for its text, write `.layer(pipeline)` and not `.layer(pipeline.layer())`",
        )
    }
}

impl<E: Display + 'static> Reads<E> for Readable {
    fn cause(error: &E) -> AppError {
        as_error(error).map_or_else(|| AppError::internal(guard::text(error)), cause)
    }
}

/// The types that servers put any error in.
fn as_error(error: &dyn Any) -> Option<&(dyn Error + 'static)> {
    #[cfg(feature = "axum")]
    if let Some(error) = error.downcast_ref::<axum::Error>() {
        return Some(error);
    }
    (error.downcast_ref::<AppError>().map(|it| it as _))
        .or_else(|| Some(error.downcast_ref::<std::io::Error>()? as _))
        .or_else(|| Some(&**error.downcast_ref::<Box<dyn Error + Send + Sync>>()? as _))
        .or_else(|| Some(&**error.downcast_ref::<Box<dyn Error>>()?))
}

/// The error goes on to the server, so of any but an `AppError` the log gets a copy of the text.
fn cause(error: &(dyn Error + 'static)) -> AppError {
    let mut lines: Vec<String> = Vec::new();
    for link in chain::sources(error) {
        #[cfg(feature = "actix")]
        let link = link
            .downcast_ref::<actix_web::Error>()
            .and_then(|it| it.as_error::<AppError>())
            .map_or(link, |it| it);
        if let Some(own) = link.downcast_ref::<AppError>() {
            return own.clone();
        }
        lines.push(guard::text(link));
    }
    lines.dedup();
    AppError::internal(lines.join(": "))
}
