//! Step two: map, catch, translate and hide. The outcome is what the caller is to be told.

pub(super) mod failure;
pub(super) mod trace_id;
pub(super) mod translate;

use std::sync::Arc;

use http::StatusCode;
use http::response::Parts;

use super::scope::Mapper;
use super::snapshot::Protocol;
use super::write::headers;
use super::{FailedRequest, Reply};
use crate::error::{AppError, Overlay};
use crate::guard::{self, run_rule};
use crate::problem::status;
use crate::rules::{self, Once};

impl FailedRequest {
    /// A status that the handler asked for is laid over the mappers' answer.
    #[inline(never)]
    pub(super) fn map_and_catch(
        &mut self,
        asked_for: Option<StatusCode>,
        head: &mut Parts,
    ) -> Option<Box<Reply>> {
        let mut mapped =
            self.scopes().any(|it| !it.mappers.is_empty()).then(|| self.mapped()).flatten();
        if let Some(status) = asked_for.filter(|status| status::is_error(*status)) {
            let below = mapped.unwrap_or_else(|| self.error.clone());
            mapped = Some(Overlay::over(below, Arc::new(status.into())));
        }
        if let Some(mapped) = mapped {
            self.replace_error(mapped, head);
        }
        head.status = asked_for.unwrap_or(head.status);
        let has_catchers = self.scopes().any(|it| !it.catchers.is_empty());
        (has_catchers && self.outermost.protocol != Protocol::GraphQl).then(|| self.catch())?
    }

    pub(super) fn mapped(&self) -> Option<AppError> {
        let error = &self.error;
        let mut once = Once::default();
        let mut mappers =
            self.scopes().flat_map(|scope| rules::in_order_added(&scope.mappers, error));
        mappers.find_map(|mapper| match mapper {
            Mapper::Fixed(mapping) => Some(Overlay::over(error.clone(), mapping.clone())),
            Mapper::Computed(run) => {
                let answer =
                    once.is_first(run).then(|| run_rule("a mapper", || run(self)))???;
                Some(Overlay::in_place_of(error.clone(), answer))
            }
        })
    }

    pub(super) fn replace_error(&mut self, new: AppError, head: &mut Parts) {
        headers::replace_error(&mut head.headers, &self.error, &new);
        head.status = new.status();
        head.extensions.insert(new.clone());
        self.error = new;
    }

    pub(super) fn catch(&self) -> Option<Box<Reply>> {
        let mut once = Once::default();
        self.scopes()
            .flat_map(|scope| rules::most_specific_first(&scope.catchers, &self.error))
            .filter(|catcher| once.is_first(catcher))
            .filter_map(|catcher| run_rule("a catcher", || catcher(self))?)
            // One that was written for HTTP would take the status from a gRPC client.
            .filter(|reply| !self.is_answered_in_grpc() || reply.has_header(headers::GRPC_STATUS))
            .find(|reply| reply.check().map_err(|why| guard::skipped("a catcher", &why)).is_ok())
            .map(Box::new)
    }
}
