//! `ProblemDetails` and `Response<T>` as the bodies of responses.

use std::any::type_name;
use std::borrow::Cow;

use super::utoipa::__dev::ComposeSchema;
use super::utoipa::openapi::RefOr;
use super::utoipa::openapi::schema::Schema;
use super::utoipa::{PartialSchema, ToSchema};
use serde_json::Value;

use super::typed;
use crate::catalog::document::schemas;
use crate::wire::{Format, ProblemDetails, Response};

impl PartialSchema for ProblemDetails {
    fn schema() -> RefOr<Schema> {
        // One that is built by hand may lack any member.
        let mut problem = schemas::failure(&[], Format::Problem);
        problem.as_object_mut().map(|it| it.remove("required"));
        problem["description"] = "An RFC 9457 problem.".into();
        typed::schema(problem)
    }
}

impl ToSchema for ProblemDetails {}

// `utoipa` reaches generic schemas only through this trait, which its derive implements too.
impl<T: ToSchema> ComposeSchema for Response<T> {
    fn compose(arguments: Vec<RefOr<Schema>>) -> RefOr<Schema> {
        let data = arguments.into_iter().next().unwrap_or_else(T::schema);
        let mut envelope = schemas::success();
        envelope["properties"]["data"] = serde_json::to_value(data).unwrap_or_default();
        typed::schema(envelope)
    }
}

/// The envelope of a success.
impl<T: ToSchema> ToSchema for Response<T> {
    fn name() -> Cow<'static, str> {
        Cow::Borrowed("Response")
    }

    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        T::schemas(schemas);
        let data = serde_json::to_value(T::schema()).unwrap_or_default();
        schemas.extend(self_referring(type_name::<T>(), &data));
    }
}

/// The data is written in place, so `utoipa` makes no component of it. A type that refers to itself
/// needs one all the same, also inside a `Vec` or an `Option`.
fn self_referring(ty: &str, schema: &Value) -> Option<(String, RefOr<Schema>)> {
    let inside = |wrapper: &str| ty.strip_prefix(wrapper.strip_suffix("()>")?)?.strip_suffix('>');
    if let Some(item) = inside(type_name::<Vec<()>>()) {
        return self_referring(item, &schema["items"]);
    } else if let Some(some) = inside(type_name::<Option<()>>()) {
        return self_referring(some, &schema["oneOf"][1]);
    }
    let name = ty.rsplit("::").next()?;
    let is_referred_to = schema.to_string().contains(&format!("\"#/components/schemas/{name}\""));
    is_referred_to.then(|| (name.to_owned(), typed::schema(schema.clone())))
}
