//! utoipa 6.

#[path = "modify.rs"]
mod modify;
#[path = "responses.rs"]
pub(crate) mod responses;
#[path = "schemas.rs"]
mod schemas;
#[path = "typed.rs"]
mod typed;

use self::utoipa::openapi::path::{Operation, PathItem};
use self::utoipa::openapi::{Content, RefOr, Response};
use ::utoipa;

fn operations(item: &mut PathItem) -> impl Iterator<Item = (String, &mut Operation)> {
    let others = item.additional_operations.iter_mut();
    let others = others.map(|(name, it)| (format!("additionalOperations/{name}"), it));
    super::by_method!(item: get put post delete options head patch trace query).chain(others)
}

fn content<'a>(response: &'a mut Response, media_type: &str) -> Option<&'a mut Content> {
    match response.content.get_mut(media_type)? {
        RefOr::T(content) => Some(content),
        RefOr::Ref(_) => None,
    }
}
