use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::openapi::{AnyOf, Enveloped};
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::OrderError;
use thisproblem_tests::log;
use utoipa::{Modify, OpenApi, ToSchema};

#[derive(serde::Serialize, ToSchema)]
struct Order {
    line: Line,
}

#[derive(serde::Serialize, ToSchema)]
struct Line {
    qty: u8,
}

#[utoipa::path(get, path = "/a", responses(OrderError))]
#[expect(dead_code)]
fn plain() {}

#[utoipa::path(get, path = "/b", responses(
    (status = 200, body = Response<Order>),
    (status = 201, body = Response<Vec<Order>>),
    (status = 202, body = Response<u8>),
    (status = 418, body = ProblemDetails),
    Enveloped<AnyOf<(OrderError, NotFound)>>,
))]
#[expect(dead_code)]
fn enveloped() {}

#[derive(OpenApi)]
#[openapi(paths(plain, enveloped))]
struct Api;

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

/// Building the validator also resolves every `$ref`.
pub(crate) fn fits(document: &Value, schema: &Value, body: &Value) -> bool {
    let rooted =
        json!({"allOf": [schema], "components": document.get("components").unwrap_or(&json!({}))});
    jsonschema::draft202012::options()
        .should_validate_formats(true)
        .build(&rooted)
        .unwrap()
        .is_valid(body)
}

#[test]
fn one_response_for_each_status_and_one_example_for_each_variant() {
    let document = serde_json::to_value(Api::openapi()).unwrap();
    let responses = &document["paths"]["/a"]["get"]["responses"];
    assert_eq!(keys(responses), ["400", "402", "404", "409", "429", "500", "502"]);
    assert_eq!(
        keys(&responses["400"]["content"]["application/problem+json"]["examples"]),
        ["ORDER_COUPON_EXPIRED", "ORDER_INVALID"]
    );
    assert_eq!(keys(&responses["429"]["headers"]), ["retry-after"]);
    let both = &document["paths"]["/b"]["get"]["responses"]["404"]["content"]["application/json"]["examples"];
    assert_eq!(keys(both), ["NOT_FOUND", "ORDER_MISSING"]);
    assert!(!document.to_string().contains("Storage") && !document.to_string().contains("tenant"));
}

#[test]
fn examples_and_real_bodies_fit_the_schemas() {
    let document = serde_json::to_value(Api::openapi()).unwrap();
    let content = |path: &str, status: &str| {
        let all =
            document["paths"][path]["get"]["responses"][status]["content"].as_object().unwrap();
        all.values().next().unwrap().clone()
    };
    for (path, status) in
        ["/a", "/b"].into_iter().flat_map(|path| ["400", "404", "500"].map(|it| (path, it)))
    {
        let content = content(path, status);
        assert!(content["examples"].as_object().unwrap().values().all(|it| fits(
            &document,
            &content["schema"],
            &it["value"]
        )));
        assert!(!fits(&document, &content["schema"], &Answer::problem(OrderError::Shipped).json()));
    }
    let order = || Order { line: Line { qty: 1 } };
    let bodies = [
        ("200", Answer::of(Response::ok(order()))),
        ("201", Answer::of(Response::ok([order()]))),
        ("202", Answer::of(Response::ok(1))),
    ];
    for (status, _) in &bodies {
        for (made_for, answer) in &bodies {
            assert_eq!(
                fits(&document, &content("/b", status)["schema"], &answer.json()),
                status == made_for,
                "{status} {made_for}"
            );
        }
    }
    assert!(fits(
        &document,
        &content("/b", "418")["schema"],
        &Answer::problem(OrderError::Shipped).json()
    ));
}

#[test]
fn a_catalog_rewrites_the_document_for_its_pipeline() {
    let pipeline = Pipeline::new().format(Format::Envelope).map(kind!(Validation), 422);
    let mut document = Api::openapi();
    log::take();
    Catalog::for_pipeline(&pipeline).with::<OrderError>().modify(&mut document);
    assert!(log::only()["fault"].contains("`/b` were left alone: the catalog lacks `NotFound"));

    let responses = &serde_json::to_value(document).unwrap()["paths"]["/a"]["get"]["responses"];
    assert_eq!(keys(responses), ["402", "404", "409", "422", "429", "500", "502"]);
    assert_eq!(
        responses["422"]["content"]["application/json"]["examples"]["ORDER_INVALID"]["value"]["statusCode"],
        422
    );
}
