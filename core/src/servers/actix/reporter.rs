use std::future::{Ready, ready};

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpMessage, HttpRequest};

use super::convert;
use crate::adapter::{Enclosed, enclosing_reporter};
use crate::error::AppError;
use crate::pipeline::snapshot::Snapshot;
use crate::pipeline::{Pipeline, Reporter, current};
use crate::request_head::Route;

/// It has the rules of all the pipelines around the route.
impl FromRequest for Reporter {
    type Error = AppError;
    type Future = Ready<Result<Self, AppError>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        // The middleware learns the route only once the request is back.
        let route = request.match_pattern().map_or(Route::Unknown, |it| Route::Copied(it.into()));
        if !request.extensions().contains::<Enclosed>() {
            let snapshot = Snapshot { route, ..convert::snapshot(request, &Pipeline::new()) };
            return ready(Ok(Self::alone(snapshot)));
        }
        current::each(None, |visit| visit.snapshot.route = route.clone());
        ready(enclosing_reporter())
    }
}
