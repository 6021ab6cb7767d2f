//! Queries and forms as browsers send them: a repeated key is a list, and a blank is `None`.

#![expect(dead_code, reason = "the types are only parsed")]

use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::net::Ipv4Addr;

use proptest::prelude::*;
use proptest::sample::select;
use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer};
use thisproblem::extract::{Form, Garde, Query};
use thisproblem_tests::reading::{form, listed};
use uuid::Uuid;

#[derive(Debug, Deserialize, PartialEq)]
enum Size {
    Small,
    Large,
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Filter {
    tag: Vec<String>,
    size: Vec<Size>,
    id: Option<Vec<u8>>,
    at: Option<(u8, u8)>,
    slot: Vec<Option<u8>>,
    age: Option<u8>,
    price: Option<f32>,
    open: Option<bool>,
    owner: Option<Uuid>,
    host: Option<Ipv4Addr>,
    order: Option<Size>,
    text: Option<String>,
    page: u8,
}

/// The same as a query and as a form.
#[track_caller]
fn read<T: DeserializeOwned + Debug + PartialEq>(query: &str) -> T {
    let value = Query::<T>::from_query(query).unwrap().0;
    assert_eq!(form::<Form<T>>(query).unwrap().0, value);
    value
}

#[track_caller]
fn mistakes<T: DeserializeOwned>(query: &str) -> Vec<String> {
    listed(Query::<T>::from_query(query))
}

#[test]
fn a_repeated_key_or_a_single_one_fills_a_list() {
    let filter: Filter = read("tag=a&size=Small&t%61g=b+c&at=1&page=2&tag=&at=3&id=7");
    let (tag, size) = (["a", "b c", ""].map(String::from).into(), vec![Size::Small]);
    let (id, at) = (Some(vec![7]), Some((1, 3)));
    assert_eq!(filter, Filter { tag, size, id, at, page: 2, ..Filter::default() });

    let lists: BTreeMap<String, Vec<u8>> = read("a=1&b=2&a=3");
    assert_eq!(lists, [("a".into(), vec![1, 3]), ("b".into(), vec![2])].into());
    assert_eq!(read::<Filter>(&"id=1&x&".repeat(50_000)).id.unwrap().len(), 50_000);
}

#[test]
fn a_blank_is_none_unless_the_type_takes_it() {
    let filter: Filter = read("age=&price=&open=&owner=&host=&order&id=&at=&text=&slot=1&slot=");
    let (text, slot) = (Some(String::new()), vec![Some(1), None]);
    assert_eq!(filter, Filter { text, slot, ..Filter::default() });
    assert_eq!(read::<BTreeMap<u8, Option<u8>>>("1=&2=3"), [(1, None), (2, Some(3))].into());
}

#[test]
fn the_mistakes_beside_them_are_named_and_they_are_not() {
    assert_eq!(
        mistakes::<Filter>(
            "tag=a&tag=b&size=Small&size=x&id=&id=1&id=300&at=1&slot=&slot=x&age=&owner=&page="
        ),
        [
            "size[1]: Must be one of: Small, Large.",
            "id[0]: Must be a whole number.",
            "id[2]: Must be between 0 and 255.",
            "at: The length must be exactly 2.",
            "slot[1]: Must be a whole number.",
            "page: Must be a whole number.",
        ]
    );
    assert_eq!(mistakes::<Filter>("age=&age=1"), ["age: This field is given more than once."]);
    assert_eq!(mistakes::<Filter>("at=1&at=2&at=3"), ["at: The length must be exactly 2."]);
}

#[test]
fn a_rule_of_a_list_fails_at_its_element() {
    #[derive(Deserialize, garde::Validate)]
    struct Tags {
        #[garde(inner(length(min = 2)))]
        #[serde(alias = "tag[]")]
        tag: Vec<String>,
        #[garde(required)]
        age: Option<u8>,
    }
    assert_eq!(
        listed(form::<Garde<Form<Tags>>>("tag%5B%5D=ab&age=&tag%5B%5D=c")),
        ["age: This field is required.", "tag[][1]: The length must be at least 2."]
    );
    assert_eq!(mistakes::<Tags>(""), ["tag: This field is required."]);
}

/// Asks for a list, and takes a string too.
#[derive(Debug, Default, PartialEq)]
struct Commas(usize);

impl<'de> Deserialize<'de> for Commas {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(0))
    }
}

impl Visitor<'_> for Commas {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("items with commas")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self(text.split(',').count()))
    }
}

#[derive(Debug, Deserialize, PartialEq)]
struct Lenient {
    tag: Option<Commas>,
    #[serde(default, deserialize_with = "or_nine")]
    age: Option<u8>,
    text: Option<String>,
    #[serde(flatten)]
    rest: BTreeMap<String, String>,
}

fn or_nine<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
    Ok(Option::deserialize(deserializer).unwrap_or(Some(9)))
}

fn keeps_its_value<T: DeserializeOwned + Debug + PartialEq>(query: &str) {
    let uri = format!("/?{query}").parse().unwrap();
    if let Ok(theirs) = axum::extract::Query::<T>::try_from_uri(&uri) {
        assert_eq!(read::<T>(query), theirs.0);
    }
}

fn queries() -> impl Strategy<Value = Vec<(&'static str, &'static str)>> {
    let keys = ["tag", "size", "id", "at", "slot", "age", "order", "text", "page", "other", ""];
    let values = ["", "=", "=1", "=1", "=Small", "=a,b", "=%FF+", "==", "=300"];
    prop::collection::vec((select(keys.to_vec()), select(values.to_vec())), 0..7)
}

fn joined<'a>(pairs: impl IntoIterator<Item = &'a (&'a str, &'a str)>) -> String {
    Vec::from_iter(pairs.into_iter().map(|(key, value)| format!("{key}{value}"))).join("&")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..thisproblem_tests::seeded() })]

    #[test]
    fn what_the_framework_takes_keeps_its_value(pairs in queries()) {
        let query = joined(&pairs);
        keeps_its_value::<Filter>(&query);
        keeps_its_value::<Lenient>(&query);
        keeps_its_value::<BTreeMap<String, Option<String>>>(&query);
        keeps_its_value::<Vec<(String, String)>>(&query);
        keeps_its_value::<serde_json::Value>(&query);
        keeps_its_value::<()>(&query);
    }

    #[test]
    fn a_key_is_blamed_exactly_if_it_is_refused_by_itself(pairs in queries()) {
        let found = mistakes::<Filter>(&joined(&pairs));
        prop_assert!(found.iter().all(|it| !it.starts_with(':')));
        for (key, _) in pairs.iter().filter(|(key, _)| !key.is_empty()) {
            let alone = Query::<Filter>::from_query(&joined(pairs.iter().filter(|it| it.0 == *key)));
            prop_assert_eq!(found.iter().any(|it| it.starts_with(key)), alone.is_err(), "{:?}", found);
        }
    }
}

#[derive(Deserialize)]
struct One<T> {
    it: T,
}

#[derive(Deserialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: One<T>,
}

#[test]
fn a_type_that_no_query_could_fill_is_the_servers_fault() {
    #[track_caller]
    fn assert_misfit<T: DeserializeOwned>(query: &str, cause: &str) {
        let error = Query::<T>::from_query(query).err().unwrap();
        assert_eq!(error.public_message(), "An unexpected error occurred.", "{error:?}");
        assert!(error.to_string().contains(cause), "{error}");
    }
    for query in ["it=1", ""] {
        assert_misfit::<One<One<u8>>>(query, "`it` needs an object, and a parameter is only text");
        assert_misfit::<One<BTreeMap<String, u8>>>(query, "`it` needs an object");
        assert_misfit::<Flat<Vec<String>>>(query, "`it` needs a list, and under `flatten`");
        assert_misfit::<u8>(query, "`u8` cannot be read from parameters: use a struct");
        assert_misfit::<Size>(query, "use a struct");
    }
    assert_misfit::<Vec<u8>>("it=1", "use a struct");
    assert_misfit::<One<Vec<Vec<u8>>>>("it=1", "`it` needs a list");
    assert_misfit::<One<Vec<One<u8>>>>("it=1", "`it` needs an object");
    assert_misfit::<Flat<u8>>("it=1", "`it` needs a number");
    assert_misfit::<Flat<Option<f32>>>("it=1.5", "`it` needs a number");
    assert_misfit::<Flat<bool>>("it=true", "`it` needs a boolean");

    assert_eq!(mistakes::<Flat<u8>>("it=x"), ["it: Must be a whole number."]);
    assert_eq!(mistakes::<One<Result<u8, u8>>>("it=Ok"), ["it: This value is not valid."]);
}
