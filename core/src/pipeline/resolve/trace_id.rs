//! Chooses the id that ties a response to its log event.

use http::{HeaderMap, HeaderValue};

use crate::guard::{log_fault, run_rule};
use crate::pipeline::FailedRequest;
use crate::pipeline::scope::TRACEPARENT;
use crate::pipeline::snapshot::Snapshot;

const LENGTH_LIMIT: usize = 128;

/// The trace id, and the id that the request came with if that is another.
#[inline(never)]
pub(in crate::pipeline) fn choose(
    request: &FailedRequest,
    response: &HeaderMap,
) -> (String, Option<String>) {
    let traceparent = || {
        let mut snapshots = request.snapshots().rev();
        snapshots.find_map(|it| from_traceparent(only(it.header_at(TRACEPARENT))?))
    };
    let given = request_id(request, response).map(str::to_owned);
    match request.snapshots().find_map(from_hook).or_else(|| traceparent().map(str::to_owned)) {
        Some(trace_id) => (trace_id, given),
        None => {
            let spare = || request.outermost.extra.as_ref()?.spare_trace_id.clone();
            (given.or_else(spare).unwrap_or_else(random), None)
        }
    }
}

/// The id that the caller sent. Else a layer further in may have made one, and left it on the
/// response.
fn request_id<'a>(request: &'a FailedRequest, response: &'a HeaderMap) -> Option<&'a str> {
    let name = request.settings().request_id_to_read();
    let given = request.snapshots().rev().filter_map(|it| it.header(name).next());
    let left = response.iter().filter(|(known, _)| known.as_str() == name).map(|(_, value)| value);
    given.chain(left).filter_map(text).find(|id| is_sane(id))
}

/// 32 hexadecimal digits, as in a `traceparent`.
pub(in crate::pipeline) fn random() -> String {
    const ONES: u64 = u64::MAX / 255;
    let (high, low) = (crate::host::random(), crate::host::random());
    // Eight digits at a time: those from 10 on carry into their fifth bit, and become letters.
    let digits = [high, high >> 4, low, low >> 4].map(|bits| {
        let digits = bits & (ONES * 15);
        let letters = ((digits + ONES * 6) >> 4) & ONES;
        (digits + ONES * u64::from(b'0') + letters * u64::from(b'a' - b'9' - 1)).to_ne_bytes()
    });
    String::from_utf8(digits.as_flattened().to_vec()).unwrap_or_default()
}

fn from_hook(snapshot: &Snapshot) -> Option<String> {
    let (hook, parts) = (snapshot.pipeline.0.settings.trace_id.as_ref()?, snapshot.parts()?);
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
