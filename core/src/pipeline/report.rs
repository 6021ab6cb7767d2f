//! Step four: one log event, then the actions.

use http::StatusCode;

use super::FailedRequest;
use super::snapshot::Protocol;
use crate::error::{log, own_fields};
use crate::guard::{log_fault, run_rule};
use crate::problem::{Extensions, GrpcCode};
use crate::rules::{self, Once};

impl FailedRequest {
    #[inline]
    pub(super) fn log(
        &self,
        status: StatusCode,
        code: &str,
        extensions: &Extensions,
        faults: &[String],
    ) {
        let (error, request) = (&self.error, Some(self as _));
        log::Event { error, status, code, extensions, faults, request }.emit();
    }

    /// A GraphQL operation need not be told of its HTTP request.
    fn is_known(&self) -> bool {
        self.outermost.protocol != Protocol::GraphQl || !self.path().is_empty()
    }

    pub(super) fn run_actions(&self) {
        let mut once = Once::default();
        for scope in self.scopes().filter(|scope| !scope.actions.is_empty()) {
            for action in rules::most_specific_first(&scope.actions, &self.error) {
                if once.is_first(action) {
                    run_rule("an action", || action(self));
                }
            }
        }
    }
}

impl log::Request for FailedRequest {
    fn method(&self) -> Option<&str> {
        self.is_known().then(|| self.method().as_str())
    }

    fn path(&self) -> Option<&str> {
        if self.settings().log_route_as_path == Some(true) {
            self.route()
        } else {
            self.is_known().then(|| self.path())
        }
    }

    fn route(&self) -> Option<&str> {
        self.route()
    }

    fn noted(&self, name: &str) -> Option<&str> {
        match name {
            "grpc.code" if self.is_answered_in_grpc() => {
                let of_status = || GrpcCode::of_status(self.error.status());
                Some(self.error.grpc_code().unwrap_or_else(of_status).name())
            }
            "graphql.path" => self.outermost.extra.as_ref()?.field.as_deref(),
            _ => None,
        }
    }

    fn count(&self) -> Option<u64> {
        None
    }

    fn place(&self) -> Option<&str> {
        // In GraphQL, the field's name tells what the route does elsewhere.
        let is_name = |segment: &&str| !segment.starts_with(|c: char| c.is_ascii_digit());
        let field = self.noted("graphql.path").and_then(|path| path.rsplit('.').find(is_name));
        field.or_else(|| self.route())
    }

    fn trace_id(&self) -> &str {
        self.trace_id()
    }

    fn request_id(&self) -> Option<&str> {
        self.request_id.as_deref().filter(|id| *id != self.trace_id)
    }

    fn own_fields(&self) -> Vec<(&'static str, Option<String>)> {
        let mut fields = Vec::new();
        for (name, value) in self.scopes().flat_map(|scope| scope.log_fields.iter().rev()) {
            if fields.iter().all(|(known, _)| known != name) {
                fields.push((*name, run_rule("a `log_field` hook", || value(self)).flatten()));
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
