//! Keeps the log short where one request has many failures, and counts those that it leaves out.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use http::StatusCode;
use tracing::Span;

use super::FailedRequest;
use super::report::Entry;
use crate::guard::{self, run_rule};
use crate::host;

/// So many 4xx get an event of their own, and so many 5xx.
const LIMIT: usize = 50;
/// A stream may last for days, so the limit holds for this long.
const PERIOD: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(crate) struct Tally {
    /// Events wait for the end, so that failures with one cause can share one.
    joins_causes: bool,
    period: Mutex<Period>,
}

/// Logs what it holds as it is dropped.
#[derive(Default)]
struct Period {
    start: Option<SystemTime>,
    /// Of 4xx, and of 5xx.
    events: [usize; 2],
    held: Vec<Held>,
}

/// The first of several failures, whose event stands for all.
struct Held {
    group: Group,
    request: FailedRequest,
    code: String,
    entry: Entry,
    span: Span,
}

#[derive(PartialEq)]
enum Group {
    Cause(u64),
    /// Those beyond the limit.
    Rest(StatusCode),
}

impl Tally {
    pub(super) fn by_cause() -> Self {
        Self { joins_causes: true, period: Mutex::default() }
    }

    pub(super) fn log(&self, request: &FailedRequest, code: &str, entry: Entry) {
        let cause = self.joins_causes.then(|| Group::Cause(cause_of(request, code)));
        let (status, span, now) = (entry.written.status, Span::current(), host::now());

        let mut period = self.period.lock().unwrap_or_else(PoisonError::into_inner);
        let age = now.zip(period.start).and_then(|(now, start)| now.duration_since(start).ok());
        let past = age.is_some_and(|age| age > PERIOD).then(|| std::mem::take(&mut *period));
        period.start = period.start.or(now);
        let at_once = period.add(cause, status, entry, |group, entry| Held {
            group,
            request: request.clone(),
            code: code.to_owned(),
            entry,
            span,
        });
        // Subscribers and hooks run with no lock held.
        drop((period, past));
        at_once.iter().for_each(|entry| entry.log(request, code));
    }
}

impl Period {
    /// Gives the entry back if it is to be logged at once.
    fn add(
        &mut self,
        cause: Option<Group>,
        status: StatusCode,
        entry: Entry,
        hold: impl FnOnce(Group, Entry) -> Held,
    ) -> Option<Entry> {
        let events = &mut self.events[usize::from(status.is_server_error())];
        let is_known = self.held.iter().any(|held| Some(&held.group) == cause.as_ref());
        let has_room = is_known || *events < LIMIT;
        *events += usize::from(has_room && !is_known);
        let Some(group) = (if has_room { cause } else { Some(Group::Rest(status)) }) else {
            return Some(entry);
        };
        match self.held.iter_mut().find(|held| held.group == group) {
            Some(held) => held.entry.count += 1,
            None => self.held.push(hold(group, entry)),
        }
        None
    }
}

impl Drop for Period {
    fn drop(&mut self) {
        for Held { request, code, entry, span, .. } in &self.held {
            span.in_scope(|| run_rule("the log event", || entry.log(request, code)));
        }
    }
}

/// A data loader gives each row a clone of its error. So a 5xx is known by its text, which tells
/// the cause, and any other by its place in memory, which the held error keeps its own.
fn cause_of(FailedRequest { error, .. }: &FailedRequest, code: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    code.hash(&mut hasher);
    if error.status().is_server_error() && !error.is_panic() {
        guard::text(format_args!("{error:#}")).hash(&mut hasher);
    } else {
        error.chain().last().map(|root| std::ptr::from_ref(root).addr()).hash(&mut hasher);
    }
    hasher.finish()
}
