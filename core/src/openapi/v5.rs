//! utoipa 5.

#[path = "modify.rs"]
mod modify;
#[path = "responses.rs"]
pub(crate) mod responses;
#[path = "schemas.rs"]
mod schemas;
#[path = "typed.rs"]
mod typed;

use utoipa_5 as utoipa;

use self::utoipa::openapi::path::{Operation, PathItem};
use self::utoipa::openapi::{Content, Response};

fn operations(item: &mut PathItem) -> impl Iterator<Item = (String, &mut Operation)> {
    super::by_method!(item: get put post delete options head patch trace)
}

fn content<'a>(response: &'a mut Response, media_type: &str) -> Option<&'a mut Content> {
    response.content.get_mut(media_type)
}
