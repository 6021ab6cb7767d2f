//! Translates the default message of a successful envelope.

use bytes::Bytes;
use http::response::Parts;

use super::Untouched;
use super::mark::Mark;
use super::resolve::translate::{Author, Languages};
use super::scope::Settings;
use super::snapshot::Snapshot;
use super::write::headers;
use crate::i18n::Args;
use crate::wire::{Response, SUCCESS_KEY, SUCCESS_MESSAGE};

/// Changes the body as it now is, since a layer further in may have changed it on purpose.
pub(super) fn translate(outermost: Option<Snapshot>, head: &mut Parts, body: Vec<u8>) -> Bytes {
    let mut snapshots = head.extensions.remove::<Mark>().unwrap_or_default().inner;
    snapshots.extend(outermost);
    let settings = Settings::of(snapshots.iter());
    let Some(languages) = Languages::of(snapshots.iter(), &settings) else {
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
    let language = translated.map_or(languages.default, |it| it.language);
    headers::mark_language(&mut head.headers, language, &settings);
    head.extensions.insert(Untouched);
    match (replaced, snapshots.last()) {
        (Some(replaced), Some(outermost)) => headers::fit(head, &outermost.method, replaced),
        _ => body.into(),
    }
}
