//! An input is taken exactly when serde takes it. Otherwise each mistake is at a place that the
//! input has, or is a member that it lacks, and a short input is checked to its end.

#![no_main]

use std::collections::BTreeMap;
use std::num::NonZeroU8;

use axum::extract::FromRequest;
use futures_util::FutureExt;
use serde::Deserialize;
use serde_json::Value;
use thisproblem::extract::{Garde, Json, Query};
use thisproblem::{AppError, http};

#[derive(Debug, Deserialize, PartialEq, garde::Validate)]
#[garde(allow_unvalidated)]
struct Root {
    #[serde(alias = "A")]
    a: NonZeroU8,
    #[garde(dive)]
    #[serde(default)]
    l: Vec<Root>,
    m: Option<BTreeMap<u8, Tagged>>,
    #[garde(dive)]
    #[serde(flatten)]
    flat: Flat,
}

#[derive(Debug, Deserialize, PartialEq, garde::Validate)]
#[garde(allow_unvalidated)]
#[serde(rename_all = "UPPERCASE")]
struct Flat {
    #[garde(required)]
    s: Option<String>,
    e: Option<Tagged>,
    j: Option<Value>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "t", deny_unknown_fields)]
enum Tagged {
    A { p: (u8, Odd), x: External },
    B { l: Vec<Tagged>, u: Untagged, d: Adjacent },
}

#[derive(Debug, Deserialize, PartialEq)]
enum External {
    A,
    B(Box<External>, char),
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    A(Odd),
    B { a: bool },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Untagged {
    Number(i8),
    Object { a: bool },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(try_from = "u8")]
struct Odd(u8);

impl TryFrom<u8> for Odd {
    type Error = u8;

    fn try_from(number: u8) -> Result<Self, u8> {
        if number % 10 == 7 { Ok(Self(number)) } else { Err(number) }
    }
}

/// Random bytes are seldom JSON, so they also spell it, in the names that the types have.
fn spell(bytes: &mut impl Iterator<Item = u8>, depth: usize) -> String {
    const KEYS: [&str; 16] =
        ["a", "A", "l", "m", "S", "E", "J", "t", "p", "x", "u", "d", "c", "B", "1", "a.b"];
    const LEAVES: [&str; 8] = ["1", "7", "-1", "true", "null", r#""A""#, r#""B""#, "1e999"];
    let byte = usize::from(bytes.next().unwrap_or(0));
    let mut children = |is_object: bool| {
        let child = |_| {
            let key = is_object.then(|| KEYS[usize::from(bytes.next().unwrap_or(0)) % 16]);
            key.map_or(String::new(), |key| format!("{key:?}:")) + &spell(bytes, depth + 1)
        };
        (0..byte % 6).map(child).collect::<Vec<_>>().join(",")
    };
    match byte {
        160.. if depth < 12 => format!("{{{}}}", children(true)),
        120.. if depth < 12 => format!("[{}]", children(false)),
        _ => LEAVES[byte % 8].to_owned(),
    }
}

fn read<E: FromRequest<(), Rejection = AppError>>(body: &str) -> Result<E, AppError> {
    let request = http::Request::post("/").header("content-type", "application/json");
    E::from_request(request.body(body.to_owned().into()).unwrap(), &()).now_or_never().unwrap()
}

fn check(body: &str) {
    let ours = read::<Json<Root>>(body).map(|Json(root)| root);
    let plain = serde_json::from_str::<Root>(body.strip_prefix('\u{feff}').unwrap_or(body));
    assert_eq!(ours.as_ref().ok(), plain.as_ref().ok());
    let Err(error) = ours else { return drop(read::<Garde<Json<Root>>>(body)) };
    assert!(error.status().is_client_error());

    // A `Value` keeps only the last of repeated members.
    let Ok(sent) = serde_json::from_str::<Value>(body) else { return };
    let has_repeats = sent.to_string().matches(':').count() != body.matches(':').count();
    let errors = error.validation_errors().unwrap();
    assert!(!errors.is_empty());
    for (path, message) in errors.field_errors() {
        assert_ne!(message.key(), Some("FieldErrorsUnchecked"), "{body}");
        let is_missing = message.key() == Some("FieldRequired");
        assert!(
            has_repeats || sent.pointer(&path.to_pointer()).is_none() == is_missing,
            "{path}: {body}"
        );
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(&spell(&mut bytes.iter().copied().take(600), 0));
    if let Ok(text) = str::from_utf8(bytes) {
        check(text);
        if let Err(error) = Query::<Root>::from_query(text) {
            // Some of its members cannot be had from a query.
            assert!(error.validation_errors().map_or(error.status() == 500, |it| !it.is_empty()));
        }
    }
});
