//! actix-web's errors, which mean what their responses say.

use std::error::Error;

use actix_web::body::MessageBody;
use actix_web::error::{self as of, EitherExtractError};
use actix_web::http::header::CONTENT_TYPE;
use actix_web::{HttpResponse, ResponseError};

use super::Transparent;
use super::table::table;
use super::unread::Unread;
use crate::error::{AppError, OneOff};
use crate::guard;
use crate::problem::{Foreign, Inner, Meaning, Outline};

table! {
    /// The error's own status. A 4xx keeps its explanation, and a 5xx is private.
    of::ContentTypeError = [400, 415],
    of::JsonPayloadError = [400, 413, 415, 500],
    of::ParseError = [400],
    of::PathError = [400],
    of::PayloadError = [400, 413],
    of::QueryPayloadError = [400],
    of::ReadlinesError = [400, 413, 415],
    of::UrlencodedError = [400, 411, 413, 415, 500],
    of::BlockingError = [500],
    of::UrlGenerationError = [500] => {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(self.status_code().as_u16())
        }

        fn explanation(&self) -> Option<String> {
            plain_text(self.error_response())
        }
    }
}

/// The `Display` of an error that writes a body of another format was never meant for callers.
fn plain_text(response: HttpResponse) -> Option<String> {
    let label = response.headers().get(CONTENT_TYPE);
    if label.is_some_and(|it| crate::text::media_type(it) != "text/plain") {
        return None;
    }
    String::from_utf8(response.into_body().try_into_bytes().ok()?.into()).ok()
}

/// Actix makes some of these a 403 or a 404 with their text, which is the server's own.
fn is_io_error(error: &actix_web::Error) -> bool {
    error.as_error::<std::io::Error>().is_some()
}

fn meaning_or(error: &actix_web::Error, status: u16) -> Meaning {
    let io = error.as_error::<std::io::Error>();
    io.map_or(Meaning::of_status(status), |io| Unread::meaning_or(io, status))
}

/// The status and headers of its response. A 4xx in plain text keeps that; any other text goes only
/// to the log. The error itself is not kept, since it cannot leave its thread.
impl From<actix_web::Error> for AppError {
    #[track_caller]
    fn from(error: actix_web::Error) -> Self {
        if let Some(own) = error.as_error::<Self>() {
            return own.clone();
        }
        let response = error.error_response();
        let headers = response.headers().clone();
        let meaning = meaning_or(&error, response.status().as_u16());
        let explanation =
            meaning.fit_to_send(|| plain_text(response).filter(|_| !is_io_error(&error)));
        let text = Some(guard::text(&error));
        let converted =
            Self::from(OneOff::standing_in(error.type_name(), meaning, explanation, text));
        let kept = headers.iter().filter(|(name, _)| !name.as_str().starts_with("content-"));
        kept.fold(converted, |converted, (name, value)| match value.to_str() {
            Ok(value) => converted.with_header(name, value),
            Err(_) => converted,
        })
    }
}

/// As the [`actix_web::Error`] that it converts to.
impl<L, R> From<EitherExtractError<L, R>> for AppError
where
    EitherExtractError<L, R>: Into<actix_web::Error>,
{
    #[track_caller]
    fn from(error: EitherExtractError<L, R>) -> Self {
        Self::from(error.into())
    }
}

impl Foreign for actix_web::Error {
    fn meaning(&self) -> Meaning {
        meaning_or(self, self.as_response_error().status_code().as_u16())
    }

    fn explanation(&self) -> Option<String> {
        plain_text(self.error_response()).filter(|_| !is_io_error(self))
    }
}

#[diagnostic::do_not_recommend]
impl Transparent for actix_web::Error {
    fn inner<'a>(&self) -> Option<Inner<'_, 'a>> {
        self.as_error::<AppError>()?.inner()
    }

    fn foreign(&self) -> Option<&dyn Foreign> {
        Some(self)
    }

    fn error(&self) -> Option<&(dyn Error + 'static)> {
        Some(self)
    }

    fn outline(outline: &mut dyn Outline) {
        outline.unknown("actix_web::Error");
    }
}

#[cfg(feature = "actix-multipart")]
const _: () = {
    use actix_multipart::MultipartError;

    impl Foreign for MultipartError {
        fn meaning(&self) -> Meaning {
            Meaning::of_status(self.status_code().as_u16())
        }

        fn explanation(&self) -> Option<String> {
            plain_text(self.error_response())
        }
    }

    /// As the [`actix_web::Error`] that it converts to.
    impl From<MultipartError> for AppError {
        #[track_caller]
        fn from(error: MultipartError) -> Self {
            actix_web::Error::from(error).into()
        }
    }

    super::table::transparent!(MultipartError = [400, 413, 415, 500]);
};
