//! Step three: one log event, then the actions and the listeners.

use super::scope::Settings;
use super::tally::Tally;
use super::writer::{Notes, RELEASED_FIELDS, Written};
use super::{FailedRequest, Outcome, Report};
use crate::error::{log, own_fields};
use crate::guard::{log_fault, run_rule};
use crate::problem::Extensions;
use crate::request_head::Target;
use crate::rules::{self, Once};
use crate::wire::Failure;

#[derive(Clone, Copy)]
pub(crate) struct Reporting<'a> {
    /// Unless a catcher answers, or the error is a panic.
    pub(crate) outcome: Outcome,
    /// Keeps the log of many failures short.
    pub(crate) tally: Option<&'a Tally>,
}

/// The event of one failure, or of several alike.
pub(super) struct Entry {
    pub(super) written: Written,
    extensions: Extensions,
    outcome: Outcome,
    pub(super) count: u64,
}

impl Notes<'_> {
    /// The event follows the writing, since it tells what could not be written. `amend` runs right
    /// after it, as edits always have.
    pub(super) fn report(
        self,
        failure: Failure<'_>,
        reporting: Option<Reporting<'_>>,
        amend: &mut dyn FnMut(&FailedRequest),
    ) {
        let Self { request, is_caught, written, .. } = self;
        let Some(Reporting { outcome, tally }) = reporting else { return amend(request) };
        if request.stored.is_some() {
            written.faults.iter().for_each(|fault| log_fault(fault));
            return amend(request);
        }
        let (status, code) = (written.status, &*failure.code);
        let entry = Entry { written, extensions: failure.extensions, outcome, count: 1 };
        match tally {
            Some(tally) => tally.log(request, code, entry),
            None => entry.log(request, code),
        }
        amend(request);
        if !is_caught {
            run_actions(request);
        }
        let outcome = if is_caught { Outcome::Caught } else { outcome };
        tell_listeners(Report { status, code, outcome, request });
    }
}

fn run_actions(request: &FailedRequest) {
    let mut once = Once::default();
    for scope in request.nest.reporting_scopes().filter(|scope| !scope.actions.is_empty()) {
        for action in rules::most_specific_first(&scope.actions, &request.error) {
            if once.is_first(action) {
                run_rule("an action", || action(request));
            }
        }
    }
}

fn tell_listeners(mut report: Report<'_>) {
    let mut once = Once::default();
    for listener in report.request.nest.reporting_scopes().flat_map(|scope| &scope.listeners) {
        if once.is_first(listener) {
            run_rule("the `on_failure` hook", || {
                if report.request.error.is_panic() {
                    report.outcome = Outcome::Panicked;
                }
                listener(&report);
            });
        }
    }
}

impl Entry {
    pub(super) fn log(&self, request: &FailedRequest, code: &str) {
        let Self { written: Written { status, faults, .. }, extensions, .. } = self;
        let (error, status) = (&request.error, *status);
        let logged = Logged { request, entry: self };
        let request = Some(&logged as _);
        log::Event { error, status, code, extensions, faults, request }.emit();
    }
}

struct Logged<'a> {
    request: &'a FailedRequest,
    entry: &'a Entry,
}

impl Logged<'_> {
    fn is_request(&self) -> bool {
        !matches!(self.request.nest.outermost.target, Target::Unknown)
    }

    fn is_on(&self, setting: fn(&Settings) -> Option<bool>) -> bool {
        self.request.nest.reporting_scopes().find_map(|it| setting(&it.settings)) == Some(true)
    }
}

impl log::Request for Logged<'_> {
    fn method(&self) -> Option<&str> {
        self.is_request().then(|| self.request.method().as_str())
    }

    fn path(&self) -> Option<&str> {
        match self.is_on(|it| it.log_route_as_path) {
            true => self.request.route(),
            false => self.is_request().then(|| self.request.path()),
        }
    }

    fn route(&self) -> Option<&str> {
        self.request.route()
    }

    fn noted(&self, name: &str) -> Option<&str> {
        match name {
            "job" => self.request.nest.job(),
            "outcome" => self.entry.outcome.logged_name(),
            _ => self.entry.written.fields.iter().rfind(|it| it.0 == name).map(|it| &*it.1),
        }
    }

    fn count(&self) -> Option<u64> {
        Some(self.entry.count).filter(|count| *count > 1)
    }

    fn place(&self) -> Option<&str> {
        let of_writer = self.entry.written.place.as_deref();
        of_writer.or_else(|| self.request.route()).or_else(|| self.request.nest.job())
    }

    fn trace_id(&self) -> &str {
        self.request.trace_id()
    }

    fn request_id(&self) -> Option<&str> {
        let ids = self.request.nest.ids();
        ids.request.as_deref().filter(|id| *id != ids.trace)
    }

    fn has_nestable_names(&self) -> bool {
        self.is_on(|it| it.log_nestable_names)
    }

    fn names_exceptions(&self) -> bool {
        self.is_on(|it| it.log_5xx_as_exception)
    }

    fn own_fields(&self) -> Vec<(&'static str, Option<String>)> {
        let mut fields = Vec::new();
        let is_new = |fields: &[(&str, _)], name| fields.iter().all(|(known, _)| *known != name);
        let scopes = self.request.nest.reporting_scopes();
        for (name, value) in scopes.flat_map(|scope| scope.log_fields.iter().rev()) {
            if is_new(&fields, *name) {
                let value = run_rule("a `log_field` hook", || value(self.request));
                fields.push((*name, value.flatten()));
            }
        }
        for (name, value) in self.entry.written.fields.iter().rev() {
            if is_new(&fields, *name) && !RELEASED_FIELDS.contains(name) {
                fields.push((*name, Some(value.clone())));
            }
        }
        fields.reverse();
        if let Some((name, _)) = fields.get(own_fields::LIMIT) {
            let why = format!("an event takes {} of the application's", own_fields::LIMIT);
            log_fault(&format!("the log fields from `{name}` on were left out: {why}"));
            fields.truncate(own_fields::LIMIT);
        }
        fields
    }
}
