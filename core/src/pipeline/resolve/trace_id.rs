//! Chooses the id that ties a response to its log event.

use http::{HeaderMap, HeaderValue};

use crate::guard::{log_fault, run_rule};
use crate::pipeline::request::{Header, Visit};
use crate::pipeline::write::headers::X_REQUEST_ID;

const LENGTH_LIMIT: usize = 128;

pub(in crate::pipeline) fn choose(visits: &[Visit], response: &HeaderMap) -> String {
    let requests = || visits.iter().rev().map(|visit| &visit.request);
    let traceparent =
        || requests().find_map(|it| from_traceparent(only(it.header(Header::Traceparent))?));
    // A layer further in may have made an id, and left it on the response.
    let request_id = || {
        let given = requests().filter_map(|it| it.header(Header::RequestId).next());
        given.chain(response.get(X_REQUEST_ID)).filter_map(text).find(|id| is_sane(id))
    };
    (visits.iter().find_map(from_hook))
        .or_else(|| traceparent().or_else(request_id).map(str::to_owned))
        .unwrap_or_else(|| format!("{:032x}", fastrand::u128(1..)))
}

fn from_hook(visit: &Visit) -> Option<String> {
    let (hook, parts) =
        (visit.pipeline.0.settings.trace_id.as_ref()?, visit.request.whole.as_ref()?);
    let id = run_rule("the trace id hook", || hook(parts))??;
    if !is_sane(&id) {
        let legal = format!("1 to {LENGTH_LIMIT} letters, digits or marks of `-_.:+/=|@;`");
        log_fault(&format!("the hook's trace id was ignored: it must be {legal}"));
        return None;
    }
    Some(id)
}

/// W3C Trace Context: a repeated `traceparent` is not valid.
fn only<'a>(mut values: impl Iterator<Item = &'a HeaderValue>) -> Option<&'a str> {
    values.next().filter(|_| values.next().is_none()).and_then(text)
}

fn text(value: &HeaderValue) -> Option<&str> {
    value.to_str().ok().map(|text| text.trim_matches([' ', '\t']))
}

fn from_traceparent(header: &str) -> Option<&str> {
    let mut fields = header.split('-');
    let mut hex = |length: usize| {
        let is_hex = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
        fields.next().filter(|field| field.len() == length && field.bytes().all(is_hex))
    };
    let (version, trace_id, parent_id, _flags) = (hex(2)?, hex(32)?, hex(16)?, hex(2)?);
    let is_zero = |id: &str| id.bytes().all(|byte| byte == b'0');
    // Later versions may add fields.
    let is_whole = version != "00" || fields.next().is_none();
    (version != "ff" && is_whole && !is_zero(trace_id) && !is_zero(parent_id)).then_some(trace_id)
}

/// The id goes into a header, a body and a log line, and may come from anyone.
fn is_sane(id: &str) -> bool {
    (1..=LENGTH_LIMIT).contains(&id.len())
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:+/=|@;".contains(&byte))
}
