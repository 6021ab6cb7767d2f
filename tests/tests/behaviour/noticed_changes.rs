//! The contract fails for what a client would notice, and passes what changes no byte.

#![expect(dead_code, reason = "the types are only described")]

use std::sync::atomic::{AtomicU32, Ordering};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::{Failure, Format, Pipeline, Problem, Unauthorized, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::OrderError;
use thisproblem_tests::log;
use thisproblem_tests::scratch::Scratch;

use crate::house_styles::catalog;
use crate::openapi::fits;
use crate::own_body_catalog::{findings, writing};

#[track_caller]
fn assert_finds(old: &Catalog, new: &Catalog, expected: &str) {
    let found = findings(old, new);
    assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "{found}");
}

macro_rules! api {
    ($pipeline:expr, $($variants:tt)*) => {{
        #[derive(Debug, thiserror::Error, Problem)]
        #[error("No.")]
        enum Api { $($variants)* }
        Catalog::for_pipeline(&$pipeline).with::<Api>()
    }};
}

#[test]
fn a_constant_of_an_own_body_is_held() {
    let with = |constant: Value| {
        catalog(&Pipeline::new().body_with(move |failure| {
            let details = failure.field_errors().map(|(_, it)| json!([constant, it.message()]));
            let details = Vec::from_iter(details);
            Reply::json(json!({"it": constant, "detail": failure.message(), "details": details}))
        }))
    };
    let urn = "urn:ietf:params:scim:api:messages:2.0:Error";
    let link = "https://tools.ietf.org/html/rfc9110#section-15.5.1";
    for (old, new, expected) in [
        (
            json!("Status"),
            json!("State"),
            r#"`UNAUTHORIZED`: the member `/it` changed from "Status" to "State"."#,
        ),
        (
            json!("a"),
            json!("b"),
            r#"`VALIDATION_ERROR`: the member `/details/*/*` changed from "a" to "b"."#,
        ),
        (json!([urn]), json!([urn.replace("2.0", "3.0")]), "the member `/it/*` changed from"),
        (json!([urn, "b"]), json!([urn]), r#"the member `/it/*` no longer has "b"."#),
        (json!(link), json!("https://example.com"), "the member `/it` changed from"),
        (json!({"v": 1}), json!({"v": 2}), "the member `/it/v` changed from 1 to 2."),
        (json!(true), json!(false), "the member `/it` changed from true to false."),
        (json!([urn]), json!([urn, "b"]), ""),
        (json!("Something went wrong"), json!("Try again"), ""),
        (json!("Oops."), json!("Sorry."), ""),
        (json!("出错了"), json!("请重试"), ""),
    ] {
        assert_finds(&with(old), &with(new), expected);
    }
}

#[test]
fn a_constant_of_a_body_that_is_no_json_is_held() {
    let with = |media_type: &'static str, form: &'static str| {
        catalog(
            &Pipeline::new()
                .body_with(move |it| Reply::bytes(media_type, form.replace('_', it.message()))),
        )
    };
    for (media_type, old, new, expected) in [
        (
            "application/xml",
            "<Error><Text>_</Text></Error>",
            "<Error><Why>_</Why></Error>",
            "the body changed",
        ),
        ("application/xml", "<Error>_</Error>", "<Error>_<More/></Error>", ""),
        ("text/plain", "E17: _", "E18: _", r#"the body changed from "E17:" to "E18:"."#),
        ("text/plain", "We are sorry: _", "_", ""),
        ("text/html", "<p>_</p>", "<h1>_</h1>", ""),
    ] {
        assert_finds(&with(media_type, old), &with(media_type, new), expected);
    }
}

#[test]
fn what_varies_is_no_constant() {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let with = |time: Value| {
        catalog(&Pipeline::new().body_with(move |it| {
            let reply = Reply::json(json!({
                "time": time,
                "count": COUNT.fetch_add(1, Ordering::Relaxed),
                "given": [it.trace_id(), it.instance(), it.header("retry-after"), it.title(), it.message()],
                "extensions": it.extensions(),
            }));
            reply.with_header("x-time", time.to_string())
        }))
    };
    for time in [
        json!("2026-12-24T19:00:05Z"),
        json!("Thu, 24 Dec 2026 19:00:05 GMT"),
        json!("24.12.2026"),
        json!("19:00"),
        json!("20261224"),
        json!(1_798_138_805),
        json!(1_798_138_805.25),
    ] {
        let saved: Value = serde_json::from_str(&with(time).to_json()).unwrap();
        for entry in saved["errors"].as_array().unwrap() {
            let mut held = entry["values"].as_object().unwrap().keys();
            assert!(held.all(|it| it == "www-authenticate"), "{}", entry["values"]);
        }
    }
}

#[test]
fn rewording_is_free() {
    let body = |it: &Failure<'_>| json!({"detail": it.message(), "title": it.title()});
    let challenging = Pipeline::new().body_with(|it| {
        Reply::text(it.message())
            .with_header("x-why", format!("error_description={}", it.message()))
    });
    for pipeline in [Pipeline::new(), writing(body), challenging] {
        let reworded = Mapping::new().with_message("Other").with_title("Else");
        let reworded = pipeline.clone().map(kind!(OrderError::Shipped), reworded);
        assert_finds(&catalog(&pipeline), &catalog(&reworded.server_error_message("Sorry")), "");
    }
}

#[test]
fn a_message_that_spells_the_code_is_free_too() {
    let pipeline = writing(|it| json!({"detail": it.message(), "title": it.title()}));
    let old = api!(
        pipeline,
        #[error("Invalid token.")]
        #[problem(title = "Invalid Token", status = 401)]
        InvalidToken
    );
    let new = api!(
        pipeline,
        #[problem(status = 401)]
        InvalidToken
    );
    assert_finds(&old, &new, "");

    let as_released =
        old.to_json().replace(r#""/detail": "string""#, r#""/detail": "\"Invalid token.\"""#);
    assert_ne!(as_released, old.to_json());
    new.check_contract(Scratch::default().write("errors.json", as_released)).unwrap();
}

#[test]
fn the_value_of_a_header_is_held() {
    let replying = |scheme: &'static str| {
        Pipeline::new().body_with(move |it| {
            Reply::empty().with_header("x-why", format!("{scheme} why=\"{}\"", it.message()))
        })
    };
    let (plain, translating) = (Pipeline::new, || Pipeline::new().default_language("en"));
    for (old, new, expected) in [
        (
            plain(),
            plain().built_in_header("www-authenticate", "Token"),
            r#"from "Bearer" to "Token""#,
        ),
        (
            plain(),
            plain().built_in_header("cache-control", "no-cache"),
            r#"from "no-store" to "no-cache""#,
        ),
        (plain(), plain().built_in_header("cache-control", None), "`cache-control` was dropped"),
        (translating(), translating().built_in_header("vary", "Cookie"), "`vary` changed"),
        (
            translating(),
            translating().built_in_header("content-language", "en"),
            "`content-language` changed",
        ),
        (replying("Bearer"), replying("Token"), "`ORDER_MISSING`: the header `x-why` changed from"),
        (plain(), plain().built_in_header("cache-control", "no-store"), ""),
        (plain(), plain().built_in_header("vary", None), ""),
        (plain(), translating(), ""),
    ] {
        assert_finds(&catalog(&old), &catalog(&new), expected);
    }

    let saved: Value = serde_json::from_str(&catalog(&translating()).to_json()).unwrap();
    let held = |name: &str| saved["builtInHeaders"][name].as_str().unwrap();
    let refusal = Answer::through(&translating(), Unauthorized::default());
    let fault = Answer::through(&translating(), thisproblem::Internal::default());
    assert_eq!(refusal.header("www-authenticate"), held("www-authenticate"));
    assert_eq!(
        ["cache-control", "vary"].map(|it| fault.header(it)),
        ["cache-control", "vary"].map(held)
    );
}

#[test]
fn the_default_of_a_code_from_a_field_is_held() {
    let plain = Pipeline::new();
    let old = api!(plain, #[problem(status = 422, code = "plugin")] Plugin(#[problem(code)] Option<String>));
    let renamed = api!(plain, #[problem(status = 422, code = "addon")] Plugin(#[problem(code)] Option<String>));
    let moved = api!(
        plain,
        #[problem(status = 400, code = "plugin")]
        Plugin(
            #[problem(code)]
            String
        )
    );
    assert_finds(&old, &renamed, "`plugin`: it is gone.");
    assert_finds(&old, &moved, "`plugin`: the status changed from 422 to 400.");
    assert_finds(
        &old,
        &api!(
            plain,
            #[problem(status = 422, code = "plugin")]
            Plugin
        ),
        "",
    );
}

#[test]
fn a_name_is_held_only_where_it_is_sent() {
    let by_number =
        |it: &Failure<'_>| json!(if ["LOCKED", "HELD"].contains(&it.code()) { 17 } else { 0 });
    let silent = || writing(|it| json!({"error": it.message()}));
    for (pipeline, with_new_code, with_new_key) in [
        (silent(), "", ""),
        (Pipeline::new().body_with(|it| Reply::text(it.message())), "", ""),
        (silent().type_template("/errors#{code}"), "", ""),
        (writing(by_number), "", ""),
        (writing(|it| json!({"code": it.code()})), "it is gone", ""),
        (
            writing(|it| json!(format!("See {} for more.", it.code().to_lowercase()))),
            "it is gone",
            "",
        ),
        (writing(|it| json!({"key": it.message_key()})), "it is gone", "message key changed"),
        (writing(|it| json!(it.type_uri())).type_template("/errors#{code}"), "it is gone", ""),
        (writing(|it| json!(it.code() == "LOCKED")), "it is gone", ""),
        (silent().error_code_header(true), "it is gone", ""),
        (silent().grpc_domain("shop.example"), "it is gone", ""),
        (Pipeline::new(), "it is gone", "message key changed"),
    ] {
        let old = api!(
            pipeline,
            #[problem(status = 409)]
            Locked
        );
        assert_finds(
            &old,
            &api!(
                pipeline,
                #[problem(status = 409)]
                Held
            ),
            with_new_code,
        );
        assert_finds(
            &old,
            &api!(
                pipeline,
                #[problem(status = 409, code = "LOCKED")]
                Held
            ),
            with_new_key,
        );
        assert_finds(
            &old,
            &api!(
                pipeline,
                #[problem(status = 423)]
                Held
            ),
            "it is gone",
        );
    }

    let envelopes = Pipeline::new().format(Format::Envelope);
    assert_finds(&catalog(&envelopes), &catalog(&envelopes.clone().type_template("/e/{code}")), "");
}

#[test]
fn a_code_that_was_never_sent_is_not_retired_by_a_new_name() {
    let (pipeline, scratch) = (writing(|it| json!(it.message())), Scratch::default());
    let old = api!(
        pipeline,
        #[problem(status = 409)]
        Locked,
        #[problem(status = 409)]
        Other
    );
    let path = scratch.write("errors.json", old.to_json());
    assert_finds(
        &old,
        &api!(
            pipeline,
            #[problem(status = 409)]
            Other
        ),
        "`LOCKED`: it is gone.",
    );

    let new = api!(
        pipeline,
        #[problem(status = 409)]
        Held,
        #[problem(status = 409)]
        Other
    );
    new.update_contract(&path).unwrap();
    assert_eq!(std::fs::read_to_string(path).unwrap(), new.to_json());
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "lowercase")]
enum Payment {
    Card { id: uuid::Uuid, cents: u32, note: Option<String> },
    Cash,
}

#[derive(Debug, thiserror::Error, Problem)]
#[error("Refused.")]
#[problem(status = 402)]
struct Refused(#[problem(extension = "payment")] Payment);

fn paying(body: fn(Option<Payment>) -> Value) -> (Pipeline, Catalog) {
    let pipeline = Pipeline::new().body_with(move |it| Reply::json(body(it.extension("payment"))));
    let card = json!({"type": "object", "required": ["by", "id", "cents"], "properties": {
        "by": {"const": "card"},
        "id": {"type": "string", "format": "uuid"},
        "cents": {"type": "integer"},
        "note": {"type": ["string", "null"]},
    }});
    let cash =
        json!({"type": "object", "required": ["by"], "properties": {"by": {"const": "cash"}}});
    let catalog =
        Catalog::for_pipeline(&pipeline).with_operation::<Refused>(http::Method::GET, "/");
    (pipeline, catalog.with_extension_schema::<Payment>(json!({"oneOf": [card, cash]})))
}

#[test]
fn an_extension_that_is_a_struct_is_in_the_schema_and_the_contract() {
    let whole = |payment| json!({"paid": payment});
    let part = |payment| match payment {
        Some(Payment::Card { cents, note, .. }) => json!({"paid": {"cents": cents, "note": note}}),
        _ => json!({}),
    };
    for (pipeline, catalog) in [paying(whole), paying(part)] {
        let mut document = json!({"openapi": "3.1.0", "paths": {"/": {"get": {}}}});
        catalog.modify_json(&mut document).unwrap();
        let content =
            &document["paths"]["/"]["get"]["responses"]["402"]["content"]["application/json"];
        assert_eq!(content["examples"]["REFUSED"]["value"]["paid"]["cents"], 1);
        let card = |note| Payment::Card { id: uuid::Uuid::max(), cents: 250, note };
        for payment in [card(None), card(Some("Tip".into())), Payment::Cash] {
            let sent = Answer::through(&pipeline, Refused(payment)).json();
            assert!(fits(&document, &content["schema"], &sent), "{sent} {document}");
        }
        assert!(!fits(
            &document,
            &content["schema"],
            &json!({"paid": {"by": "card", "cents": "1"}})
        ));
        assert_finds(&catalog, &paying(|_| json!({})).1, "the member `/paid/cents` was dropped");
        assert_eq!(catalog.unknowns(), [""; 0]);

        let with_no_schema = Catalog::for_pipeline(&pipeline).with::<Refused>().unknowns();
        assert!(
            with_no_schema[0].starts_with("The extension `payment` of `REFUSED` has no schema")
        );
    }
}

#[test]
fn a_rule_for_a_code_that_nothing_has_is_named() {
    let pipeline = Pipeline::new()
        .map(On::code("PAYLOAD_TOO_LARGE"), 400)
        .map(On::code("CONTENT_TOO_LARGE"), 400)
        .map(On::code("ORDER_MISSING"), Mapping::new().with_code("LOST"))
        .observe(On::code("LOST"), |_, _| {})
        .observe(On::code("order_throttled"), |_, _| {})
        .observe(On::code("NOPE"), |_, _| {});
    let catalog = Catalog::for_pipeline(&pipeline).with::<OrderError>();
    let named =
        |code| format!("A rule is for the code `{code}`, which no error in the catalog has.");
    let expected = [
        named("NOPE"),
        named("PAYLOAD_TOO_LARGE") + " It may be meant for `CONTENT_TOO_LARGE`.",
        named("order_throttled") + " It may be meant for `ORDER_THROTTLED`.",
    ];
    assert_eq!(catalog.unknowns(), expected);

    let scratch = Scratch::default();
    log::take();
    catalog.check_contract(scratch.write("errors.json", catalog.to_json())).unwrap();
    assert!(log::take().iter().map(|it| &it["fault"]).eq(&expected));
}
