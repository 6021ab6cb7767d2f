//! What the catalog, OpenAPI and the contract make of shared codes, codes from fields, constants
//! and foreign errors.

#![expect(dead_code, reason = "the types are only described")]

use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::i18n::Table;
use thisproblem::pipeline::Reply;
use thisproblem::{NotFound, Pipeline, Problem};
use thisproblem_tests::scratch::Scratch;
use utoipa::IntoResponses;

#[derive(Debug, thiserror::Error, Problem)]
#[error("The filter is not valid.")]
#[problem(status = 400, shared_code = "bad_filter", extension("retryable" = false))]
struct BadFilter;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(rename_all = "snake_case")]
enum Search {
    /// It has no condition.
    #[error("The filter is empty.")]
    #[problem(extends = BadFilter, extension("part" = "whole"))]
    Empty,
    /// It names a field with no index.
    #[error("`{field}` cannot be filtered on.")]
    #[problem(extends = BadFilter, extension("part" = "field"))]
    NoIndex {
        #[problem(extension)]
        field: String,
    },
    #[error("Sign in.")]
    #[problem(status = 401, header("www-authenticate" = "Token"))]
    SignIn,
    #[error("A plugin refused.")]
    #[problem(status = 422)]
    Plugin(#[problem(code)] String),
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("x")]
enum Export {
    #[problem(status = 400, shared_code = "bad_filter", extension("retryable" = false))]
    Filter,
    #[problem(status = 410, shared_code = "NOT_FOUND")]
    Expired,
}

fn listed(catalog: &Catalog) -> Vec<String> {
    let entries = catalog.entries().iter();
    entries.map(|it| format!("{} {}", it.status().unwrap().as_u16(), it.code())).collect()
}

#[test]
fn a_shared_code_is_one_entry_and_one_from_a_field_is_none() {
    let catalog = Catalog::new().with::<Search>().with::<Export>().with::<NotFound>();
    assert_eq!(
        listed(&catalog),
        ["400 bad_filter", "401 sign_in", "404 NOT_FOUND", "410 NOT_FOUND"]
    );
    assert!(catalog.conflicts().is_empty());
    assert_eq!(
        catalog.unknowns(),
        ["The code of `Search::Plugin` is known only at run time, so it is not listed."]
    );

    let shared = &catalog.entries()[0];
    assert_eq!(
        (shared.extensions(), shared.message()),
        (&["retryable", "part", "field"][..], None)
    );
    assert_eq!(shared.doc(), "It has no condition.\nIt names a field with no index.");

    let page = catalog.to_markdown("Errors");
    assert_eq!(page.matches("- Status: 400").count(), 1);
    assert!(
        page.contains(
            "- Extensions: retryable: false, part (string, optional), field (string, optional)\n"
        ),
        "{page}"
    );
    assert!(page.contains(r#"- Headers: www-authenticate: "Token""#), "{page}");
}

#[test]
fn every_variant_still_needs_its_translation() {
    let table = Table::new().with("vi", [("Empty", "Trống."), ("SignIn", "Đăng nhập.")]);
    let report =
        Catalog::new().with::<Search>().check_translations(&table).unwrap_err().to_string();
    assert!(report.contains("`NoIndex` is missing") && report.contains("`Plugin` is missing"));
}

#[test]
fn openapi_has_each_variant_and_the_constants() {
    let responses = serde_json::to_value(Search::responses()).unwrap();
    let content = |status: &str| &responses[status]["content"]["application/problem+json"];
    assert_eq!(responses["400"]["description"], "Bad Request: `bad_filter`");
    assert_eq!(content("400")["examples"]["bad_filter (2)"]["value"]["part"], "field");

    let members = &content("400")["schema"]["properties"];
    assert_eq!(members["retryable"], json!({"enum": [false]}));
    assert_eq!(
        (&members["part"], &members["field"]),
        (&json!({"enum": ["whole", "field"]}), &json!({"type": "string"}))
    );
    assert_eq!(
        responses["401"]["headers"]["www-authenticate"]["description"],
        "With `sign_in` (`Token`)."
    );
    assert_eq!(content("422")["examples"]["{code}"]["value"]["errorCode"], "{code}");
}

#[test]
fn the_contract_accepts_sharing_on_purpose_and_holds_constants() {
    let scratch = Scratch::default();
    let path = scratch.path().join("errors.json");
    let catalog = Catalog::new().with::<Search>();
    catalog.update_contract(&path).unwrap();
    // Every variant had `part` until these joined.
    let joined = catalog.clone().with::<Export>().with::<BadFilter>().check_contract(&path);
    assert_eq!(
        joined.unwrap_err().findings(),
        ["`bad_filter`: the extension `part` became optional."]
    );
    let saved: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    assert_eq!(saved["errors"].as_array().unwrap().len(), 2);
    assert_eq!(saved["errors"][0]["extensionValues"], json!({"retryable": false}));

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    enum Changed {
        #[problem(extends = BadFilter, extension("retryable" = true))]
        Slow,
        #[problem(status = 401, code = "sign_in")]
        SignIn,
    }
    let report = catalog.with::<Changed>().check_contract(&path).unwrap_err().to_string();
    assert!(
        report.contains("`bad_filter`: the extension `retryable` is no longer always false."),
        "{report}"
    );
    assert!(report.contains("are unrelated, and both have the code `sign_in`"), "{report}");

    let report = Catalog::new().with::<Changed>().check_contract(&path).unwrap_err().to_string();
    assert!(report.contains("the extension `retryable` changed from false to true"), "{report}");
    assert!(
        report.contains(r#"the header `www-authenticate` is no longer always "Token""#),
        "{report}"
    );

    let damaged = saved.to_string().replace(r#"{"retryable":false}"#, "7");
    let report = Catalog::new().check_contract(scratch.write("damaged.json", damaged)).unwrap_err();
    assert!(report.to_string().contains("`extensionValues` is not an object"));
}

#[test]
fn an_own_body_is_described_for_all_that_share_a_code() {
    let pipeline = Pipeline::new().body_with(|failure| {
        let field = failure.extension::<String>("field");
        Reply::json(json!({"code": failure.code(), "has_field": field.map(|_| true)}))
    });
    let saved: Value =
        serde_json::from_str(&Catalog::for_pipeline(&pipeline).with::<Search>().to_json()).unwrap();
    assert_eq!(saved["errors"][0]["bodies"]["application/json"]["/has_field"], "boolean|null");
}

#[test]
fn a_transparent_variant_lists_what_its_field_can_give() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    #[problem(transparent)]
    struct Holding<E>(E);

    fn gives<E>() -> String
    where
        Holding<E>: Problem,
    {
        let catalog = Catalog::new().with::<Holding<E>>();
        [listed(&catalog), catalog.unknowns()].concat().join(", ")
    }
    assert_eq!(gives::<sqlx::Error>(), "500 INTERNAL_SERVER_ERROR, 503 SERVICE_UNAVAILABLE");
    assert_eq!(gives::<validator::ValidationErrors>(), "400 VALIDATION_ERROR");
    assert_eq!(
        gives::<axum::extract::rejection::JsonRejection>(),
        "400 BAD_REQUEST, 413 CONTENT_TOO_LARGE, 415 UNSUPPORTED_MEDIA_TYPE, 422 UNPROCESSABLE_CONTENT"
    );
    assert!(gives::<actix_web::error::UrlencodedError>().contains("411 LENGTH_REQUIRED"));
    assert_eq!(
        gives::<anyhow::Error>(),
        "500 INTERNAL_SERVER_ERROR, What `Holding` sends is known only at run time."
    );
}
