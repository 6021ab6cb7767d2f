use actix_web::body::BoxBody;
use actix_web::{HttpRequest, HttpResponse, Responder, ResponseError};
use serde::Serialize;

use super::{convert, looks};
use crate::adapter::response::marks::Mark;
use crate::error::AppError;
use crate::extract::{Form, Json};
use crate::wire::{ProblemDetails, Response};

impl ResponseError for AppError {
    fn status_code(&self) -> actix_web::http::StatusCode {
        convert::old_status(self.status())
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = http::Response::from(self.clone());
        if let Some(Mark { unreported: Some(duty), .. }) = response.extensions_mut().get_mut() {
            looks::share(self, duty);
        }
        convert::response(response)
    }
}

impl Responder for AppError {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::from_error(self)
    }
}

impl Responder for ProblemDetails {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        convert::response(self)
    }
}

impl From<ProblemDetails> for actix_web::Error {
    #[track_caller]
    fn from(problem: ProblemDetails) -> Self {
        AppError::from(problem).into()
    }
}

impl<T: Serialize> Responder for Response<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        convert::response(self)
    }
}

impl<T: Serialize> Responder for Json<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        convert::response(self)
    }
}

impl<T: Serialize> Responder for Form<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        convert::response(self)
    }
}
