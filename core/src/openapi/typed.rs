//! Turns the catalog's JSON into `utoipa`'s types.

use super::utoipa::openapi::extensions::Extensions;
use super::utoipa::openapi::schema::{Schema, SchemaType};
use super::utoipa::openapi::{ObjectBuilder, RefOr, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// `utoipa`'s types lack some keywords, such as `const`. A schema with those rides whole among the
/// extensions of an empty one, which are written as they are.
pub(super) fn schema(json: Value) -> RefOr<Schema> {
    whole(&json).unwrap_or_else(|| {
        ObjectBuilder::new().schema_type(SchemaType::AnyValue).extensions(Some(riding(json))).into()
    })
}

pub(super) fn response(mut json: Value) -> RefOr<Response> {
    let Some(members) = json.as_object_mut() else { return Response::default().into() };
    let mut rest = members.clone();
    rest.retain(|name, _| !name.starts_with("x-"));
    let contents = rest.get_mut("content").and_then(Value::as_object_mut).into_iter().flatten();
    let schemas: Vec<_> = contents
        .filter_map(|(name, it)| Some((name.clone(), it.as_object_mut()?.remove("schema")?)))
        .collect();

    let mut response = match whole::<Response>(&rest.into()) {
        Some(response) => {
            members.retain(|name, _| name.starts_with("x-"));
            response
        }
        None => Response::new(
            members.remove("description").as_ref().and_then(Value::as_str).unwrap_or_default(),
        ),
    };
    for (media_type, it) in schemas {
        if let Some(content) = super::content(&mut response, &media_type) {
            content.schema = Some(schema(it));
        }
    }
    response.extensions = Some(riding(json));
    response.into()
}

fn whole<T: Serialize + DeserializeOwned>(json: &Value) -> Option<T> {
    T::deserialize(json).ok().filter(|it| serde_json::to_value(it).is_ok_and(|it| it == *json))
}

fn riding(json: Value) -> Extensions {
    let mut members = Extensions::default();
    members.extend(json.as_object().cloned().unwrap_or_default());
    members
}
