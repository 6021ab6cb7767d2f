//! An operation's failure as a union with one member for each code.

#![expect(dead_code, reason = "the types are only described")]

use serde::Serialize;
use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::openapi::Enveloped;
use thisproblem::{AppError, Format, Pipeline, Problem, Response};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::log;
use utoipa::{Modify, OpenApi, ToSchema};

use crate::openapi::fits;

#[derive(Debug, Serialize)]
struct Money {
    cents: u32,
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("x")]
#[problem(status = 409)]
enum PayError {
    Short {
        #[problem(extension)]
        id: u64,
        #[problem(extension)]
        due: Option<Vec<Money>>,
    },
    Locked,
}

#[derive(Serialize, ToSchema)]
struct Item {
    tag: Tag,
    #[schema(no_recursion)]
    parts: Vec<Item>,
}

#[derive(Serialize, ToSchema)]
struct Tag(String);

#[derive(Serialize, ToSchema)]
struct Page<T> {
    items: Vec<T>,
}

#[utoipa::path(get, path = "/pay", responses(PayError))]
fn pay() {}

#[utoipa::path(get, path = "/any", responses(AppError))]
fn any() {}

#[utoipa::path(get, path = "/enveloped", responses(Enveloped<AppError>))]
fn enveloped() {}

#[derive(OpenApi)]
#[openapi(paths(pay, any, enveloped))]
struct Api;

fn modified(pipeline: &Pipeline) -> Value {
    let money = json!({"type": "object", "required": ["cents"], "properties": {"cents": {"type": "integer"}}});
    let catalog =
        Catalog::for_pipeline(pipeline).with::<PayError>().with_extension_schema::<Money>(money);
    let mut document = Api::openapi();
    catalog.modify(&mut document);
    let once = json!(document);
    catalog.modify(&mut document);
    assert_eq!(json!(document), once);
    once
}

fn content<'a>(document: &'a Value, path: &str, status: &str) -> &'a Value {
    let all = &document["paths"][path]["get"]["responses"][status]["content"];
    all.as_object().unwrap().values().next().unwrap()
}

fn dangling(document: &Value, value: &Value) -> Vec<String> {
    let own = value["$ref"].as_str().filter(|it| document.pointer(&it[1..]).is_none());
    let members = value.as_object().into_iter().flat_map(|it| it.values());
    let inner = members.chain(value.as_array().into_iter().flatten());
    inner.flat_map(|it| dangling(document, it)).chain(own.map(Into::into)).collect()
}

#[test]
fn codes_are_literals_and_extensions_have_their_types() {
    let [problems, envelopes] =
        [Format::Problem, Format::Envelope].map(|it| Pipeline::new().format(it));
    for (document, pipeline) in [
        (json!(Api::openapi()), &problems),
        (modified(&problems), &problems),
        (modified(&envelopes), &envelopes),
    ] {
        assert_eq!(dangling(&document, &document), [""; 0]);
        let content = content(&document, "/pay", "409");
        let allows =
            |text: &str| fits(&document, &content["schema"], &serde_json::from_str(text).unwrap());
        assert_eq!(content["schema"]["oneOf"].as_array().unwrap().len(), 2);
        assert!(allows(&content["examples"]["SHORT"]["value"].to_string()));
        let sent = Answer::through(pipeline, PayError::Short { id: 7, due: None }).text;
        assert!(allows(&sent));
        for (from, to) in [("SHORT", "SHROT"), ("\"id\":7", "\"id\":\"7\""), ("\"id\"", "\"di\"")] {
            assert!(!allows(&sent.replace(from, to)), "{to}");
        }
    }
}

#[test]
fn a_catalog_names_each_member_once_and_narrows_app_error() {
    let document = modified(&Pipeline::new());
    let due = &document["components"]["schemas"]["ShortProblem"]["properties"]["due"];
    assert_eq!(due["items"]["required"], json!(["cents"]));
    let union = &content(&document, "/any", "409")["schema"];
    assert_eq!(union["oneOf"][1]["$ref"], "#/components/schemas/ShortProblem");
    assert_eq!(union, &content(&document, "/pay", "409")["schema"]);
    assert!(content(&document, "/enveloped", "409").to_string().contains("ShortEnvelope"));

    let plain = json!(Api::openapi());
    let schema = &content(&plain, "/any", "default")["schema"];
    assert!(fits(&plain, schema, &Answer::problem(PayError::Locked).json()));
}

#[test]
fn every_reference_of_an_envelope_resolves() {
    macro_rules! dangling_in {
        ($($body:tt)*) => {{
            #[utoipa::path(get, path = "/", responses((status = 200, body = $($body)*)))]
            fn list() {}
            #[derive(OpenApi)]
            #[openapi(paths(list))]
            struct Api;
            let document = json!(Api::openapi());
            (dangling(&document, &document), document.to_string())
        }};
    }
    let all = [
        dangling_in!(Response<Item>),
        dangling_in!(Response<Vec<Item>>),
        dangling_in!(Response<Option<Item>>),
        dangling_in!(Response<Page<Item>>),
        dangling_in!(inline(Response<Item>)),
        dangling_in!(inline(Response<Vec<Item>>)),
        dangling_in!(inline(Response<Option<Item>>)),
        dangling_in!(Response<Vec<Tag>>),
        dangling_in!(Response<Page<Tag>>),
        dangling_in!(inline(Response<Page<Tag>>)),
    ];
    assert!(all.iter().all(|it| it.0.is_empty()), "{all:#?}");
}

#[test]
fn a_reference_that_nothing_can_resolve_is_named() {
    type Tags = Response<Page<Tag>>;
    #[utoipa::path(get, path = "/", responses((status = 200, body = Tags)))]
    fn list() {}
    #[derive(OpenApi)]
    #[openapi(paths(list))]
    struct Aliased;
    #[derive(OpenApi)]
    #[openapi(paths(list), components(schemas(Tag)))]
    struct Listed;

    log::take();
    Catalog::new().modify(&mut Listed::openapi());
    Catalog::new().modify(&mut Aliased::openapi());
    assert!(log::only()["fault"].contains("`Tag`"));

    // As utoipa derives it for a type that holds another.
    let money = json!({"properties": {"unit": {"$ref": "#/components/schemas/Currency"}}});
    let catalog = Catalog::new().with::<PayError>().with_extension_schema::<Money>(money);
    let faults = catalog.modify_json(&mut json!(Api::openapi())).unwrap_err();
    assert!(faults.findings().len() == 1 && faults.findings()[0].contains("`Currency`"));
}
