use std::fs;

use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::pipeline::Reply;
use thisproblem::{Failure, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, two_field_errors};
use thisproblem_tests::house_styles;
use thisproblem_tests::scratch::Scratch;

use crate::house_styles::{catalog, document};
use crate::openapi::fits;

pub(crate) fn writing(body: fn(&Failure<'_>) -> Value) -> Pipeline {
    Pipeline::new().body_with(move |failure| Reply::json(body(failure)))
}

pub(crate) fn findings(old: &Catalog, new: &Catalog) -> String {
    let scratch = Scratch::default();
    let path = scratch.write("errors.json", old.to_json());
    old.check_contract(&path).unwrap();
    new.check_contract(path).err().map(|it| it.findings().join("\n")).unwrap_or_default()
}

#[test]
fn the_contract_fails_without_the_setting() {
    for pipeline in house_styles::all() {
        let found = findings(&catalog(&pipeline), &catalog(&pipeline.format(Default::default())));
        assert!(found.contains("The format changed from"), "{found}");
    }
}

#[test]
fn the_contract_holds_each_member_its_type_and_the_headers() {
    let first = || writing(|it| json!({"code": it.code(), "id": it.extension::<u64>("orderId")}));
    for (changed, expected) in [
        (
            writing(
                |it| json!({"code": it.code(), "id": it.extension::<u64>("orderId"), "more": 1}),
            ),
            "",
        ),
        (
            writing(|it| json!({"error": it.code(), "id": 1})),
            "`ORDER_MISSING`: the member `/code` was dropped.",
        ),
        (
            writing(|it| json!({"code": it.code(), "id": "1"})),
            "`ORDER_MISSING`: the member `/id` changed from integer|null to string.",
        ),
        (
            writing(|it| json!({"code": it.code().to_lowercase(), "id": 1})),
            r#"the member `/code` changed from "ORDER_MISSING" to "order_missing"."#,
        ),
        (
            house_styles::json_api(),
            "it was sent as application/json, and now as application/vnd.api+json.",
        ),
        (
            first().request_id_header("request-id"),
            "Every failure: the header `x-request-id` was dropped.",
        ),
        (
            first().built_in_header("www-authenticate", None),
            "the header `www-authenticate` was dropped.",
        ),
    ] {
        let found = findings(&catalog(&first()), &catalog(&changed));
        assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "{found}");
    }
    let with_header = Pipeline::new().body_with(|_| Reply::empty().with_header("x-why", 1));
    let found =
        findings(&catalog(&with_header), &catalog(&Pipeline::new().body_with(|_| Reply::empty())));
    assert!(found.contains("the header `x-why` was dropped"), "{found}");
}

#[test]
fn a_schema_is_sent_whole_and_guards_members_that_no_sample_has() {
    let schema = |member: &str| {
        json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "type": "object",
            "required": ["error"],
            "properties": {"error": {"$ref": "#/$defs/Inner"}},
            "$defs": {"Inner": {"properties": {
                "type": {"anyOf": [{"const": "invalid_request"}, {"const": "api_error"}]},
                member: {"$ref": "#"},
            }}},
        })
    };
    let with = |member| catalog(&house_styles::nested()).with_body_schema(schema(member));
    let document = document(&with("cause"));
    let content = &document["paths"]["/"]["get"]["responses"]["404"]["content"]["application/json"];
    let sent = Answer::through(&house_styles::nested(), OrderError::Missing { id: 1 }).json();
    assert!(fits(&document, &content["schema"], &sent));
    assert!(!fits(&document, &content["schema"], &json!({"error": {"type": "other"}})));
    assert!(!fits(&document, &content["schema"], &json!({"error": {"cause": {}}})));
    assert_eq!(content["examples"]["ORDER_MISSING"]["value"]["error"]["code"], "ORDER_MISSING");
    assert!(
        findings(&with("cause"), &with("reason")).contains("the member `/error/cause` was dropped")
    );
}

#[test]
fn a_schema_is_not_claimed_for_a_body_of_another_shape() {
    let pipeline = writing(|it| match it.status().as_u16() {
        404 => json!({"reason": it.message()}),
        _ => json!({"error": it.message()}),
    });
    let schema = json!({"type": "object", "required": ["error"], "description": "given"});
    let document = document(&catalog(&pipeline).with_body_schema(schema));
    let schema_of = |status: &str| {
        &document["paths"]["/"]["get"]["responses"][status]["content"]["application/json"]["schema"]
    };
    let sent = Answer::through(&pipeline, OrderError::Missing { id: 1 }).json();
    assert!(fits(&document, schema_of("404"), &sent), "{}", schema_of("404"));
    assert!(!fits(&document, schema_of("404"), &json!({"error": "x"})));
    assert!(fits(&document, schema_of("500"), &json!({"error": 1})), "the given one has no types");
}

#[test]
fn a_shape_from_samples_allows_what_a_request_supplies() {
    let pipeline = writing(|it| {
        let nest = |inner, segment: String| json!({segment: inner});
        let fields = it.field_errors().map(|(path, error)| {
            let segments: Vec<_> = path.segments().map(|it| it.to_string()).collect();
            let args: serde_json::Map<_, _> = error.args().iter().map(|(k, v)| (k.into(), v.clone())).collect();
            json!({"args": args, "key": error.key(), "tree": segments.into_iter().rev().fold(json!([1]), nest)})
        });
        json!({"fields": fields.collect::<Vec<_>>(), "more": it.extensions(), "id": it.extensions().get("orderId")})
    });
    let document = document(&catalog(&pipeline));
    for answer in [
        Answer::through(&pipeline, two_field_errors()),
        Answer::through(&pipeline, OrderError::Missing { id: 1 }),
    ] {
        let response = &document["paths"]["/"]["get"]["responses"][answer.status.to_string()];
        let schema = &response["content"]["application/json"]["schema"];
        assert!(fits(&document, schema, &answer.json()), "{answer:?} {schema}");
        assert!(!fits(&document, schema, &json!({"fields": 1, "more": {}, "id": 1})));
        assert!(response["headers"]["x-request-id"].is_object());
    }
}

#[test]
fn the_page_shows_what_is_sent_and_nothing_else() {
    let page = catalog(&house_styles::text()).to_markdown("Errors");
    assert!(page.contains("- Sent as: no body, text/plain\n"), "{page}");
    assert!(page.contains("- Example: Order {id} does not exist.\n"), "{page}");
    assert!(!page.contains("about:blank") && !page.contains("Message key"), "{page}");
}

#[test]
fn a_body_that_fails_for_a_sample_is_never_saved() {
    let catalog = catalog(&Pipeline::new().body_with(|_| panic!("no tenant")));
    assert!(
        catalog.unknowns()[0].contains("fails for a sample of `BAD_REQUEST`: panicked: no tenant")
    );
    let scratch = Scratch::default();
    let path = scratch.path().join("errors.json");
    assert!(catalog.update_contract(&path).is_err() && !fs::exists(path).unwrap());
}

#[test]
fn damaged_bodies_in_a_contract_are_an_error() {
    let (catalog, scratch) = (catalog(&house_styles::flat()), Scratch::default());
    let path = scratch.write("errors.json", catalog.to_json().replace(r#""object""#, "1"));
    assert!(catalog.check_contract(path).unwrap_err().to_string().contains("`bodies` is not"));
}

#[test]
fn the_contract_holds_the_types_in_a_given_schema() {
    let with = |member: &Value| {
        let schema = json!({"properties": {"it": {"$ref": "#/$defs/It"}}, "$defs": {"It": member}});
        catalog(&house_styles::nested()).with_body_schema(schema)
    };
    let of_type = |ty: &str| json!({"type": ty});
    let holding = |required: &[&str]| json!({"type": "object", "properties": {"a": {"type": "string"}}, "required": required});
    let dated = |format: &str| json!({"type": "string", "format": format, "description": format});
    for (old, new, expected) in [
        (
            of_type("string"),
            of_type("integer"),
            "`/it` changed from string|absent to integer|absent",
        ),
        (of_type("integer"), of_type("number"), "from integer|absent to number|absent"),
        (of_type("string"), json!({"type": ["string", "null"]}), "to null|string|absent"),
        (of_type("string"), json!({"type": "string", "nullable": true}), "to null|string|absent"),
        (of_type("string"), json!({}), "to any|absent"),
        (
            json!({"items": of_type("string")}),
            json!({"items": of_type("object")}),
            "`/it/*` changed",
        ),
        (json!({"enum": ["a|b"]}), json!({"enum": ["a", "b"]}), "`/it` changed"),
        (json!({"const": 1}), json!({"const": 2}), "from 1|absent to 2|absent"),
        (dated("date"), dated("date-time"), r#"`/it (format)` changed from "date" to "date-time""#),
        (holding(&["a"]), holding(&[]), "`/it/a` changed from string to string|absent"),
        (
            holding(&["a"]),
            json!({"oneOf": [holding(&["a"]), of_type("object")]}),
            "`/it/a` changed",
        ),
        // These allow no value that was not allowed before.
        (of_type("number"), of_type("integer"), ""),
        (of_type("string"), dated("date"), ""),
        (of_type("string"), json!({"enum": ["a", "b"]}), ""),
        (json!({"enum": ["a", "b"]}), json!({"const": "b"}), ""),
        (
            json!({"type": ["string", "null"]}),
            json!({"anyOf": [of_type("null"), of_type("string")]}),
            "",
        ),
        (holding(&["a"]), json!({"allOf": [holding(&[]), {"required": ["a", "b"]}]}), ""),
        (
            holding(&["a"]),
            json!({"properties": {"tag": {}}, "$ref": "#/$defs/It/x", "x": holding(&["a"])}),
            "",
        ),
    ] {
        let found = findings(&with(&old), &with(&new));
        assert!(
            found.contains(expected) && found.is_empty() == expected.is_empty(),
            "{new} {found}"
        );
    }
}
