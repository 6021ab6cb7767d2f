//! A failure to read the request's body, which is the caller's however it is wrapped.
//!
//! A broken connection or a limit gives the same error on an upstream's body. So only a type that
//! is known to read a request counts.

use std::error::Error;
use std::{io, iter};

use crate::error::{chain, registry};
use crate::problem::{Foreign, Meaning};

type Link<'a> = &'a (dyn Error + 'static);

#[cfg_attr(not(any(feature = "axum", feature = "actix")), expect(dead_code))]
pub(super) enum Unread {
    TooLarge,
    Broken,
}

impl Foreign for Unread {
    fn meaning(&self) -> Meaning {
        Meaning::of_status(if let Self::TooLarge = self { 413 } else { 400 })
    }

    fn explanation(&self) -> Option<String> {
        matches!(self, Self::Broken).then(|| "The body could not be read to its end.".to_owned())
    }
}

impl Unread {
    /// Looks through every wrapper but a problem, which has said what its source means.
    pub(super) fn within(error: Link<'_>) -> Option<&'static Self> {
        let (depth, unread) =
            links(error).enumerate().find_map(|(depth, link)| Some((depth, Self::of(link)?)))?;
        links(error).take(depth).all(|link| registry::recognize(link).is_none()).then_some(unread)
    }

    /// What an error means that has this status unless it holds such a failure.
    pub(super) fn meaning_or(error: Link<'_>, status: u16) -> Meaning {
        Self::within(error).map_or(Meaning::of_status(status), Self::meaning)
    }

    #[cfg_attr(not(any(feature = "axum", feature = "actix")), expect(unused_variables))]
    fn of(link: Link<'_>) -> Option<&'static Self> {
        #[cfg(feature = "actix")]
        if let Some(error) = link.downcast_ref::<actix_web::error::PayloadError>() {
            let is_too_large = matches!(error, actix_web::error::PayloadError::Overflow);
            return Some(if is_too_large { &Self::TooLarge } else { &Self::Broken });
        }
        #[cfg(feature = "axum")]
        if is_of_axums_request(link) {
            return Some(if is_over_limit(link) { &Self::TooLarge } else { &Self::Broken });
        }
        None
    }
}

fn links(error: Link<'_>) -> impl Iterator<Item = Link<'_>> {
    // An `io::Error` leaves the error that it holds out of `source()`.
    let links = iter::successors(Some(error), |&link| match link.downcast_ref::<io::Error>() {
        Some(io) => Some(io.get_ref()?),
        None => link.source(),
    });
    links.take(chain::LIMIT)
}

/// axum looks for the limit's error only one or two wrappers deep, and each layer adds one.
#[cfg(feature = "axum")]
pub(super) fn is_over_limit(error: Link<'_>) -> bool {
    use http_body_util::LengthLimitError;

    links(error).any(|link| link.is::<LengthLimitError>() || link.is::<Box<LengthLimitError>>())
}

#[cfg(feature = "axum")]
fn is_of_axums_request(link: Link<'_>) -> bool {
    use axum::extract::rejection::{BytesRejection, FailedToBufferBody};

    let multipart = None::<http::StatusCode>;
    #[cfg(feature = "axum-multipart")]
    let multipart = multipart.or_else(|| {
        Some(link.downcast_ref::<axum::extract::multipart::MultipartError>()?.status())
    });
    #[cfg(feature = "axum-extra")]
    let multipart = multipart.or_else(|| {
        Some(link.downcast_ref::<axum_extra::extract::multipart::MultipartError>()?.status())
    });
    match multipart {
        // It calls a failure of the body a 500, as it does a misuse of its fields.
        Some(status) => status.is_client_error() || links(link).any(|it| it.is::<axum::Error>()),
        None => {
            link.is::<OfRequest>() || link.is::<BytesRejection>() || link.is::<FailedToBufferBody>()
        }
    }
}

/// Says of a body's error that it was the request's.
#[cfg(feature = "axum")]
#[derive(Debug)]
pub(crate) struct OfRequest(pub(crate) axum::Error);

#[cfg(feature = "axum")]
impl std::fmt::Display for OfRequest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(feature = "axum")]
impl Error for OfRequest {
    fn source(&self) -> Option<Link<'_>> {
        Some(&self.0)
    }
}
