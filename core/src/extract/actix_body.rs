//! Gets a body from actix under the application's `JsonConfig` or `FormConfig`.
//!
//! Those cannot be read, only applied by actix's own extractor. So that one is given the body, but
//! is never told of its end: by then it has checked the type and the size, and has parsed nothing.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll, ready};

use actix_web::dev::Payload;
use actix_web::error::{JsonPayloadError, PayloadError};
use actix_web::web::{Data, PayloadConfig};
use actix_web::{Error, FromRequest, HttpMessage, HttpRequest};
use bytes::Bytes;
use futures_core::Stream;

use super::actix::content_type;
use super::parse::{check_content_type, refuse, wrong_content_type};
use crate::error::AppError;

/// actix limits what a body inflates to, and a body can go on for ever and inflate to nothing.
const LONGEST_COMPRESSED: usize = 64 << 20;

/// `Own` is actix's extractor for the type `wanted`. `inflate` reads a compressed body of any size.
pub(super) async fn body<Own: FromRequest<Error = Error>>(
    request: &HttpRequest,
    mut payload: Payload,
    wanted: &str,
    inflate: impl AsyncFnOnce(&mut Payload) -> Result<Bytes, Error>,
) -> Result<Bytes, AppError> {
    let is_configured = request.app_data::<PayloadConfig>().is_some()
        || request.app_data::<Data<PayloadConfig>>().is_some();
    // We take some sloppy content types that actix cannot parse.
    let is_sloppy =
        request.mime_type().is_err() && check_content_type(&content_type(request), wanted).is_ok();
    if is_configured || is_sloppy {
        let body = Bytes::from_request(request, &mut payload).await.map_err(|it| unread(&it))?;
        return check_content_type(&content_type(request), wanted).map(|()| body);
    }

    let is_compressed = request.headers().contains_key("content-encoding");
    let room = if is_compressed { LONGEST_COMPRESSED } else { usize::MAX };
    let body = overhear::<Own>(request, payload, room).await.map_err(|refusal| {
        let is_of_type = refusal.as_response_error().status_code() == 415;
        if is_of_type { wrong_content_type(wanted) } else { unread(&refusal) }
    })?;
    if !is_compressed {
        return Ok(body);
    }
    // `Bytes` leaves the content as it is, but only up to its own limit.
    match Bytes::from_request(request, &mut body.clone().into()).await {
        Err(refusal) if matches!(refusal.as_error(), Some(PayloadError::Overflow)) => {
            inflate(&mut body.into()).await
        }
        result => result,
    }
    .map_err(|refusal| unread(&refusal))
}

/// Most often it is for the size. The config's `error_handler` may have made it one of ours.
fn unread(refusal: &Error) -> AppError {
    match (refusal.as_error::<AppError>(), refusal.as_error()) {
        (Some(error), _) => error.clone(),
        (_, Some(JsonPayloadError::Deserialize(why))) => {
            refuse(400, format!("The body is not valid JSON: {why}."))
        }
        _ => refuse(refusal.as_response_error().status_code().as_u16(), refusal),
    }
}

async fn overhear<Own: FromRequest<Error = Error>>(
    request: &HttpRequest,
    payload: Payload,
    room: usize,
) -> Result<Bytes, Error> {
    let heard = Rc::new(RefCell::new(Heard::default()));
    let tap: Pin<Box<dyn Stream<Item = _>>> = Box::pin(Tap { payload, room, heard: heard.clone() });
    let mut own = pin!(Own::from_request(request, &mut tap.into()));
    poll_fn(|cx| match own.as_mut().poll(cx) {
        Poll::Pending if !heard.borrow().has_ended => Poll::Pending,
        Poll::Ready(Err(refusal)) => Poll::Ready(Err(refusal)),
        _ => Poll::Ready(Ok(heard.take().bytes.into())),
    })
    .await
}

#[derive(Default)]
struct Heard {
    bytes: Vec<u8>,
    has_ended: bool,
}

struct Tap {
    payload: Payload,
    room: usize,
    heard: Rc<RefCell<Heard>>,
}

impl Stream for Tap {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let next = ready!(Pin::new(&mut self.payload).poll_next(cx));
        let mut heard = self.heard.borrow_mut();
        match &next {
            Some(Ok(chunk)) if heard.bytes.len() + chunk.len() > self.room => {
                return Poll::Ready(Some(Err(PayloadError::Overflow)));
            }
            Some(Ok(chunk)) => heard.bytes.extend_from_slice(chunk),
            Some(Err(_)) => {}
            None => heard.has_ended = true,
        }
        if heard.has_ended { Poll::Pending } else { Poll::Ready(next) }
    }
}
