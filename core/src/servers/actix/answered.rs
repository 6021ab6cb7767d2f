use std::cell::Cell;
use std::fmt;

use actix_web::body::BoxBody;
use actix_web::dev::{Extensions, ResponseHead};
use actix_web::http::StatusCode;
use actix_web::{Error, HttpResponse, ResponseError};

use super::{body, convert};

/// A finished response that travels on as an `Err`. Middleware may ask for it any number of times.
pub(super) struct Answered {
    cause: Error,
    head: ResponseHead,
    body: Box<dyn Fn() -> BoxBody>,
    marks: http::Extensions,
    /// Actix's own cannot be cloned, so they go to whoever asks first.
    others: Cell<Extensions>,
}

impl Answered {
    pub(super) fn new(cause: Error, response: HttpResponse) -> Self {
        let (mut response, body) = response.into_parts();
        let mut others = std::mem::take(&mut *response.extensions_mut());
        Self {
            cause,
            head: response.head().clone(),
            body: body::repeatable(body),
            marks: others.remove().unwrap_or_default(),
            others: Cell::new(others),
        }
    }
}

impl ResponseError for Answered {
    fn status_code(&self) -> StatusCode {
        self.head.status
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = HttpResponse::with_body(self.head.status, ());
        *response.head_mut() = self.head.clone();
        *response.extensions_mut() = self.others.take();
        convert::set_marks(&mut response, self.marks.clone());
        response.set_body((self.body)())
    }
}

impl fmt::Display for Answered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.cause, f)
    }
}

impl fmt::Debug for Answered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.cause, f)
    }
}
