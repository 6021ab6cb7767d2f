//! The framework's failures in a plain JSON document, and the check of responses against it.

use actix_web::{App, test as actix_test, web};
use axum::extract::Path;
use axum::routing::post;
use http::{Method, Request};
use serde_json::{Value, json};
use thisproblem::catalog::{Catalog, Extractors, ResponseCheck};
use thisproblem::rules::On;
use thisproblem::{Pipeline, kind};
use thisproblem_tests::errors::OrderError;
use thisproblem_tests::house_styles;
use tower::ServiceExt;

fn written() -> Value {
    let ok = json!({"200": {"description": "", "content": {"text/plain": {}}}});
    json!({
        "openapi": "3.0.3",
        "security": [{"key": []}],
        "paths": {
            "/health": {"get": {"security": [], "responses": ok}},
            "/orders/{id}": {
                "parameters": [{"$ref": "#/components/parameters/Id"}],
                "get": {"responses": {"400": {"description": "Mine", "content": {"text/html": {}}}}},
                "post": {"requestBody": {"content": {"application/json": {}}}, "responses": ok},
            },
        },
        "components": {"parameters": {"Id": {"name": "id", "in": "path"}}},
    })
}

fn completed(catalog: &Catalog) -> Value {
    let mut document = written();
    catalog.modify_json(&mut document).unwrap();
    let once = document.clone();
    catalog.modify_json(&mut document).unwrap();
    assert_eq!(document, once);
    document
}

fn statuses(document: &Value, path: &str, method: &str) -> String {
    let responses = document["paths"][path][method]["responses"].as_object().unwrap();
    responses.keys().cloned().collect::<Vec<_>>().join(" ")
}

/// A path, a content type and a body.
fn requests() -> [(&'static str, &'static str, String); 6] {
    let json = "application/json";
    [
        ("/orders/1", json, "1".into()),
        ("/orders/x", json, "1".into()),
        ("/orders/1", json, "?".into()),
        ("/orders/1", json, "true".into()),
        ("/orders/1", "text/csv", "1".into()),
        ("/orders/1", json, " ".repeat(3 << 20)),
    ]
}

async fn send_to_axum(pipeline: &Pipeline, document: &Value) -> Vec<u16> {
    let handler = async |_: Path<u8>, _: axum::Json<u8>| "ok";
    let app = axum::Router::new().route("/orders/{id}", post(handler)).layer(pipeline.layer());
    let app = ResponseCheck::new(document).wrap(app);
    let mut statuses = Vec::new();
    for (path, media_type, body) in requests() {
        let request = Request::post(path).header("content-type", media_type).body(body).unwrap();
        statuses.push(app.clone().oneshot(request).await.unwrap().status().as_u16());
    }
    statuses
}

#[test]
fn each_operation_gets_only_the_failures_that_it_can_have() {
    let with = |extractors| completed(&Catalog::new().with_extractors(extractors));
    let ours = with(Extractors::Thisproblem);
    assert_eq!(statuses(&ours, "/health", "get"), "200 500");
    assert_eq!(statuses(&ours, "/orders/{id}", "post"), "200 400 401 413 415 500");
    assert_eq!(
        statuses(&with(Extractors::Axum), "/orders/{id}", "post"),
        "200 400 401 413 415 422 500"
    );
    assert_eq!(statuses(&with(Extractors::Actix), "/orders/{id}", "get"), "400 401 404 500");

    let responses = &ours["paths"]["/orders/{id}"]["get"]["responses"];
    assert!(responses["401"]["headers"]["www-authenticate"].is_object());
    assert_eq!(responses["400"]["description"], "Mine");
    assert_eq!(responses["400"]["content"].as_object().unwrap().len(), 2);

    let pipeline = Pipeline::new().map(kind!(thisproblem::Unauthorized), 403);
    let mapped = completed(&Catalog::for_pipeline(&pipeline).with_extractors(Extractors::Axum));
    assert_eq!(statuses(&mapped, "/orders/{id}", "get"), "400 403 500");
}

#[test]
fn a_parameter_that_only_the_path_shows_can_fail_too() {
    let mut document = json!({"openapi": "3.1.0", "paths": {"/orders/{id}": {"get": {}}}});
    Catalog::new().with_extractors(Extractors::Actix).modify_json(&mut document).unwrap();
    assert_eq!(statuses(&document, "/orders/{id}", "get"), "400 404 500");
}

#[test]
fn a_given_body_schema_has_no_type_null_in_version_3_0() {
    let optional = json!({"type": ["string", "null"]});
    let schema = json!({"type": "object", "properties": {"a": optional}, "$defs": {"B": optional}});
    let document =
        completed(&Catalog::for_pipeline(&house_styles::nested()).with_body_schema(schema));
    let schemas = document["components"]["schemas"].to_string();
    assert!(schemas.contains("nullable") && !schemas.contains(r#""null""#), "{schemas}");
}

#[test]
fn what_cannot_be_written_is_an_error() {
    let catalog = Catalog::new().with_operation::<OrderError>(Method::PUT, "/health");
    let faults = catalog.modify_json(&mut written()).unwrap_err();
    assert_eq!(faults.findings(), ["it has no operation `PUT /health`"]);
    for mut document in
        [json!([]), json!({"swagger": "2.0"}), json!({"openapi": "3.1.0", "components": 1})]
    {
        assert!(Catalog::new().modify_json(&mut document).is_err());
    }
}

#[tokio::test]
async fn axums_own_extractors_send_only_what_is_listed() {
    let leaving = Pipeline::new().rewrite_plain_errors(false).map(On::code("BAD_REQUEST"), 422);
    for pipeline in [Pipeline::new(), house_styles::nested(), house_styles::text(), leaving] {
        let document =
            completed(&Catalog::for_pipeline(&pipeline).with_extractors(Extractors::Axum));
        assert_eq!(send_to_axum(&pipeline, &document).await, [200, 400, 400, 422, 415, 413]);
    }
}

#[tokio::test]
#[should_panic(expected = "`POST /orders/{id}` does not list the status 422")]
async fn a_wrapped_router_fails_its_test() {
    let document = completed(&Catalog::new().with_extractors(Extractors::Thisproblem));
    send_to_axum(&Pipeline::new(), &document).await;
}

#[actix_web::test]
async fn actixs_own_extractors_send_only_what_is_listed() {
    let check = ResponseCheck::new(&completed(&Catalog::new().with_extractors(Extractors::Actix)));
    let handler = async |_: web::Path<u8>, _: web::Json<u8>| "ok";
    let app = App::new().route("/orders/{id}", web::post().to(handler));
    let app =
        actix_test::init_service(app.wrap(Pipeline::new().middleware()).wrap(check.middleware()))
            .await;
    let mut statuses = Vec::new();
    for (path, media_type, body) in requests() {
        let request =
            actix_test::TestRequest::post().uri(path).insert_header(("content-type", media_type));
        let response = actix_test::call_service(&app, request.set_payload(body).to_request()).await;
        statuses.push(response.status().as_u16());
    }
    assert!([200, 400, 404, 413].iter().all(|it| statuses.contains(it)), "{statuses:?}");
}

#[actix_web::test]
#[should_panic(expected = "does not list the status 409")]
async fn on_actix_the_failure_of_a_middleware_is_checked_too() {
    let refuse = actix_web::middleware::from_fn(async |_: actix_web::dev::ServiceRequest, _| {
        Err::<actix_web::dev::ServiceResponse, _>(OrderError::Shipped.into())
    });
    let check = ResponseCheck::new(&completed(&Catalog::new()));
    let app = App::new().wrap(refuse).wrap(Pipeline::new().middleware()).wrap(check.middleware());
    let request = actix_test::TestRequest::get().uri("/health").to_request();
    _ = actix_test::try_call_service(&actix_test::init_service(app).await, request).await;
}

#[test]
fn the_check_names_the_code_or_media_type_to_add() {
    for pipeline in [Pipeline::new(), house_styles::nested()] {
        let catalog = Catalog::for_pipeline(&pipeline);
        let (request, ()) = Request::new(()).into_parts();
        let mut missing = pipeline.respond(&request, OrderError::Missing { id: 1 });
        let check = |catalog: &Catalog, response: &_| {
            ResponseCheck::new(&completed(catalog)).check(&Method::GET, "/orders/1", response)
        };
        let gap = check(&catalog, &missing).unwrap_err().to_string();
        assert!(gap.contains("does not list the code") && gap.contains("ORDER_MISSING"), "{gap}");

        let catalog = catalog.with_operation::<OrderError>(Method::GET, "/orders/{id}");
        check(&catalog, &missing).unwrap();
        missing.headers_mut().insert("content-type", "text/csv".parse().unwrap());
        assert!(check(&catalog, &missing).unwrap_err().to_string().contains("text/csv for 404"));
    }
}
