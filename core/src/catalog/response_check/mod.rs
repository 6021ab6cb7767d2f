//! Holds a test's responses to the OpenAPI document.
//!
//! Its functions are `#[inline]`, so that only a program which calls them compiles them.

mod route;
mod servers;

use std::sync::Arc;

use http::{Method, Response};
use serde::Serialize;
use serde_json::Value;

use super::CheckError;
use super::document::responses::MARK;
use super::reference::resolve;
use super::sent;

/// For tests: finds a response whose status, media type or code its operation does not list.
#[derive(Clone, Debug)]
#[must_use]
pub struct ResponseCheck(Arc<Result<Value, String>>);

impl ResponseCheck {
    /// Takes an OpenAPI 3 document, as JSON or as any library's type for it.
    pub fn new(document: &impl Serialize) -> Self {
        Self(Arc::new(crate::guard::attempt(|| serde_json::to_value(document))))
    }

    /// Checks the response to one request. The body is read only from status 400 on.
    ///
    /// # Errors
    ///
    /// With what to add to the document. A 404 or 405 for what it does not have is no error.
    pub fn check(
        &self,
        method: &Method,
        path: &str,
        response: &Response<impl AsRef<[u8]>>,
    ) -> Result<(), CheckError> {
        let (status, body) = (response.status().as_u16(), response.body().as_ref());
        let gap = self.gap(method, path, status, &sent::media_type(response.headers()), body);
        let heading = format!("the {status} for `{method} {path}` is not in the OpenAPI document:");
        CheckError::unless_empty(heading, gap.into_iter().collect())
    }

    #[inline]
    fn gap(
        &self,
        method: &Method,
        path: &str,
        status: u16,
        media_type: &str,
        body: &[u8],
    ) -> Option<String> {
        let document = match &*self.0 {
            Ok(document) if document["paths"].is_object() => document,
            Ok(_) => return Some("The document has no `paths`.".to_owned()),
            Err(why) => return Some(format!("The document cannot be read: {why}.")),
        };
        let Some(operation) = route::find(document, method, path) else {
            return (![404, 405].contains(&status))
                .then(|| "Add the operation to its paths.".to_owned());
        };
        let name = format!("`{} {}`", operation.method, operation.path);
        let json = serde_json::from_slice::<Value>(body).ok().filter(|_| status >= 400);
        let code = json.as_ref().and_then(|it| it["errorCode"].as_str());
        let remedy = match (status, code) {
            (..400, _) => "Add it to the operation's `responses`.".to_owned(),
            (_, code) => format!(
                "Add the type of {} to the operation's `responses`, or with `Catalog::with_operation`. \
                 If the framework sent it, see `Catalog::with_extractors`.",
                code.map_or("the error".to_owned(), |code| format!("`{code}`")),
            ),
        };

        let keys = [status.to_string(), format!("{}XX", status / 100), "default".to_owned()];
        let Some(response) = keys.iter().find_map(|key| operation.fields["responses"].get(key))
        else {
            return Some(format!("{name} does not list the status {status}. {remedy}"));
        };
        let response = resolve(document, response);
        let listed = Vec::from_iter(response["content"].as_object().into_iter().flatten());
        let may_be_empty = listed.is_empty() || response[MARK]["empty"] == true;
        if sent::has_no_body(status) || (media_type.is_empty() && may_be_empty) {
            return None;
        }
        let family = format!("{}/*", media_type.split('/').next().unwrap_or_default());
        let ranges = [media_type, &family, "*/*"];
        let content = ranges
            .iter()
            .find_map(|range| listed.iter().find(|it| crate::text::media_type(it.0) == *range));
        let Some((_, content)) = content else {
            let sent =
                if media_type.is_empty() { "an answer with no content type" } else { media_type };
            return Some(format!("{name} does not list {sent} for {status}. {remedy}"));
        };
        let json = json.as_ref().filter(|it| !lists_code(document, &content["schema"], it, 0))?;
        let sent = code.map_or(format!("the code of {json}"), |code| format!("the code `{code}`"));
        Some(format!("{name} does not list {sent} for {status}. {remedy}"))
    }
}

/// Whether the body has every literal that one choice of the schema asks for, wherever the code is.
#[inline]
fn lists_code(document: &Value, schema: &Value, body: &Value, depth: u8) -> bool {
    let schema = resolve(document, schema);
    let fits =
        |schema: &Value, body: &Value| depth > 16 || lists_code(document, schema, body, depth + 1);
    let list = |keyword: &str| schema[keyword].as_array();
    let mut properties = schema["properties"].as_object().into_iter().flatten();
    let is_required =
        |name: &str| list("required").is_some_and(|all| all.iter().any(|it| it == name));

    list("enum").is_none_or(|values| values.contains(body))
        && schema.get("const").is_none_or(|value| value == body)
        && list("allOf").is_none_or(|all| all.iter().all(|it| fits(it, body)))
        && ["oneOf", "anyOf"]
            .into_iter()
            .filter_map(list)
            .all(|any| any.iter().any(|it| fits(it, body)))
        && body.as_array().is_none_or(|items| items.iter().all(|it| fits(&schema["items"], it)))
        && properties.all(|(name, member)| match body.get(name) {
            Some(value) => fits(member, value),
            None => !(is_required(name) && member.get("enum").is_some()),
        })
}
