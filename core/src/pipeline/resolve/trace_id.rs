//! Chooses the id that ties a response to its log event.

use http::{HeaderMap, HeaderValue};

use crate::guard::{log_fault, run_rule};
use crate::host;
use crate::pipeline::nest::Nest;
use crate::pipeline::snapshot::Snapshot;
use crate::text::{ID_LIMIT, is_sane_id};

pub(crate) struct Ids {
    pub(crate) trace: String,
    /// The id that the request came with, where the trace id is from elsewhere.
    pub(crate) request: Option<String>,
}

impl Nest {
    pub(crate) fn ids(&self) -> &Ids {
        let ids = self.snapshots().find_map(|it| it.ids.as_deref()).unwrap_or(&self.ids);
        ids.get().unwrap_or_else(|| {
            // Not under the lock, since it runs the application's hook.
            let chosen = self.choose_ids();
            ids.get_or_init(|| chosen)
        })
    }

    /// A layer further in may have made an id, and left it on the response.
    pub(crate) fn note_id_of(&mut self, response: &HeaderMap) {
        let left = response.get_all(self.settings().request_id_to_read());
        self.id_of_response = left.iter().find(|id| text(id).is_some_and(is_sane_id)).cloned();
    }

    fn choose_ids(&self) -> Ids {
        let name = self.settings().request_id_to_read();
        let given = self.snapshots().rev().filter_map(|it| it.header(name.as_str()).next());
        let given = given.chain(&self.id_of_response).filter_map(text).find(|id| is_sane_id(id));
        let given = given.map(str::to_owned);
        let traceparent = || {
            let mut snapshots = self.snapshots().rev();
            snapshots.find_map(|it| from_traceparent(only(it.header("traceparent"))?))
        };
        match self.snapshots().find_map(from_hook).or_else(|| traceparent().map(str::to_owned)) {
            Some(trace) => Ids { trace, request: given },
            None => Ids { trace: given.unwrap_or_else(random), request: None },
        }
    }
}

/// 32 hexadecimal digits, as in a `traceparent`.
fn random() -> String {
    format!("{:032x}", u128::from(host::random()) << 64 | u128::from(host::random()))
}

fn from_hook(snapshot: &Snapshot) -> Option<String> {
    let (hook, parts) = (snapshot.pipeline.0.settings.trace_id.as_ref()?, snapshot.parts()?);
    let id = run_rule("the trace id hook", || hook(parts))??;
    if !is_sane_id(&id) {
        let legal = format!("1 to {ID_LIMIT} letters, digits or marks of `-_.:+/=|@;`");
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
