//! Contract files as 0.1.0 and 0.1.1 wrote them still pass, and still guard.

mod api;

use serde_json::json;
use thisproblem::catalog::Catalog;
use thisproblem::pipeline::Mapping;
use thisproblem::{Format, Pipeline, kind};
use thisproblem_tests::scratch::Scratch;

use self::api::{PayError, body, catalog, described, writing};

const OWN: &str = include_str!("0.1.1-own.json");

fn findings(saved: &str, catalog: &Catalog) -> String {
    let scratch = Scratch::default();
    let checked = catalog.check_contract(scratch.write("errors.json", saved));
    checked.err().map(|it| it.findings().join("\n")).unwrap_or_default()
}

fn own(pipeline: &Pipeline) -> Catalog {
    described(catalog(pipeline), "uint32", "causes")
}

#[test]
fn those_of_a_built_in_format() {
    for saved in [include_str!("0.1.0-problem.json"), include_str!("0.1.1-problem.json")] {
        assert_eq!(findings(saved, &catalog(&Pipeline::new())), "");
        let changed = |mapping| {
            findings(saved, &catalog(&Pipeline::new().map(kind!(PayError::Locked), mapping)))
        };
        assert_eq!(changed(Mapping::new().with_code("HELD")), "`LOCKED`: it is gone.");
        assert_eq!(changed(Mapping::from(423)), "`LOCKED`: the status changed from 409 to 423.");
        assert!(changed(Mapping::new().with_message_key("Held")).contains("message key changed"));
        assert!(changed(Mapping::new().with_type_uri("urn:held")).contains("type changed"));
        let enveloped = catalog(&Pipeline::new().format(Format::Envelope));
        assert!(findings(saved, &enveloped).contains("The format changed"));
    }
}

#[test]
fn that_of_an_own_body_passes_and_can_be_updated() {
    let (catalog, scratch) = (own(&writing(body)), Scratch::default());
    assert_eq!(findings(OWN, &catalog), "");
    let path = scratch.write("errors.json", OWN);
    catalog.update_contract(&path).unwrap();
    assert_eq!(std::fs::read_to_string(path).unwrap(), catalog.to_json());
}

#[test]
fn that_of_an_own_body_guards_what_it_holds() {
    let renamed =
        |kind| writing(body).map(kind, Mapping::new().with_code("NEW").with_message_key("New"));
    let retyped = writing(|failure| {
        let mut body = body(failure);
        body["kind"] = json!(1);
        body
    });
    for (changed, expected) in [
        (own(&retyped), "`SHORT`: the member `/kind` changed from string to integer."),
        (described(catalog(&writing(body)), "int64", "causes"), "`due` no longer fits its schema"),
        (described(catalog(&writing(body)), "uint32", "why"), "`/inner/causes` was dropped"),
        // The body looks this code up, and not the other.
        (own(&renamed(kind!(PayError::Locked))), "`LOCKED`: it is gone."),
        (own(&renamed(kind!(PayError::Short))), ""),
    ] {
        let found = findings(OWN, &changed);
        assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "{found}");
    }
}
