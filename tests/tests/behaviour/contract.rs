use std::fs;

use thisproblem::catalog::Catalog;
use thisproblem::*;
use thisproblem_tests::errors::{OrderError, PaymentError};
use thisproblem_tests::scratch::{Scratch, utf16};

macro_rules! version {
    ($($variants:tt)*) => {{
        #[derive(Debug, thiserror::Error, Problem)]
        #[error("x")]
        #[allow(dead_code)]
        enum Api { $($variants)* }
        Catalog::new().with::<Api>()
    }};
}

fn first() -> Catalog {
    version! {
        #[problem(status = 404)] Missing { #[problem(extension)] id: u8 },
        #[problem(status = 409)] Locked,
    }
}

#[test]
fn additions_pass_and_breaks_are_listed() {
    let scratch = Scratch::default();
    let path = scratch.path().join("new/errors.json");
    assert!(
        first()
            .check_contract(&path)
            .unwrap_err()
            .to_string()
            .contains("THISPROBLEM_UPDATE_CONTRACT=1")
    );
    first().update_contract(&path).unwrap();
    first().with::<PaymentError>().check_contract(&path).unwrap();

    let broken = version! { #[problem(status = 410, type_uri = "urn:a")] Missing };
    assert_eq!(
        broken.check_contract(&path).unwrap_err().findings(),
        [
            "`LOCKED`: it is gone.",
            "`MISSING`: the status changed from 404 to 410.",
            "`MISSING`: the type changed from `about:blank` to `urn:a`.",
            "`MISSING`: the extension `id` was dropped.",
        ]
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), first().to_json());
}

#[test]
fn a_chosen_grpc_code_is_held() {
    let scratch = Scratch::default();
    let chosen = version! { #[problem(status = 409, grpc = ABORTED)] Locked };
    let path = scratch.write("errors.json", chosen.to_json());
    chosen.check_contract(&path).unwrap();
    assert!(chosen.to_markdown("Errors").contains("ABORTED"));

    let plain = version! { #[problem(status = 409)] Locked };
    assert_eq!(
        plain.check_contract(&path).unwrap_err().findings(),
        ["`LOCKED`: the gRPC code changed from ABORTED to the status's."]
    );
    let spelt_out = version! { #[problem(status = 409, grpc = FAILED_PRECONDITION)] Locked };
    assert_eq!(spelt_out.to_json(), plain.to_json());
}

#[test]
fn a_retired_code_comes_back_only_as_it_was() {
    let scratch = Scratch::default();
    let path = scratch.write("errors.json", first().to_json());
    Catalog::new().update_contract(&path).unwrap();
    Catalog::new().with::<NotFound>().update_contract(&path).unwrap();

    let misused = version! { #[problem(status = 423)] Locked }.with::<NotFound>();
    for error in [misused.check_contract(&path), misused.update_contract(&path)] {
        assert!(error.unwrap_err().findings()[0].contains("`LOCKED`: it was retired"));
    }
    first().with::<NotFound>().update_contract(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), first().with::<NotFound>().to_json());
}

#[test]
fn the_file_is_the_same_in_any_order_of_adding() {
    let (one, other) = (
        Catalog::new().with::<OrderError>().with::<NotFound>(),
        Catalog::new().with::<NotFound>().with::<OrderError>(),
    );
    assert_eq!(one.to_json(), other.to_json());
}

#[test]
fn format_version_1_opens() {
    let saved = r#"{"formatVersion": 1, "format": "problem", "retired": [], "errors": [
        {"code": "MISSING", "status": 404, "type": "about:blank", "title": "Not Found", "messageKey": "Missing",
         "message": "x", "extensions": ["id"], "headers": [], "ancestors": ["NOT_FOUND", "BAD_REQUEST"], "doc": ""}
    ]}"#;
    let scratch = Scratch::default();
    for saved in [saved.to_owned(), format!("\u{feff}{}", saved.replace('\n', "\r\n"))] {
        let path = scratch.write("errors.json", saved);
        first().check_contract(&path).unwrap();
        assert_eq!(
            Catalog::new().check_contract(&path).unwrap_err().findings(),
            ["`MISSING`: it is gone."]
        );
    }
}

#[test]
fn a_damaged_file_is_an_error_and_is_never_overwritten() {
    let (good, scratch) = (first().to_json(), Scratch::default());
    for (bytes, cause) in [
        (utf16(&good), "UTF-16LE"),
        (format!("<<<<<<< HEAD\n{good}").into(), "line 1"),
        (good.replace("\"formatVersion\": 1", "\"formatVersion\": 2").into(), "format version 2"),
        (good.replace("\"problem\"", "\"PROBLEM\"").into(), "`format` is neither"),
        (good.replace("\"errors\"", "\"errs\"").into(), "`errors` is missing"),
        (good.replace("404", "\"404\"").into(), "`errors[1]`: `status`"),
        (
            good.replace("\"retired\": []", "\"retired\": [], \"errors\": []").into(),
            "`errors` twice",
        ),
    ] {
        let path = scratch.write("errors.json", &bytes);
        for error in [first().check_contract(&path), first().update_contract(&path)] {
            assert!(error.as_ref().unwrap_err().to_string().contains(cause), "{error:?}");
        }
        assert_eq!(fs::read(path).unwrap(), bytes);
    }
}
