//! A JSON body's mistakes come all at once, each at its true path.

#![expect(dead_code, reason = "the types are only parsed")]

use std::collections::{BTreeMap, HashMap};
use std::num::{NonZeroI8, NonZeroU32};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use thisproblem::Pipeline;
use thisproblem::extract::{Json, Query};
use thisproblem::i18n::Table;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::log;
use thisproblem_tests::reading::{extract, listed, mistakes, paths};
use uuid::Uuid;

/// No value that the library makes up passes.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub(crate) struct Sku(String);

impl TryFrom<String> for Sku {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.starts_with("SKU-") { Ok(Self(text)) } else { Err(format!("`{text}` is no SKU")) }
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
enum Pay {
    Card { number: String, cvc: u16 },
    Bank { iban: String, holder: String },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Paging {
    page: Option<u32>,
    per_page: u32,
}

#[derive(Deserialize)]
enum Colour {
    Red,
    Rgb(u8, u8, u8),
    Named { name: String },
}

/// The same type, read through serde's buffer.
#[derive(Deserialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
}

#[derive(Deserialize)]
struct One<T> {
    it: T,
}

/// The mistakes of a value, which must be the same whether serde buffers it or not.
#[track_caller]
fn of_value<T: serde::de::DeserializeOwned>(value: impl std::fmt::Display) -> Vec<String> {
    let body = format!(r#"{{"it":{value}}}"#);
    let (mut plain, mut buffered) = (mistakes::<One<T>>(&body), mistakes::<Flat<One<T>>>(&body));
    plain.sort();
    buffered.sort();
    assert_eq!(plain, buffered, "{body}");
    plain
}

#[test]
fn all_come_in_one_answer_in_the_order_of_the_type() {
    #[derive(Deserialize)]
    struct Signup {
        name: String,
        age: u8,
        tags: Vec<Tag>,
    }
    #[derive(Deserialize)]
    struct Tag {
        id: u32,
        label: String,
    }
    assert_eq!(
        mistakes::<Signup>(r#"{"age":"x","tags":[{"id":1,"label":"a"},{"id":-1}]}"#),
        [
            "name: This field is required.",
            "age: Must be a whole number.",
            "tags[1].id: Must be between 0 and 4294967295.",
            "tags[1].label: This field is required.",
        ]
    );
}

#[test]
fn a_sound_body_is_read_once() {
    static READINGS: AtomicUsize = AtomicUsize::new(0);
    #[derive(Deserialize)]
    #[serde(from = "u8")]
    struct Counted;
    impl From<u8> for Counted {
        fn from(_: u8) -> Self {
            READINGS.fetch_add(1, Ordering::Relaxed);
            Self
        }
    }
    assert!(extract::<Json<One<Counted>>>(r#"{"it":1}"#).is_ok());
    assert_eq!(READINGS.load(Ordering::Relaxed), 1);
}

#[test]
fn it_goes_on_past_types_that_take_no_default() {
    #[derive(Deserialize)]
    struct Line {
        id: Uuid,
        qty: NonZeroU32,
        colour: Colour,
        at: (u8, Uuid),
        name: String,
        sku: Sku,
        other: Sku,
        gift: bool,
    }
    let all = ["at", "colour", "gift", "id", "name", "other", "qty", "sku"];
    let wrong = json!({"id": "x", "qty": 0, "colour": 1, "at": 1, "name": 1, "sku": "x", "other": "y", "gift": 1});
    assert_eq!(paths::<Line>(&wrong), all);
    assert_eq!(paths::<Line>(json!({"sku": "SKU-1", "other": "SKU-2"})).len(), 6);
    assert_eq!(
        paths::<Line>(json!({"sku": "x", "gift": 1})),
        ["at", "colour", "gift", "id", "name", "qty", "sku"]
    );
    assert_eq!(of_value::<Line>(wrong).len(), 8);
}

#[test]
fn a_flattened_member_is_named() {
    #[derive(Deserialize)]
    struct Search {
        id: Uuid,
        #[serde(flatten)]
        paging: Paging,
        #[serde(flatten)]
        limits: HashMap<String, u8>,
    }
    assert_eq!(
        mistakes::<Flat<Paging>>(r#"{"perPage":"x"}"#),
        ["perPage: Must be a whole number."]
    );
    assert_eq!(
        paths::<Search>(json!({"a": 1, "b": "x", "c": "x", "page": "x"})),
        ["b", "c", "id", "page", "perPage"]
    );
}

#[test]
fn an_unknown_member_beside_flattened_ones_is_named() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        #[serde(flatten)]
        paging: Paging,
    }
    assert_eq!(
        mistakes::<Strict>(r#"{"a":1,"page":1,"perPage":true,"z":{}}"#),
        [
            "a: This field is not known.",
            "perPage: Must be a whole number.",
            "z: This field is not known."
        ]
    );
}

#[test]
fn a_member_of_a_tagged_enum_is_named() {
    assert_eq!(
        of_value::<Pay>(json!({"type": "bank", "iban": 5, "bic": 1})),
        [
            "it.bic: This field is not known.",
            "it.holder: This field is required.",
            "it.iban: Must be a string."
        ]
    );
    // With no variant, nothing can be said of the other members.
    for tag in [json!("cash"), json!(null)] {
        assert_eq!(
            of_value::<Pay>(json!({"type": tag, "iban": 5})),
            ["it.type: Must be one of: card, bank."]
        );
    }
    assert_eq!(of_value::<Pay>(json!({"iban": "x"})), ["it.type: This field is required."]);
}

#[test]
fn a_value_that_passed_under_the_name_of_a_tag_chooses_no_variant() {
    #[derive(Deserialize)]
    struct Numbered {
        r#type: u8,
    }
    assert_eq!(
        of_value::<(Numbered, Pay)>(json!([{}, {}])),
        ["it[0].type: This field is required.", "it[1].type: This field is required."]
    );
}

#[test]
fn every_form_of_enum_keeps_its_paths() {
    #[derive(Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        A { x: u8, y: u8 },
        B { x: u8, z: u8 },
    }
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Either {
        Number(u8),
        Point { x: u8, y: u8 },
    }
    #[derive(Deserialize)]
    struct Mixed {
        #[serde(flatten)]
        colour: Colour,
        #[serde(flatten)]
        rest: Rest,
    }
    #[derive(Deserialize)]
    struct Rest {
        id: Uuid,
        other: Uuid,
    }
    for body in [r#"{"t":"A","c":{"x":"s"}}"#, r#"{"c":{"x":"s"},"t":"A"}"#] {
        assert_eq!(
            of_value::<Adjacent>(body),
            ["it.c.x: Must be a whole number.", "it.c.y: This field is required."]
        );
    }
    assert_eq!(of_value::<Adjacent>(r#"{"t":"Z","c":{"x":1}}"#), ["it.t: Must be one of: A, B."]);
    assert_eq!(
        of_value::<Vec<Colour>>(
            json!(["Red", {"Rgb": [1, "x", 300]}, {"Named": {}}, "Named", {"Pink": 1}])
        ),
        [
            "it[1].Rgb[1]: Must be a whole number.",
            "it[1].Rgb[2]: Must be between 0 and 255.",
            "it[2].Named.name: This field is required.",
            "it[3]: Must be an object.",
            "it[4]: Must be one of: Red, Rgb, Named.",
        ]
    );
    assert_eq!(
        of_value::<Vec<Either>>(json!([1, {"x": 1}, 2, "s"])),
        ["it[1]: This value is not valid.", "it[3]: This value is not valid."]
    );
    assert_eq!(
        of_value::<BTreeMap<String, Vec<Either>>>(json!({"a": [1, true], "b": [2, true]})),
        ["it.a[1]: This value is not valid.", "it.b[1]: This value is not valid."]
    );
    assert_eq!(of_value::<Either>(true), ["it: This value is not valid."]);
    assert_eq!(
        paths::<Mixed>(json!({"Named": {"name": "a"}, "id": "x", "other": "y"})),
        ["id", "other"]
    );
    assert_eq!(paths::<Mixed>(json!({"Named": {"name": "a"}})), ["id", "other"]);
    assert_eq!(
        paths::<Mixed>(json!({"Named": {"name": 1}, "id": Uuid::nil()})),
        ["Named.name", "other"]
    );
}

#[test]
fn a_sound_member_is_never_blamed() {
    #[derive(Deserialize)]
    struct Bounds {
        min: u8,
        max: u8,
    }
    #[derive(Deserialize)]
    #[serde(try_from = "Bounds")]
    struct Span;
    impl TryFrom<Bounds> for Span {
        type Error = &'static str;
        fn try_from(it: Bounds) -> Result<Self, &'static str> {
            if it.min < it.max { Ok(Self) } else { Err("backwards") }
        }
    }
    #[derive(Deserialize)]
    struct Aliased {
        #[serde(alias = "nm")]
        name: String,
        #[serde(alias = "code")]
        sku: Sku,
    }
    #[derive(Deserialize)]
    struct Raw {
        raw: Box<RawValue>,
        large: u128,
        qty: u8,
    }
    assert_eq!(of_value::<Span>(json!({"min": 2, "max": 1})), ["it: This value is not valid."]);
    assert_eq!(
        of_value::<Span>(json!({"min": 200, "max": "x"})),
        ["it.max: Must be a whole number."]
    );
    assert_eq!(
        of_value::<(String, u8, String)>(json!(["x", "x", "x"])),
        ["it[1]: Must be a whole number."]
    );
    assert_eq!(
        of_value::<Aliased>(json!({"nm": 1, "code": "x"})),
        ["it.code: This value is not valid.", "it.nm: Must be a string."]
    );
    assert_eq!(paths::<Raw>(r#"{"raw":[1e999],"large":99999999999999999999,"qty":-1}"#), ["qty"]);
}

#[test]
fn a_long_sound_list_is_not_blamed_for_the_fault_of_an_empty_one() {
    #[derive(Deserialize)]
    #[serde(try_from = "Vec<u8>")]
    struct Filled;
    impl TryFrom<Vec<u8>> for Filled {
        type Error = &'static str;
        fn try_from(list: Vec<u8>) -> Result<Self, &'static str> {
            if list.len() < 2 { Err("too few") } else { Ok(Self) }
        }
    }
    #[derive(Deserialize)]
    struct Lists {
        a: Filled,
        b: Filled,
        c: Filled,
        d: u8,
    }
    let long = vec![1; 300];
    assert_eq!(
        of_value::<Lists>(json!({"a": long, "b": [], "c": long})),
        ["it.b: This value is not valid.", "it.d: This field is required."]
    );
}

#[test]
fn keys_and_repeats_are_named() {
    assert_eq!(
        of_value::<Paging>(r#"{"perPage":1,"page":1,"perPage":2}"#),
        ["it.perPage: This field is given more than once."]
    );
    assert_eq!(
        paths::<BTreeMap<u8, bool>>(json!({"1": 1, "2": true, "300": true, "x": true})),
        ["1", "300", "x"]
    );
    assert_eq!(
        of_value::<HashMap<Uuid, u8>>(json!({"x": 1, Uuid::nil().to_string(): 1})),
        ["it.x: This value is not valid."]
    );
    let error =
        extract::<Json<One<HashMap<String, u8>>>>(r#"{"it":{"a.\u0062":"x"}}"#).err().unwrap();
    assert_eq!(
        error.validation_errors().unwrap().field_errors().next().unwrap().0.to_pointer(),
        "/it/a.b"
    );
}

#[test]
fn a_message_says_what_was_expected() {
    let u64_range = ["it: Must be between 0 and 18446744073709551615."];
    for number in ["99999999999999999999", "18446744073709551616", "1e30", "-1"] {
        assert_eq!(of_value::<u64>(number), u64_range);
    }
    assert_eq!(
        of_value::<i64>("-9223372036854775809"),
        ["it: Must be between -9223372036854775808 and 9223372036854775807."]
    );
    assert_eq!(mistakes::<u128>("-1"), [format!(": Must be between 0 and {}.", u128::MAX)]);
    assert_eq!(mistakes::<u8>("9".repeat(400)), [": Must be between 0 and 255."]);
    assert_eq!(of_value::<u8>("1.5"), ["it: Must be a whole number."]);
    assert_eq!(of_value::<u8>(r#""300""#), ["it: Must be a whole number."]);
    assert_eq!(of_value::<f64>("1e999"), ["it: This number is out of range."]);
    assert_eq!(of_value::<NonZeroU32>(0), ["it: Must be between 1 and 4294967295."]);
    assert_eq!(of_value::<NonZeroI8>(0), ["it: Must not be zero."]);
    assert_eq!(of_value::<char>(r#""ab""#), ["it: The length must be exactly 1."]);
    assert_eq!(of_value::<()>(1), ["it: Must be null."]);
    assert_eq!(of_value::<Pay>("null"), ["it: Must be an object."]);
    assert_eq!(of_value::<Paging>("[]"), ["it: Must be an object."]);
    for list in ["[1]", "[1,2,3]"] {
        assert_eq!(of_value::<[u8; 2]>(list), ["it: The length must be exactly 2."]);
    }
    assert_eq!(mistakes::<Colour>("null"), [": Must be one of: Red, Rgb, Named."]);
    assert_eq!(of_value::<Colour>(5), ["it: Must be one of: Red, Rgb, Named."]);
}

#[test]
fn a_sound_value_that_is_written_wrongly_is_told_how() {
    let digits = "it: Must be written without a decimal point or an exponent.";
    for number in ["30.0", "3e1", "0.0"] {
        assert_eq!(of_value::<u8>(number), [digits]);
    }
    assert_eq!(listed(Query::<One<u8>>::from_query("it=30.0")), [digits]);
    assert_eq!(mistakes::<One<i128>>(r#"{"it":-30.0}"#), [digits]);
    assert_eq!(of_value::<u8>("300.0"), ["it: Must be between 0 and 255."]);

    let number = ["it: Must be a number, not a string."];
    assert_eq!(of_value::<u8>(r#""3""#), number);
    assert_eq!(of_value::<NonZeroI8>(r#""-\u0033""#), number);
    assert_eq!(of_value::<f32>(r#""1.5""#), number);
    assert_eq!(of_value::<bool>(r#""true""#), ["it: Must be true or false, not a string."]);
    assert_eq!(of_value::<f32>(r#""NaN""#), ["it: Must be a number."]);
    // No key can be written without quotes.
    let key = mistakes::<Flat<One<BTreeMap<u8, u8>>>>(r#"{"it":{"3":1}}"#);
    assert_eq!(key, ["it.3: This value is not valid."]);
}

#[test]
fn a_translation_of_the_general_message_serves_its_special_cases() {
    let french = [("FieldNotInteger", "Un entier."), ("FieldIntegerAsDecimal", "Sans virgule.")];
    let pipeline = Pipeline::new().translator(Table::new().with("fr", french));
    let error = extract::<Json<Paging>>(r#"{"page":"3","perPage":3.0}"#).err().unwrap();
    let answer = Answer::with_headers(&pipeline, &[("accept-language", "fr")], error);
    assert_eq!(
        answer.json()["errors"],
        json!({"page": ["Un entier."], "perPage": ["Sans virgule."]})
    );
}

#[test]
fn a_list_in_place_of_an_object_is_blamed_and_not_its_elements() {
    let object = ["it: Must be an object."];
    for list in [json!([{"perPage": 1}]), json!(["x", "y"]), json!([1, [2]]), json!([1, 2, 3])] {
        assert_eq!(of_value::<Paging>(&list), object);
        assert_eq!(of_value::<Pay>(&list), object);
        assert_eq!(of_value::<One<One<bool>>>(&list), object);
    }
    assert_eq!(
        of_value::<Vec<Paging>>(json!([[1, 2], [{"perPage": 1}], {}])),
        ["it[1]: Must be an object.", "it[2].perPage: This field is required."]
    );
}

#[test]
fn a_custom_expectation_is_shown_and_the_value_is_not() {
    struct Port;
    impl<'de> Deserialize<'de> for Port {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            match u16::deserialize(deserializer)? {
                1024.. => Ok(Self),
                low => {
                    Err(Error::invalid_value(Unexpected::Unsigned(low.into()), &"a port from 1024"))
                }
            }
        }
    }
    struct Quoting;
    impl<'de> Deserialize<'de> for Quoting {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let words = format!("anything but {:?}", String::deserialize(deserializer)?);
            Err(Error::invalid_value(Unexpected::Other("that"), &words.as_str()))
        }
    }
    assert_eq!(of_value::<Port>(10), ["it: Expected a port from 1024."]);
    assert_eq!(of_value::<Quoting>(json!(format!("\n{SECRET}"))), ["it: This value is not valid."]);

    log::take();
    #[derive(Deserialize)]
    struct All {
        a: Sku,
        b: Quoting,
        c: u8,
        d: Pay,
        e: Colour,
        port: Port,
    }
    let body = json!({"a": SECRET, "b": SECRET, "c": SECRET, "d": {"type": SECRET}, "e": {SECRET: 1}, "port": 80});
    let error = extract::<Json<All>>(body).err().unwrap();
    let shown = format!("{error:?}");
    let answer = Answer::through(&Pipeline::new().default_language("vi"), error);
    assert_eq!(answer.json()["errors"].as_object().unwrap().len(), 6);
    assert_eq!(answer.json()["errors"]["port"][0], "Giá trị cần có: a port from 1024.");
    assert!(!answer.mentions(SECRET) && !(shown + &log::text()).contains(SECRET));
}

#[test]
fn deep_nesting_is_called_so() {
    #[derive(Deserialize)]
    struct Event {
        data: Value,
        qty: u8,
    }
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    let body =
        |depth| format!(r#"{{"data":{},"ignored":{},"qty":"x"}}"#, nested(depth), nested(9999));
    assert_eq!(paths::<Event>(body(126)), ["qty"]);
    for depth in [127, 200, 100_000] {
        assert_eq!(
            mistakes::<Event>(body(depth)),
            ["data: This value is nested too deeply.", "qty: Must be a whole number."]
        );
    }
}

#[test]
fn a_mistake_is_found_at_the_greatest_depth_of_tags() {
    #[derive(Deserialize)]
    #[serde(tag = "t")]
    enum Tree {
        Node { next: Option<Box<Tree>>, size: u8 },
    }
    let node = |next, size| format!(r#"{{"t":"Node","next":{next},"size":{size}}}"#);
    let body = (1..127).fold(node("null".to_owned(), -1), |next, _| node(next, 1));
    assert_eq!(paths::<Tree>(body), ["next.".repeat(126) + "size"]);
}

#[test]
fn a_type_that_panics_on_a_stand_in_is_logged_and_the_answer_stands() {
    #[derive(Deserialize)]
    #[serde(from = "String")]
    struct Touchy(u8);
    impl From<String> for Touchy {
        fn from(text: String) -> Self {
            Self(text.parse().unwrap())
        }
    }
    #[derive(Deserialize)]
    struct Both {
        a: Touchy,
        b: u8,
    }
    log::take();
    assert_eq!(paths::<Both>("{}"), ["a", "b"]);
    assert!(log::only()["fault"].contains("Both` panicked"));
}

#[derive(Deserialize)]
struct Item {
    id: Uuid,
    #[serde(flatten)]
    paging: Paging,
    pay: Pay,
}

fn item(per_page: Value) -> Value {
    json!({"id": Uuid::nil(), "perPage": per_page, "pay": {"type": "card", "number": "1", "cvc": 1}})
}

#[test]
fn a_long_list_of_mistakes_has_its_first_hundred_and_says_that_it_is_cut() {
    let wrong = json!({"id": "x", "perPage": "x", "pay": {"type": "bank", "iban": 5}});
    for count in [250, 20_000] {
        let body = json!({"it": vec![&wrong; count]});
        for error in [
            extract::<Json<One<Vec<Item>>>>(&body).err(),
            extract::<Json<Flat<One<Vec<Item>>>>>(&body).err(),
        ] {
            let errors = &Answer::problem(error.unwrap()).json()["errors"];
            for (index, member) in (0..25)
                .flat_map(|at| ["id", "perPage", "pay.iban", "pay.holder"].map(|it| (at, it)))
            {
                assert!(
                    errors[format!("it[{index}].{member}")].is_array(),
                    "{count} {index} {member}"
                );
            }
            assert_eq!(errors[""], json!(["There are more errors than can be listed."]));
        }
    }
}

#[test]
fn one_mistake_in_a_large_body_is_found_wherever_it_is() {
    for place in [0, 3333, 9999] {
        let mut items = vec![item(json!(1)); 10_000];
        items[place] = item(json!("x"));
        assert_eq!(
            of_value::<Vec<Item>>(json!(items)),
            [format!("it[{place}].perPage: Must be a whole number.")]
        );
    }
}

#[test]
fn a_mistake_is_found_beside_a_long_string_and_among_many_flattened_members() {
    let body = json!({"type": "bank", "iban": "x".repeat(1 << 20), "bic": 1});
    assert_eq!(paths::<Pay>(body), ["bic", "holder"]);

    #[derive(Deserialize)]
    struct Counts {
        #[serde(flatten)]
        paging: Paging,
        #[serde(flatten)]
        counts: HashMap<String, u8>,
    }
    let mut body: Value = (0..80_000).map(|at| (format!("k{at}"), 1)).collect();
    (body["perPage"], body["k54321"]) = (json!(1), json!(-1));
    assert_eq!(paths::<Counts>(body), ["k54321"]);
}

#[test]
fn a_very_long_key_is_not_copied_for_each_mistake() {
    type Lists = One<HashMap<String, Vec<u8>>>;
    let body = |length| json!({"it": {"k".repeat(length): vec!["x"; 1000]}});
    assert_eq!(paths::<Lists>(body(8000)).len(), 128);
    assert_eq!(
        mistakes::<Lists>(body(1 << 20)),
        [
            "it: This value is not valid.",
            ": The rest was not checked, so there may be more errors."
        ]
    );
}
