//! The writer of one error of a GraphQL response.

use async_graphql::{ErrorExtensionValues, PathSegment, ServerError, to_value};
use serde::Serialize;

use crate::adapter::{Notes, Writer};
use crate::wire::Failure;

/// Beside the members of a problem. Apollo's servers take a status and headers from `http`.
const RESERVED: [&str; 2] = ["code", "http"];

/// Gives an error its message and extensions, and leaves its path and locations.
pub(super) struct ErrorWriter<'a> {
    pub(super) error: &'a mut ServerError,
    /// The field's name in the schema. The path has the caller's aliases.
    pub(super) field: Option<&'a str>,
    /// What a resolver added to a private error may well be made from its text.
    pub(super) was_private: bool,
}

impl Writer for ErrorWriter<'_> {
    type Output = ();

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) {
        let segments = self.error.path.iter().map(|segment| match segment {
            PathSegment::Field(name) => name.clone(),
            PathSegment::Index(index) => index.to_string(),
        });
        if let Some(path) = segments.reduce(|path, next| format!("{path}.{next}")) {
            notes.log_field("graphql.path", path);
        }
        self.field.into_iter().for_each(|field| notes.set_place(field));

        let added = self.error.extensions.take().unwrap_or_default();
        let is_kept = failure.is_user_friendly() && !self.was_private;
        let mut extensions = if is_kept { added.clone() } else { ErrorExtensionValues::default() };
        for (name, value) in failure.extensions() {
            match RESERVED.contains(&name.as_str()) {
                true => {
                    notes.fault(format_args!("extension `{name}` was left out: GraphQL has one"))
                }
                false => set(&mut extensions, &name, Some(value)),
            }
        }
        extensions.set("code", failure.code());
        extensions.set("status", failure.status().as_u16());
        extensions.set("messageKey", failure.message_key());
        extensions.set("traceId", failure.trace_id());
        set(&mut extensions, "errors", failure.validation_errors());
        set(&mut extensions, "__DEBUG__", notes.debug());

        for name in ["code", "status", "messageKey", "traceId", "errors"] {
            if let Some(own) = added.get(name).filter(|own| Some(*own) != extensions.get(name)) {
                notes
                    .fault(format_args!("the resolver's `{name}`, {own}, gave way to the error's"));
            }
        }
        (self.error.message, self.error.extensions) = (failure.message().into(), Some(extensions));
    }
}

fn set(extensions: &mut ErrorExtensionValues, name: &str, json: Option<impl Serialize>) {
    if let Some(Ok(value)) = json.map(to_value) {
        extensions.set(name, value);
    }
}
