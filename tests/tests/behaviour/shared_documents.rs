//! A document stays true and valid with several shapes in it, and with what it said before.

use http::{Method, Request, Response};
use serde_json::{Value, json};
use thisproblem::catalog::{Catalog, ResponseCheck};
use thisproblem::pipeline::Reply;
use thisproblem::{AppError, Conflict, Format, Internal, Pipeline, Problem};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::OrderError;
use thisproblem_tests::house_styles;
use utoipa::{Modify, OpenApi};

use crate::openapi::fits;
use crate::own_body_catalog::writing;

fn with_paths(paths: Value) -> Value {
    json!({"openapi": "3.1.0", "paths": paths})
}

fn two_versions() -> Value {
    let item = json!({"get": {"responses": {"200": {"description": "Done"}}}});
    with_paths(json!({"/v1/orders": item, "/v2/orders": item}))
}

fn allows(document: &Value, path: &str, answer: &Answer) -> bool {
    let response = &document["paths"][path]["get"]["responses"][answer.status.to_string()];
    let content = response["content"].get(answer.header("content-type"));
    content.is_some_and(|it| fits(document, &it["schema"], &answer.json()))
}

fn shapes() -> Vec<(Pipeline, Catalog)> {
    let described = |member: &'static str| {
        let pipeline =
            Pipeline::new().body_with(move |it| Reply::json(json!({member: it.message()})));
        let schema = json!({"$ref": "#/$defs/Body", "$defs": {"Body": {"required": [member]}}});
        (pipeline.clone(), Catalog::for_pipeline(&pipeline).with_body_schema(schema))
    };
    let others = [Pipeline::new(), Pipeline::new().format(Format::Envelope), house_styles::list()];
    let others = others.map(|it| (it.clone(), Catalog::for_pipeline(&it)));
    others.into_iter().chain(["error", "reason"].map(described)).collect()
}

#[test]
fn two_shapes_share_a_document_or_the_call_says_that_they_do_not() {
    let shapes = shapes();
    for (one, other) in
        (0..shapes.len()).flat_map(|it| (0..it).flat_map(move |other| [(it, other), (other, it)]))
    {
        let ((old, of_old), (new, of_new)) = (shapes[one].clone(), shapes[other].clone());
        let mut document = two_versions();
        of_old.modify_json(&mut document).unwrap();
        let faults = of_new.modify_json(&mut document).unwrap_err();
        assert!(
            faults.findings()[0].starts_with("`GET /v1/orders` had its failures as"),
            "{faults}"
        );

        let of_old = of_old.with_paths(|path| path.starts_with("/v1/"));
        let of_new = of_new.with_paths(|path| path.starts_with("/v2/"));
        let mut document = two_versions();
        let complete = |document: &mut Value| {
            [&of_old, &of_new].into_iter().for_each(|it| it.modify_json(document).unwrap());
            document.clone()
        };
        assert_eq!(complete(&mut document), complete(&mut document));
        let [old, new] = [old, new].map(|it| Answer::through(&it, Internal::default()));
        assert!(allows(&document, "/v1/orders", &old) && allows(&document, "/v2/orders", &new));
        assert!(!allows(&document, "/v1/orders", &new) && !allows(&document, "/v2/orders", &old));
    }
}

#[test]
fn paths_that_leave_a_catalog_nothing_to_write_are_an_error() {
    let faults = |catalog: Catalog| {
        catalog.modify_json(&mut two_versions()).unwrap_err().findings().join("\n")
    };
    let catalog = Catalog::new().with_paths(|path| path.starts_with("v1"));
    assert_eq!(faults(catalog), "it has no path that `with_paths` accepts");
    let catalog = Catalog::new().with_paths(|path| path.starts_with("/v1"));
    assert_eq!(
        faults(catalog.with_operation::<Conflict>(Method::GET, "/v2/orders")),
        "it has no operation `GET /v2/orders` among the catalog's paths"
    );
}

#[test]
fn a_body_may_leave_out_an_empty_message() {
    #[derive(Debug, thiserror::Error, Problem)]
    enum Terse {
        #[error("")]
        #[problem(status = 402)]
        Silent,
        #[error("{0}")]
        #[problem(status = 403)]
        Quoting(&'static str),
        #[error("No {0}.")]
        #[problem(status = 404)]
        Worded(&'static str),
    }
    let pipeline = writing(|it| match it.message() {
        "" => json!({"error": {"code": it.code()}}),
        message => json!({"error": {"code": it.code(), "message": message}}),
    });
    let catalog =
        Catalog::for_pipeline(&pipeline).with_operation::<Terse>(Method::GET, "/v1/orders");
    let catalog = catalog.with_operation::<Conflict>(Method::GET, "/v1/orders");
    let strict = json!({"properties": {"error": {"required": ["code", "message"]}}});
    for catalog in [catalog.clone(), catalog.with_body_schema(strict)] {
        let mut document = two_versions();
        catalog.modify_json(&mut document).unwrap();
        let errors: [AppError; 4] = [
            Terse::Silent.into(),
            Terse::Quoting("").into(),
            Terse::Quoting("No.").into(),
            Conflict::new("").into(),
        ];
        for error in errors {
            assert!(allows(&document, "/v1/orders", &Answer::through(&pipeline, error)));
        }
        let mut worded = Answer::through(&pipeline, Terse::Worded("tea"));
        assert!(allows(&document, "/v1/orders", &worded));
        worded.text = worded.text.replace("message", "other");
        assert!(!allows(&document, "/v1/orders", &worded));
    }
}

#[test]
fn a_status_that_has_no_body_is_given_none() {
    for status in [204, 304] {
        let pipeline =
            Pipeline::new().body_with(move |it| Reply::json(it.message()).with_status(status));
        let default = json!({"description": "Failed", "content": {"text/html": {}}});
        let mut document =
            with_paths(json!({"/": {"get": {"responses": {"200": {}, "default": default}}}}));
        let catalog = Catalog::for_pipeline(&pipeline).with_operation::<Conflict>(Method::GET, "/");
        catalog.modify_json(&mut document).unwrap();
        let response = &document["paths"]["/"]["get"]["responses"][status.to_string()];
        assert!(
            response["description"].is_string() && response.get("content").is_none(),
            "{response}"
        );
        assert!(catalog.to_markdown("Errors").contains("- Sent as: no body\n"));

        let sent = pipeline.respond(&Request::new(()).into_parts().0, Conflict::default());
        ResponseCheck::new(&document).check(&Method::GET, "/", &sent).unwrap();
    }
}

#[test]
fn a_default_is_copied_to_a_failure_only_beside_a_success() {
    let default = json!({"description": "Mine", "content": {"text/html": {}}});
    for (written, expected) in [
        (json!({"default": default}), "application/problem+json"),
        (json!({"default": default, "404": {}}), "application/problem+json"),
        (json!({"default": default, "2XX": {}}), "application/problem+json text/html"),
    ] {
        let mut document = with_paths(json!({"/": {"get": {"responses": written}}}));
        Catalog::new().modify_json(&mut document).unwrap();
        let responses = &document["paths"]["/"]["get"]["responses"];
        let content = responses["500"]["content"].as_object().unwrap();
        let mut media_types = Vec::from_iter(content.keys().map(String::as_str));
        media_types.sort_unstable();
        assert_eq!((&*media_types.join(" "), &responses["default"]), (expected, &default));
    }
}

#[test]
fn the_check_finds_an_operation_under_any_base() {
    let variables = json!({
        "scheme": {"default": "https"},
        "host": {"default": "shop.example"},
        "origin": {"default": "https://shop.example/api"},
        "base": {"default": "/api/v1"},
        "stage": {"default": "live", "enum": ["live", "next/beta"]},
        "tenant": {"default": "demo"},
    });
    for (url, path, is_found) in [
        ("{scheme}://{host}{base}", "/api/v1/orders", true),
        ("{origin}/v1/", "/api/v1/orders", true),
        ("{base}", "/api/v1/orders", true),
        ("https://{host}/{stage}", "/next/beta/orders", true),
        ("https://{host}/{stage}", "/other/orders", false),
        ("https://{host}/{tenant}", "/acme/orders", true),
        ("//shop.example/v1", "/v1/orders", true),
        ("./v1", "/v1/orders", true),
        ("{base}", "/orders", true),
    ] {
        for holder in ["", "/paths/~1orders", "/paths/~1orders/get"] {
            let mut document = with_paths(json!({"/orders": {"get": {"responses": {"200": {}}}}}));
            document.pointer_mut(holder).unwrap()["servers"] =
                json!([{"url": url, "variables": variables}]);
            let checked =
                ResponseCheck::new(&document).check(&Method::GET, path, &Response::new(""));
            assert_eq!(checked.is_ok(), is_found, "{url} at `{holder}`: {checked:?}");
        }
    }
}

#[test]
fn every_response_that_is_handed_back_has_a_description() {
    #[derive(utoipa::ToResponse)]
    #[expect(dead_code)]
    struct Receipt(u32);

    #[utoipa::path(get, path = "/a", responses(
        (status = 201, body = u32), (status = 202, response = Receipt), (status = 409), (status = "default"), Conflict,
    ))]
    #[expect(dead_code)]
    fn known() {}

    #[utoipa::path(get, path = "/b", responses((status = 204), (status = 200, description = "Mine"), OrderError))]
    #[expect(dead_code)]
    fn left_alone() {}

    #[derive(OpenApi)]
    #[openapi(paths(known, left_alone), components(responses(Receipt)))]
    struct Api;

    let mut document = Api::openapi();
    Catalog::new().with::<Conflict>().modify(&mut document);
    let document = json!(document);
    let [a, b] = ["/a", "/b"].map(|path| &document["paths"][path]["get"]["responses"]);
    let described = [
        &a["201"],
        &a["default"],
        &b["204"],
        &b["200"],
        &document["components"]["responses"]["Receipt"],
    ];
    assert_eq!(
        described.map(|it| &it["description"]),
        ["Created", "default", "No Content", "Mine", "Receipt"]
    );
    assert_eq!(
        a["201"]["content"],
        json!(Api::openapi())["paths"]["/a"]["get"]["responses"]["201"]["content"]
    );
    assert_eq!(a["202"], json!({"$ref": "#/components/responses/Receipt"}));
}
