//! The types of extensions, and the changes that the contract refuses.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::fmt::Debug;
use std::num::NonZeroU8;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::{Problem, ValidationErrors};
use thisproblem_tests::scratch::Scratch;

#[derive(Debug, thiserror::Error, Problem)]
#[error("x")]
#[problem(status = 409)]
struct Holds<T: Debug>(#[problem(extension = "it")] T);

#[derive(Debug, Serialize)]
struct Money(u32);

fn holding<T: Debug + Serialize + Send + Sync + 'static>() -> Catalog {
    Catalog::new().with::<Holds<T>>()
}

fn findings(saved: String, new: Catalog) -> String {
    let scratch = Scratch::default();
    let checked = new.check_contract(scratch.write("errors.json", saved));
    checked.err().map(|it| it.findings().join("\n")).unwrap_or_default()
}

#[test]
fn plain_types_are_known_through_aliases_pointers_and_parameters() {
    type Id = Option<Box<u64>>;
    for (catalog, ty, required) in [
        (holding::<Id>(), "integer", false),
        (holding::<NonZeroU8>(), "integer", true),
        (holding::<f32>(), "number", true),
        (holding::<bool>(), "boolean", true),
        (holding::<&str>(), "string", true),
        (holding::<Cow<'_, str>>(), "string", true),
        (holding::<Box<[String]>>(), "list of string", true),
        (holding::<[[u8; 2]; 3]>(), "list of list of integer", true),
        (holding::<BTreeSet<Option<char>>>(), "list of null or string", true),
        (holding::<HashMap<String, Vec<bool>>>(), "map of list of boolean", true),
        (holding::<Option<Vec<Money>>>(), "list of any", false),
        (holding::<(u8, Vec<u8>)>(), "any", true),
    ] {
        let saved: Value = serde_json::from_str(&catalog.to_json()).unwrap();
        let expected = json!({"it": {"type": ty, "required": required}});
        assert_eq!(saved["errors"][0]["extensionTypes"], expected);
    }
}

#[test]
fn the_contract_holds_an_extensions_type_and_presence() {
    let money = |ty: &str| {
        let cents = json!({"type": "object", "properties": {"cents": {"type": ty}}});
        holding::<Money>()
            .with_extension_schema::<Money>(json!({"$ref": "#/$defs/M", "$defs": {"M": cents}}))
    };
    for (old, new, expected) in [
        (holding::<u8>(), holding::<i64>(), ""),
        (holding::<Option<u8>>(), holding::<u8>(), ""),
        (holding::<Money>(), money("integer"), ""),
        (holding::<u8>(), holding::<Option<u8>>(), "`it` became optional."),
        (holding::<u8>(), holding::<String>(), "from integer to string."),
        (holding::<Money>(), holding::<u8>(), "from any to integer."),
        (holding::<Vec<u8>>(), holding::<Vec<f32>>(), "list of integer to list of number."),
        (money("integer"), money("string"), "no longer fits its schema"),
    ] {
        let found = findings(old.to_json(), new);
        assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "{found}");
    }
}

#[test]
fn the_contract_holds_message_keys_and_field_errors_where_the_file_has_them() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    #[problem(code = "BAD", message_key = "Old")]
    struct Old(#[problem(errors)] Arc<ValidationErrors>);

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    #[problem(code = "BAD", message_key = "New")]
    struct New;

    let (saved, new) = (Catalog::new().with::<Old>().to_json(), || Catalog::new().with::<New>());
    let key = "`BAD`: the message key changed from `Old` to `New`.";
    let both = format!("{key}\n`BAD`: it no longer carries field errors.");
    assert_eq!(findings(saved.clone(), new()), both);
    assert_eq!(findings(saved.replace("\"fieldErrors\": true,", ""), new()), key);
    assert!(findings(saved.replace("true", "1"), new()).contains("`fieldErrors` is neither"));
}
