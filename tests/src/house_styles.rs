//! Error bodies that APIs already have, each with the glue that keeps it.

use std::time::{Duration, UNIX_EPOCH};

use serde::Serialize;
use serde_json::json;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::{ClientError, Failure, Format, Pipeline, Unauthorized, Validation, kind};

pub fn all() -> [Pipeline; 6] {
    [text(), list(), flat(), nested(), json_api(), rfc_list()]
}

pub fn text() -> Pipeline {
    Pipeline::new()
        .map(kind!(Validation), 422)
        .body_with(|failure| match failure.validation_errors() {
            Some(errors) => Reply::json(json!({ "errors": errors })),
            None if failure.had_no_body() && failure.status() == 404 => Reply::empty(),
            None => Reply::text(failure.message()),
        })
        .built_in_header("www-authenticate", "Token")
        .built_in_header("cache-control", None)
        .request_id_header(None)
}

pub fn list() -> Pipeline {
    Pipeline::new().body_with(|failure| {
        let mut details: Vec<_> = failure.field_errors().map(|(_, it)| it.message()).collect();
        details.extend(details.is_empty().then(|| failure.message()));
        let errors: Vec<_> = details.iter().map(|it| json!({ "detail": it })).collect();
        let reply = Reply::json(json!({ "errors": errors }));
        match failure.header("retry-after").and_then(|seconds| seconds.parse().ok()) {
            Some(seconds) => {
                // A real service counts from now.
                let date = UNIX_EPOCH + Duration::from_secs(seconds);
                reply.with_header("retry-after", httpdate::fmt_http_date(date))
            }
            None => reply,
        }
    })
}

#[derive(Serialize)]
pub struct Flat {
    message: String,
    code: String,
    r#type: &'static str,
    link: String,
}

impl From<&Failure<'_>> for Flat {
    fn from(failure: &Failure<'_>) -> Self {
        let code = failure.code().to_lowercase();
        let types = [(kind!(Unauthorized), "auth"), (kind!(ClientError), "invalid_request")];
        Self {
            message: failure.message().into(),
            r#type: types.iter().find(|(kind, _)| failure.is(kind)).map_or("internal", |it| it.1),
            link: format!("https://docs.example/errors#{code}"),
            code,
        }
    }
}

pub fn flat() -> Pipeline {
    Pipeline::new().body::<Flat>()
}

#[derive(Serialize)]
struct Nested<'a> {
    r#type: &'static str,
    code: &'a str,
    message: &'a str,
    param: Option<String>,
}

pub fn nested() -> Pipeline {
    #[derive(Serialize)]
    struct Outer<'a> {
        error: Nested<'a>,
    }
    Pipeline::new().request_id_header("Request-Id").body_with(|failure| {
        let first = failure.field_errors().next();
        let error = Nested {
            r#type: if failure.is(kind!(ClientError)) { "invalid_request" } else { "api_error" },
            code: failure.code(),
            message: first.as_ref().map_or(failure.message(), |(_, error)| error.message()),
            param: first.map(|(path, _)| path.join(".")),
        };
        Reply::json(Outer { error })
    })
}

#[derive(Serialize)]
struct JsonApiError<'a> {
    status: String,
    code: &'a str,
    detail: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<serde_json::Value>,
}

pub fn json_api() -> Pipeline {
    #[derive(Serialize)]
    struct Document<'a> {
        errors: Vec<JsonApiError<'a>>,
    }
    Pipeline::new().map(kind!(Validation), Mapping::from(422)).body_with(|failure| {
        let status = || failure.status().as_str().to_owned();
        let entry = |code, detail, source| JsonApiError { status: status(), code, detail, source };
        let mut errors = Vec::new();
        for (path, error) in failure.field_errors() {
            let source = json!({ "pointer": path.to_pointer() });
            errors.push(entry(
                error.key().unwrap_or(failure.code()),
                error.message(),
                Some(source),
            ));
        }
        errors.extend(errors.is_empty().then(|| entry(failure.code(), failure.message(), None)));
        Reply::json(Document { errors }).with_header("content-type", "application/vnd.api+json")
    })
}

pub fn rfc_list() -> Pipeline {
    Pipeline::new().format(Format::ProblemWithErrorList)
}
