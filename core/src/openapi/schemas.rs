//! Schemas of the bodies. All are inline: `utoipa` collects no components from `IntoResponses`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use utoipa::__dev::ComposeSchema;
use utoipa::openapi::schema::{ArrayBuilder, Schema, SchemaType};
use utoipa::openapi::{KnownFormat, ObjectBuilder, RefOr, SchemaFormat, Type};
use utoipa::{PartialSchema, ToSchema};

use crate::catalog::Entry;
use crate::wire::{Format, ProblemDetails, Response};

fn of_type(ty: impl Into<SchemaType>) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(ty)
}

fn text(description: &str) -> ObjectBuilder {
    of_type(Type::String).description(Some(description))
}

fn require(schema: ObjectBuilder, names: &[&str]) -> ObjectBuilder {
    names.iter().fold(schema, |schema, name| schema.required(*name))
}

fn field_errors() -> ObjectBuilder {
    let messages = ArrayBuilder::new().items(of_type(Type::String)).build();
    of_type(Type::Object)
        .description(Some("Messages by field. Those about the whole request are under \"\"."))
        .additional_properties(Some(Schema::Array(messages)))
}

/// The members that every failure has in both formats.
fn with_identity(schema: ObjectBuilder, entries: &[&Entry]) -> ObjectBuilder {
    // Examples, not an enum: the framework's own failures share these statuses.
    let codes: BTreeSet<&str> = entries.iter().map(|entry| entry.code()).collect();
    schema
        .property("errorCode", text("The stable code to branch on.").examples(codes))
        .property("messageKey", text("The key that selects a translation."))
        .property("traceId", text("The id of this failure in the server's log."))
}

fn with_extensions(schema: ObjectBuilder, entries: &[&Entry]) -> ObjectBuilder {
    let names = entries.iter().flat_map(|entry| entry.extensions());
    names.fold(schema, |schema, name| {
        let member = of_type(SchemaType::AnyValue).enum_values(constant_values(name, entries));
        schema.property(*name, member)
    })
}

/// Every value of an extension, if it is a constant wherever it is sent.
fn constant_values(name: &str, entries: &[&Entry]) -> Option<Vec<serde_json::Value>> {
    let mut values = Vec::new();
    for entry in entries.iter().filter(|entry| entry.extensions().contains(&name)) {
        let value = entry.constants.extensions.get(name)?;
        if !values.contains(value) {
            values.push(value.clone());
        }
    }
    Some(values)
}

fn status(entries: &[&Entry]) -> ObjectBuilder {
    let known = entries.first().and_then(|entry| entry.status());
    of_type(Type::Integer).enum_values(known.map(|status| [status.as_u16()]))
}

fn field_error_list() -> ArrayBuilder {
    let entry = of_type(Type::Object)
        .property("detail", text("A message for people."))
        .property("pointer", text("The field, as a JSON Pointer in a URI fragment."))
        .property("code", text("The key that selects a translation."));
    ArrayBuilder::new().items(require(entry, &["detail", "pointer"]))
}

fn problem(entries: &[&Entry]) -> ObjectBuilder {
    let uri =
        |description| text(description).format(Some(SchemaFormat::Custom("uri-reference".into())));
    let schema = of_type(Type::Object)
        .description(Some("An RFC 9457 problem."))
        .property("type", uri("Names the type of the problem."))
        .property("title", text("A summary of the type."))
        .property("status", status(entries))
        .property("detail", text("An explanation of this occurrence."))
        .property("instance", uri("The path of the request."))
        .property("errors", field_errors());
    with_extensions(with_identity(schema, entries), entries)
}

fn envelope(is_success: bool, status: ObjectBuilder) -> ObjectBuilder {
    let timestamp =
        of_type(Type::String).format(Some(SchemaFormat::KnownFormat(KnownFormat::DateTime)));
    let schema = of_type(Type::Object)
        .property("success", of_type(Type::Boolean).enum_values(Some([is_success])))
        .property("messageKey", text("The key that selects a translation."))
        .property("message", text("A message for people."))
        .property("statusCode", status)
        .property("timestamp", timestamp);
    require(schema, &["success", "messageKey", "message", "statusCode", "timestamp"])
}

pub(super) fn failure(entries: &[&Entry], format: Format) -> ObjectBuilder {
    match format {
        Format::ProblemWithErrorList => {
            failure(entries, Format::Problem).property("errors", field_error_list())
        }
        Format::Problem => require(
            problem(entries),
            &["type", "title", "status", "detail", "errorCode", "messageKey"],
        ),
        Format::Envelope => with_identity(envelope(false, status(entries)), entries)
            .required("errorCode")
            .property("data", field_errors())
            .property("details", with_extensions(of_type(Type::Object), entries)),
    }
}

impl PartialSchema for ProblemDetails {
    fn schema() -> RefOr<Schema> {
        problem(&[]).into()
    }
}

impl ToSchema for ProblemDetails {}

// `utoipa` reaches generic schemas only through this trait, which its derive implements too.
impl<T: ToSchema> ComposeSchema for Response<T> {
    fn compose(arguments: Vec<RefOr<Schema>>) -> RefOr<Schema> {
        let data = arguments.into_iter().next().unwrap_or_else(T::schema);
        envelope(true, status(&[])).property("data", data).into()
    }
}

/// The envelope of a success.
impl<T: ToSchema> ToSchema for Response<T> {
    fn name() -> Cow<'static, str> {
        Cow::Borrowed("Response")
    }

    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        T::schemas(schemas);
    }
}
