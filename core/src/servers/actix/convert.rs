//! Between actix's `http` 0.2 and our `http` 1.
//!
//! An actix response carries our extensions as one of its own.

use actix_web::{HttpMessage, HttpRequest, HttpResponse, http as old};
use bytes::Bytes;
use http::response::Parts;
use http::{Extensions, HeaderMap, HeaderName, HeaderValue, Method, StatusCode};

use crate::adapter::grpc::Speech;
use crate::adapter::{Call, Enclosed};
use crate::error::AppError;
use crate::pipeline::Pipeline;
use crate::pipeline::snapshot::Snapshot;
use crate::request_head::{Route, Target};

pub(super) fn old_status(status: StatusCode) -> old::StatusCode {
    old::StatusCode::from_u16(status.as_u16()).unwrap_or(old::StatusCode::INTERNAL_SERVER_ERROR)
}

pub(super) fn new_status(status: old::StatusCode) -> StatusCode {
    StatusCode::from_u16(status.as_u16()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

fn new_header(
    (name, value): (&old::header::HeaderName, &old::header::HeaderValue),
) -> Option<(HeaderName, HeaderValue)> {
    let mut copy = HeaderValue::from_bytes(value.as_bytes()).ok()?;
    copy.set_sensitive(value.is_sensitive());
    Some((HeaderName::from_bytes(name.as_ref()).ok()?, copy))
}

fn new_headers(headers: &old::header::HeaderMap) -> HeaderMap {
    headers.iter().filter_map(new_header).collect()
}

/// As `Pipeline::begin`, which would need every header converted. It also says whether no pipeline
/// further out has the request.
pub(super) fn begin(request: &HttpRequest, pipeline: &Pipeline) -> (Call, bool) {
    let snapshot = snapshot(request, pipeline);
    let header = |name: HeaderName| Some(request.headers().get(name.as_str())?.as_bytes());
    let speech = Speech::of(&snapshot.method, header);
    let is_outermost = request.extensions_mut().insert(Enclosed).is_none();
    (Call::new(snapshot, speech, is_outermost), is_outermost)
}

pub(super) fn snapshot(request: &HttpRequest, pipeline: &Pipeline) -> Snapshot {
    let method = Method::from_bytes(request.method().as_str().as_bytes()).unwrap_or_default();
    let parts = || {
        let (mut parts, ()) = http::Request::new(()).into_parts();
        parts.method = method.clone();
        parts.uri = request.uri().to_string().parse().unwrap_or_default();
        parts.headers = new_headers(request.headers());
        parts
    };
    let extra = pipeline.extra(&parts, &*request.extensions());
    let is_wanted = |name: &str| pipeline.wanted_headers().iter().any(|it| it.as_str() == name);
    let headers = request.headers().iter().filter(|(name, _)| is_wanted(name.as_str()));
    let target = request.uri().path_and_query().map_or("", |it| it.as_str());
    Snapshot {
        pipeline: pipeline.clone(),
        method,
        target: Target::Copied(target.into()),
        route: Route::Unknown,
        headers: headers.filter_map(new_header).collect(),
        extra,
        ids: None,
    }
}

pub(super) fn head_of(response: &HttpResponse<()>, marks: Extensions) -> Parts {
    let (mut head, ()) = http::Response::new(()).into_parts();
    head.status = new_status(response.status());
    head.headers = new_headers(response.headers());
    head.extensions = marks;
    head
}

pub(super) fn set_head(response: &mut HttpResponse<()>, head: Parts) {
    *response.status_mut() = old_status(head.status);
    response.head_mut().reason = None;
    // With the old body's length gone, only chunks can tell a client where a late one ends.
    response.head_mut().no_chunking(false);
    response.headers_mut().clear();
    for (name, value) in &head.headers {
        let name = old::header::HeaderName::from_bytes(name.as_ref());
        if let (Ok(name), Ok(mut copy)) =
            (name, old::header::HeaderValue::from_bytes(value.as_bytes()))
        {
            copy.set_sensitive(value.is_sensitive());
            response.headers_mut().append(name, copy);
        }
    }
    set_marks(response, head.extensions);
}

pub(super) fn set_marks(response: &mut HttpResponse<()>, marks: Extensions) {
    if let Some(error) = marks.get::<AppError>() {
        response.extensions_mut().insert(error.clone());
    }
    response.extensions_mut().insert(marks);
}

pub(super) fn response(response: impl Into<http::Response<Bytes>>) -> HttpResponse {
    let (head, body) = response.into().into_parts();
    let mut response = HttpResponse::with_body(old::StatusCode::OK, ());
    set_head(&mut response, head);
    response.set_body(body).map_into_boxed_body()
}
