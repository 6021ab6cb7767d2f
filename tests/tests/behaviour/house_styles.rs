//! Six shapes that APIs already have: status, every header and every byte, on each server.

use http::Request;
use serde_json::Value;
use thisproblem::catalog::Catalog;
use thisproblem::openapi::AnyOf;
use thisproblem::{Internal, Pipeline, ProblemDetails, Unauthorized, Validation};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, two_field_errors};
use thisproblem_tests::house_styles;
use thisproblem_tests::servers::{SERVERS, Server};
use utoipa::{Modify, OpenApi};

use crate::openapi::fits;

#[utoipa::path(get, path = "/", responses(AnyOf<(OrderError, Validation, Unauthorized, Internal)>))]
#[expect(dead_code)]
fn operation() {}

#[derive(OpenApi)]
#[openapi(paths(operation))]
struct Api;

pub(crate) fn catalog(pipeline: &Pipeline) -> Catalog {
    let catalog = Catalog::for_pipeline(pipeline).with::<OrderError>().with::<Unauthorized>();
    catalog.with_framework_errors()
}

pub(crate) fn document(catalog: &Catalog) -> Value {
    let mut document = Api::openapi();
    catalog.modify(&mut document);
    serde_json::to_value(document).unwrap()
}

/// The status, the sorted headers and the body. Whether a length is stated is up to the server.
fn wire(answer: &Answer) -> String {
    assert!(["", &answer.text.len().to_string()].contains(&&*answer.header("content-length")));
    let names = answer.headers.keys().filter(|name| *name != "content-length");
    let mut lines: Vec<_> =
        names.map(|it| format!("{it}: {}", answer.header(it.as_str()))).collect();
    lines.sort();
    format!("{} [{}] {}", answer.status, lines.join("; "), answer.text)
}

async fn get(server: Server, pipeline: &Pipeline, path: &str) -> Answer {
    let request = Request::get(path).header("x-request-id", "x1").header("request-id", "r1");
    server.send(pipeline, request, "").await
}

/// For a declared 404, two field errors, the framework's 405 and a panic.
async fn sends(pipeline: Pipeline, expected: [&str; 4]) {
    let document = document(&catalog(&pipeline));
    let responses = &document["paths"]["/"]["get"]["responses"];
    for server in SERVERS {
        let paths = ["/derived", "/fail/invalid", "/echo", "/fail/panic"];
        for (path, expected) in paths.into_iter().zip(expected) {
            let answer = get(server, &pipeline, path).await;
            assert_eq!(wire(&answer), expected, "{server:?}");

            // No operation has the 405.
            if answer.status == 405 {
                continue;
            }
            let content_type = answer.header("content-type");
            let content = &responses[answer.status.to_string()]["content"];
            let schema = &content[content_type.split(';').next().unwrap()]["schema"];
            let body = serde_json::from_str(&answer.text).unwrap_or(Value::from(answer.text));
            assert!(fits(&document, schema, &body), "{body} {content}");
            assert!(!fits(&document, schema, &serde_json::json!({"other": 1})), "{schema}");
        }
    }
}

#[tokio::test]
async fn text() {
    let pipeline = house_styles::text();
    let expected = [
        "404 [content-type: text/plain; charset=utf-8] Order 7 does not exist.",
        r#"422 [content-type: application/json] {"errors":{"lines[1].qty":["Must be at least 1."],"prices.a.b/c":["is taken"]}}"#,
        "405 [allow: POST; content-type: text/plain; charset=utf-8] This method is not allowed here.",
        "500 [content-type: text/plain; charset=utf-8] An unexpected error occurred.",
    ];
    sends(pipeline.clone(), expected).await;
    for server in SERVERS {
        assert_eq!(wire(&get(server, &pipeline, "/no-route").await), "404 [] ");
        assert_eq!(
            wire(&get(server, &pipeline, "/fail/signed-out").await),
            "401 [content-type: text/plain; charset=utf-8; www-authenticate: Token] Authentication is required."
        );
    }
}

#[tokio::test]
async fn a_list() {
    let expected = [
        r#"404 [content-type: application/json; x-request-id: x1] {"errors":[{"detail":"Order 7 does not exist."}]}"#,
        r#"400 [content-type: application/json; x-request-id: x1] {"errors":[{"detail":"Must be at least 1."},{"detail":"is taken"}]}"#,
        r#"405 [allow: POST; content-type: application/json; x-request-id: x1] {"errors":[{"detail":"This method is not allowed here."}]}"#,
        r#"500 [cache-control: no-store; content-type: application/json; x-request-id: x1] {"errors":[{"detail":"An unexpected error occurred."}]}"#,
    ];
    sends(house_styles::list(), expected).await;
    for server in SERVERS {
        let answer = get(server, &house_styles::list(), "/fail/throttled").await;
        assert_eq!(answer.header("retry-after"), "Thu, 01 Jan 1970 00:00:30 GMT");
    }
}

#[tokio::test]
async fn flat() {
    let expected = [
        r#"404 [content-type: application/json; x-request-id: x1] {"message":"Order 7 does not exist.","code":"order_missing","type":"invalid_request","link":"https://docs.example/errors#order_missing"}"#,
        r#"400 [content-type: application/json; x-request-id: x1] {"message":"The request is not valid.","code":"validation_error","type":"invalid_request","link":"https://docs.example/errors#validation_error"}"#,
        r#"405 [allow: POST; content-type: application/json; x-request-id: x1] {"message":"This method is not allowed here.","code":"method_not_allowed","type":"invalid_request","link":"https://docs.example/errors#method_not_allowed"}"#,
        r#"500 [cache-control: no-store; content-type: application/json; x-request-id: x1] {"message":"An unexpected error occurred.","code":"internal_server_error","type":"internal","link":"https://docs.example/errors#internal_server_error"}"#,
    ];
    sends(house_styles::flat(), expected).await;
}

#[tokio::test]
async fn nested() {
    let expected = [
        r#"404 [content-type: application/json; request-id: r1] {"error":{"type":"invalid_request","code":"ORDER_MISSING","message":"Order 7 does not exist.","param":null}}"#,
        r#"400 [content-type: application/json; request-id: r1] {"error":{"type":"invalid_request","code":"VALIDATION_ERROR","message":"Must be at least 1.","param":"lines.1.qty"}}"#,
        r#"405 [allow: POST; content-type: application/json; request-id: r1] {"error":{"type":"invalid_request","code":"METHOD_NOT_ALLOWED","message":"This method is not allowed here.","param":null}}"#,
        r#"500 [cache-control: no-store; content-type: application/json; request-id: r1] {"error":{"type":"api_error","code":"INTERNAL_SERVER_ERROR","message":"An unexpected error occurred.","param":null}}"#,
    ];
    sends(house_styles::nested(), expected).await;
}

#[tokio::test]
async fn json_api() {
    let expected = [
        r#"404 [content-type: application/vnd.api+json; x-request-id: x1] {"errors":[{"status":"404","code":"ORDER_MISSING","detail":"Order 7 does not exist."}]}"#,
        r#"422 [content-type: application/vnd.api+json; x-request-id: x1] {"errors":[{"status":"422","code":"FieldMin","detail":"Must be at least 1.","source":{"pointer":"/lines/1/qty"}},{"status":"422","code":"VALIDATION_ERROR","detail":"is taken","source":{"pointer":"/prices/a.b~1c"}}]}"#,
        r#"405 [allow: POST; content-type: application/vnd.api+json; x-request-id: x1] {"errors":[{"status":"405","code":"METHOD_NOT_ALLOWED","detail":"This method is not allowed here."}]}"#,
        r#"500 [cache-control: no-store; content-type: application/vnd.api+json; x-request-id: x1] {"errors":[{"status":"500","code":"INTERNAL_SERVER_ERROR","detail":"An unexpected error occurred."}]}"#,
    ];
    sends(house_styles::json_api(), expected).await;
}

#[tokio::test]
async fn the_list_of_rfc_9457() {
    let expected = [
        r#"404 [content-type: application/problem+json; x-request-id: x1] {"type":"about:blank","title":"Not Found","status":404,"detail":"Order 7 does not exist.","instance":"/derived","errorCode":"ORDER_MISSING","messageKey":"OrderMissing","traceId":"x1","orderId":7}"#,
        r##"400 [content-type: application/problem+json; x-request-id: x1] {"type":"about:blank","title":"Bad Request","status":400,"detail":"The request is not valid.","instance":"/fail/invalid","errorCode":"VALIDATION_ERROR","messageKey":"ValidationError","traceId":"x1","errors":[{"detail":"Must be at least 1.","pointer":"#/lines/1/qty","code":"FieldMin"},{"detail":"is taken","pointer":"#/prices/a.b~1c"}]}"##,
        r#"405 [allow: POST; content-type: application/problem+json; x-request-id: x1] {"type":"about:blank","title":"Method Not Allowed","status":405,"detail":"This method is not allowed here.","instance":"/echo","errorCode":"METHOD_NOT_ALLOWED","messageKey":"MethodNotAllowed","traceId":"x1"}"#,
        r#"500 [cache-control: no-store; content-type: application/problem+json; x-request-id: x1] {"type":"about:blank","title":"Internal Server Error","status":500,"detail":"An unexpected error occurred.","instance":"/fail/panic","errorCode":"INTERNAL_SERVER_ERROR","messageKey":"InternalServerError","traceId":"x1"}"#,
    ];
    sends(house_styles::rfc_list(), expected).await;

    let mut sent = two_field_errors();
    sent.extend([("", "No."), ("giá %25 #", "No.")]);
    let answer = Answer::through(&house_styles::rfc_list(), sent.clone());
    let read: ProblemDetails = serde_json::from_str(&answer.text).unwrap();
    let read = read.validation_errors().unwrap();
    assert!(
        (read.field_errors().map(|(path, it)| (path, it.message(), it.key())))
            .eq(sent.field_errors().map(|(path, it)| (path, it.message(), it.key()))),
        "{read:?}"
    );
}
