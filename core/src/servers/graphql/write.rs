//! One error of a GraphQL response, which is left in the head's extensions.

use async_graphql::{ErrorExtensionValues, ServerError, to_value};
use http::response::Parts;
use serde::Serialize;

use super::debug;
use crate::pipeline::FailedRequest;
use crate::problem::{Extras, Wanted};
use crate::wire::Failure;

/// Beside the members of a problem. Apollo's servers take a status and headers from `http`.
const RESERVED: [&str; 2] = ["code", "http"];

impl FailedRequest {
    #[inline(never)]
    pub(super) fn write_graphql(
        &self,
        head: &mut Parts,
        then: impl FnOnce(&Failure<'_>, &[String]),
    ) {
        let mut extras = Extras::of(&*self.error, Wanted { args: true, ..Wanted::EXTENSIONS });
        let failure = self.resolve(self.error.status(), true, &mut extras, &mut None);

        // The resolver's own, unless a mapper has made the error private.
        let added = head.extensions.remove().filter(|_| self.error.is_user_friendly());
        let mut extensions: ErrorExtensionValues = added.unwrap_or_default();
        for (name, value) in failure.extensions() {
            match RESERVED.contains(&name.as_str()) {
                true => {
                    extras.faults.push(format!("extension `{name}` was left out: GraphQL has one"))
                }
                false => set(&mut extensions, &name, Some(value)),
            }
        }
        extensions.set("code", failure.code());
        extensions.set("status", failure.status().as_u16());
        extensions.set("messageKey", failure.message_key());
        extensions.set("traceId", self.trace_id());
        set(&mut extensions, "errors", failure.validation_errors());
        let section = self.settings().is_debug().then(|| debug::section(&self.error));
        set(&mut extensions, debug::NAME, section);

        let error = ServerError::new(failure.message(), None);
        head.extensions.insert(ServerError { extensions: Some(extensions), ..error });
        then(&failure, &extras.faults);
    }
}

fn set(extensions: &mut ErrorExtensionValues, name: &str, json: Option<impl Serialize>) {
    if let Some(Ok(value)) = json.map(to_value) {
        extensions.set(name, value);
    }
}
