//! Translates the default message of a successful envelope.

use bytes::Bytes;
use http::Extensions;
use http::response::Parts;

use super::headers;
use super::marks::{HandedOn, Mark};
use crate::i18n::Args;
use crate::pipeline::Untouched;
use crate::pipeline::current::Visit;
use crate::pipeline::nest::Nest;
use crate::pipeline::resolve::translate::{Author, Languages};
use crate::wire::{Response, SUCCESS_KEY, SUCCESS_MESSAGE};

/// Whether the response has the default message, and this pipeline or another may translate it.
pub(crate) fn may_translate(visit: &Visit, response: &Extensions) -> bool {
    let mut snapshots = HandedOn::snapshots(response).iter().chain([&visit.snapshot]);
    response.get::<Mark>().is_some_and(|mark| mark.has_stock_message)
        && (!visit.is_outermost || snapshots.any(|it| it.pipeline.0.translates()))
}

/// Changes the body as it now is, since a layer further in may have changed it on purpose.
pub(crate) fn translate(nest: Option<&Nest>, head: &mut Parts, body: Vec<u8>) -> Bytes {
    let Some((nest, languages)) = nest.zip(nest.and_then(Languages::of)) else {
        return body.into();
    };
    let translated = languages.find(&[SUCCESS_KEY], &Args::new(), Author::Library);
    let replaced =
        translated.as_ref().and_then(|it| Response::with_stock_message_replaced(&body, &it.text));
    // A router has already dropped the body of an answer to HEAD.
    let translated = translated.filter(|_| replaced.is_some() || body.is_empty());
    if translated.as_ref().is_some_and(|it| it.text != SUCCESS_MESSAGE) {
        headers::forget_body(head);
    }
    if let Ok(language) = translated.map_or(languages.default, |it| it.language).parse() {
        headers::mark_language(&mut head.headers, language, nest.settings());
    }
    head.extensions.insert(Untouched);
    replaced.map_or(body.into(), |replaced| headers::fit(head, &nest.outermost.method, replaced))
}
