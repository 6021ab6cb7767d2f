//! A validator's errors come under the names on the wire, with no setting.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::json;
use thisproblem::extract::{Garde, GardeJson, Json, Validator, ValidatorJson};
use thisproblem::validation::from_garde;
use thisproblem::{AppError, Pipeline, ValidationErrors};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::reading::{extract, listed};
use validator::Validate as _;

fn paths<E>(result: Result<E, AppError>) -> Vec<String> {
    let mut paths: Vec<String> =
        listed(result).iter().map(|it| it.split(": ").next().unwrap().into()).collect();
    paths.sort();
    paths
}

#[derive(Default, Deserialize, validator::Validate, garde::Validate)]
#[serde(rename_all = "kebab-case", default)]
struct Address {
    #[validate(length(min = 2))]
    #[garde(length(min = 2))]
    zip_code: String,
}

#[derive(Deserialize, validator::Validate, garde::Validate)]
#[serde(rename_all = "camelCase")]
struct Page {
    #[validate(range(min = 1))]
    #[garde(range(min = 1))]
    per_page: u8,
    #[validate(range(min = 1))]
    #[garde(range(min = 1))]
    page: u8,
    #[validate(required)]
    #[garde(required)]
    sort_by: Option<String>,
}

#[derive(Deserialize, validator::Validate, garde::Validate)]
#[serde(rename_all = "camelCase")]
struct User {
    #[validate(length(min = 2))]
    #[garde(length(min = 2))]
    #[serde(alias = "first-name")]
    first_name: String,
    #[validate(email)]
    #[garde(email)]
    #[serde(rename = "mail")]
    email_address: String,
    #[validate(required)]
    #[garde(required)]
    nick_name: Option<String>,
    #[validate(nested)]
    #[garde(dive)]
    old_homes: Vec<Address>,
    #[validate(nested)]
    #[garde(dive)]
    #[serde(default)]
    new_home: Address,
}

#[derive(Deserialize, validator::Validate, garde::Validate)]
struct Search {
    #[validate(nested)]
    #[garde(dive)]
    #[serde(flatten)]
    page: Page,
}

#[test]
fn every_depth_has_its_own_case_and_an_uncertain_name_stays() {
    for first in ["firstName", "first-name"] {
        let body =
            json!({first: "", "mail": "", "oldHomes": [{"zip-code": "12"}, {"zip-code": ""}, {}]});
        let expected = [
            "email_address",
            first,
            "newHome.zip-code",
            "nickName",
            "oldHomes[1].zip-code",
            "oldHomes[2].zip-code",
        ];
        assert_eq!(paths(extract::<ValidatorJson<User>>(&body)), expected);
        assert_eq!(paths(extract::<GardeJson<User>>(&body)), expected);
    }
}

#[test]
fn a_rule_fails_at_the_alias_that_was_sent() {
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    #[serde(rename_all = "camelCase")]
    struct Person {
        #[validate(length(min = 2))]
        #[garde(length(min = 2))]
        #[serde(alias = "given", alias = "nm", alias = "first_name")]
        first_name: String,
        #[validate(required)]
        #[garde(required)]
        #[serde(alias = "nick")]
        nick_name: Option<String>,
        #[validate(nested)]
        #[garde(dive)]
        #[serde(alias = "at", default)]
        home: Address,
    }
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    struct Flat {
        #[validate(nested)]
        #[garde(dive)]
        #[serde(flatten)]
        person: Person,
    }
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    struct Team<T: validator::Validate + garde::Validate<Context = ()>> {
        #[validate(nested)]
        #[garde(dive)]
        #[serde(alias = "l")]
        people: Vec<T>,
    }
    let home = json!({"zip-code": "12"});
    let kinds = [
        (json!({"nm": "", "nick": "x", "home": home}), &["nm"][..]),
        (
            json!({"a": 1, "given": "", "at": {"zip-code": ""}}),
            &["at.zip-code", "given", "nickName"],
        ),
        (json!({"firstName": "", "nick": null, "at": home}), &["firstName", "nick"]),
    ];
    for count in [3, 3000] {
        let people = || kinds.iter().cycle().take(count);
        let body = json!({"l": Vec::from_iter(people().map(|(person, _)| person))});
        let mut expected: Vec<_> = (people().enumerate())
            .flat_map(|(at, (_, names))| names.iter().map(move |name| format!("l[{at}].{name}")))
            .collect();
        expected.sort();
        assert_eq!(paths(extract::<ValidatorJson<Team<Person>>>(&body)), expected);
        assert_eq!(paths(extract::<GardeJson<Team<Person>>>(&body)), expected);
        assert_eq!(paths(extract::<ValidatorJson<Team<Flat>>>(&body)), expected);
    }
}

#[test]
fn a_flattened_struct_has_no_segment() {
    let body = json!({"perPage": 0, "page": 0});
    assert_eq!(paths(extract::<Validator<Json<Search>>>(&body)), ["page", "perPage", "sortBy"]);
    assert_eq!(paths(extract::<Garde<Json<Search>>>(&body)), ["page", "perPage", "sortBy"]);
}

#[derive(Deserialize, garde::Validate)]
#[serde(rename_all = "camelCase")]
struct Prices {
    #[garde(dive)]
    list_prices: BTreeMap<String, Price>,
}

#[derive(Deserialize, garde::Validate)]
struct Price(#[garde(range(min = 1))] u8);

#[test]
fn a_map_key_stays_as_it_was_sent_and_a_rename_gets_whole_paths() {
    let read = || {
        extract::<GardeJson<Prices>>(
            json!({"listPrices": {"unit_price": 0, "unitPrice": 1, "a.b": 0}}),
        )
    };
    let error = read().err().unwrap();
    let pointers: Vec<_> = error
        .validation_errors()
        .unwrap()
        .field_errors()
        .map(|(path, _)| path.to_pointer())
        .collect();
    assert_eq!(pointers, ["/listPrices/a.b", "/listPrices/unit_price"]);
    let answer = Answer::through(&Pipeline::new().rename_fields(|path| format!("<{path}>")), error);
    assert!(answer.json()["errors"]["<listPrices.unit_price>"].is_array());
}

#[test]
fn an_enum_has_the_segments_of_its_form() {
    macro_rules! paths_of {
        ($body:tt $(, $($form:tt)*)?) => {{
            #[derive(Deserialize, garde::Validate)]
            #[serde(rename_all_fields = "camelCase", $($($form)*)?)]
            enum Pay {
                Bank {
                    #[garde(length(min = 2))]
                    account_no: String,
                },
            }
            paths(extract::<GardeJson<Pay>>(json!($body)))
        }};
    }
    assert_eq!(paths_of!({"Bank": {"accountNo": ""}}), ["Bank.accountNo"]);
    assert_eq!(paths_of!({"t": "Bank", "accountNo": ""}, tag = "t"), ["accountNo"]);
    assert_eq!(
        paths_of!({"t": "Bank", "c": {"accountNo": ""}}, tag = "t", content = "c"),
        ["c.accountNo"]
    );
    assert_eq!(paths_of!({"accountNo": ""}, untagged), ["accountNo"]);
}

#[test]
fn a_wrapper_that_is_not_on_the_wire_has_no_segment() {
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    #[serde(transparent)]
    struct Homes {
        #[validate(nested)]
        #[garde(dive)]
        all: Vec<Address>,
    }
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    #[serde(transparent)]
    struct Email {
        #[validate(email)]
        #[garde(email)]
        text: String,
    }
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    #[serde(rename_all = "camelCase")]
    struct Owner {
        #[validate(nested)]
        #[garde(dive)]
        old_homes: Homes,
        #[validate(nested)]
        #[garde(dive)]
        work_email: Email,
    }
    #[derive(Deserialize, validator::Validate, garde::Validate)]
    struct Flat {
        #[validate(nested)]
        #[garde(dive)]
        #[serde(flatten)]
        owner: Owner,
    }
    let homes = json!([{"zip-code": "12"}, {"zip-code": ""}]);
    assert_eq!(paths(extract::<ValidatorJson<Homes>>(&homes)), ["[1].zip-code"]);
    let body = json!({"oldHomes": homes, "workEmail": "x"});
    for found in [
        paths(extract::<ValidatorJson<Owner>>(&body)),
        paths(extract::<GardeJson<Owner>>(&body)),
        paths(extract::<ValidatorJson<Flat>>(&body)),
        paths(extract::<GardeJson<Flat>>(&body)),
    ] {
        assert_eq!(found, ["oldHomes[1].zip-code", "workEmail"]);
    }
}

#[test]
fn a_newtype_has_no_segment_whatever_it_holds() {
    #[derive(Deserialize, garde::Validate)]
    struct List(#[garde(dive, length(min = 1))] Vec<Address>);
    #[derive(Deserialize, garde::Validate)]
    struct Map(#[garde(dive)] BTreeMap<String, Address>);
    #[derive(Deserialize, garde::Validate)]
    #[serde(tag = "t")]
    enum Internal {
        Home(#[garde(dive)] Address),
    }
    #[derive(Deserialize, garde::Validate)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Zip(#[garde(length(min = 2))] String),
    }
    macro_rules! paths_of {
        ($ty:ty, $body:tt) => {
            paths(extract::<GardeJson<$ty>>(json!($body)))
        };
    }
    let (sound, wrong) = (json!({"zip-code": "12"}), json!({"zip-code": ""}));
    assert_eq!(paths_of!(List, [sound, wrong]), ["[1].zip-code"]);
    assert_eq!(paths_of!(List, []), [""]);
    assert_eq!(paths_of!(Map, {"a_b": wrong}), ["a_b.zip-code"]);
    assert_eq!(paths_of!(Internal, {"t": "Home", "zip-code": ""}), ["zip-code"]);
    assert_eq!(paths_of!(Adjacent, {"t": "Zip", "c": ""}), ["c"]);
    // These zeros are the client's.
    assert_eq!(paths_of!(Vec<Vec<Address>>, [[sound, wrong]]), ["[0][1].zip-code"]);
    assert_eq!(paths_of!(Vec<Price>, [0, 1, 0]), ["[0]", "[2]"]);
    assert_eq!(paths_of!(Vec<BTreeMap<usize, Price>>, [{"0": 0, "7": 0}]), ["[0][0]", "[0][7]"]);
}

#[test]
fn validator_numbers_the_values_of_a_map() {
    #[derive(Deserialize, validator::Validate)]
    struct Homes {
        #[validate(nested)]
        homes: BTreeMap<String, Address>,
    }
    let body = json!({"homes": {"zip_code": {"zip-code": ""}}});
    assert_eq!(paths(extract::<ValidatorJson<Homes>>(body)), ["homes[0].zip-code"]);
}

#[test]
fn garde_names_the_version_of_an_address() {
    #[derive(garde::Validate)]
    struct Hosts<'a>(#[garde(ipv6)] &'a str, #[garde(ipv4)] &'a str, #[garde(ip)] &'a str);

    let errors =
        from_garde(|| garde::Validate::validate(&Hosts("127.0.0.1", "::1", "x"))).unwrap_err();
    assert_eq!(
        errors.to_string(),
        "[0]: Must be a valid IPv6 address.; [1]: Must be a valid IPv4 address.; [2]: Must be a valid IP address."
    );
}

#[test]
fn a_very_long_key_is_not_copied_for_each_of_gardes_errors() {
    let (mut report, key) = (garde::Report::new(), garde::Path::new("k".repeat(1 << 20)));
    (0..5000_usize).for_each(|index| report.append(key.join(index), garde::Error::new("No.")));
    let errors = ValidationErrors::from(report);
    assert_eq!((errors.len(), errors.dropped()), (2, 4998));
}
