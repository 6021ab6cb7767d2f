use std::collections::HashMap;

use garde::Validate;
use proptest::prelude::*;
use thisproblem::ValidationErrors;
use thisproblem::validation::{FieldPath, Segment, camel_case};

fn pointers(errors: &ValidationErrors) -> Vec<String> {
    errors.field_errors().map(|(path, _)| path.to_pointer()).collect()
}

#[test]
fn text_is_read_as_segments() {
    for (text, pointer) in [
        ("", ""),
        ("lines[1].qty", "/lines/1/qty"),
        ("[0][12]", "/0/12"),
        ("user[first name]", "/user/first name"),
        ("a[.b~/", "/a[/b~0~1"),
    ] {
        assert_eq!(FieldPath::from(text).to_pointer(), pointer);
    }
    let path = FieldPath::from("a[01][1].1");
    let expected = [Segment::Key("a"), Segment::Key("01"), Segment::Index(1), Segment::Key("1")];
    assert_eq!(path.segments().collect::<Vec<_>>(), expected);
}

#[test]
fn two_paths_with_one_text_keep_their_own_segments() {
    let mut errors = ValidationErrors::new();
    errors.add(FieldPath::from("unit_prices").with("a.b"), "One.");
    errors.add("unit_prices.a.b", "Two.");
    assert_eq!(errors.get("unit_prices.a.b"), ["One.", "Two."]);

    let mut merged = ValidationErrors::new();
    merged.merge(errors.rename_fields(camel_case));
    assert_eq!(pointers(&merged), ["/unitPrices/a.b", "/unitPrices/a/b"]);

    let prefixed = merged.clone().rename_fields(|field| format!("data.attributes.{field}"));
    assert_eq!(pointers(&prefixed)[0], "/data/attributes/unitPrices/a.b");

    // A message that moves to another field leaves its path behind.
    let moved = ValidationErrors::from_iter([("x", merged.get("unitPrices.a.b")[0].clone())]);
    assert_eq!(pointers(&moved), ["/x"]);
}

#[test]
fn a_map_key_from_garde_stays_one_segment() {
    #[derive(Validate)]
    struct Line(#[garde(range(min = 1))] u8);
    #[derive(Validate)]
    struct Order {
        #[garde(dive)]
        r#type: HashMap<String, Vec<Line>>,
    }
    let order = Order { r#type: [("a.b/c".to_owned(), vec![Line(0)])].into() };
    let errors = ValidationErrors::from(order.validate().unwrap_err());
    assert_eq!(pointers(&errors), ["/type/a.b~1c/0/0"]);
    assert_eq!(errors.get("type.a.b/c[0][0]").len(), 1);
}

proptest! {
    #![proptest_config(thisproblem_tests::seeded())]

    #[test]
    fn any_keys_come_back_as_they_were_given(keys in prop::collection::vec(r"[a_ệ0./\[\]]{0,4}", 0..5)) {
        let errors = ValidationErrors::from_iter([(FieldPath::from_iter(&keys), "No.")]);
        for errors in [errors.clone(), errors.clone().rename_fields(str::to_owned)] {
            let (path, _) = errors.field_errors().next().unwrap();
            prop_assert!(path.segments().eq(keys.iter().map(Segment::from)));
        }
        prop_assert_eq!(pointers(&errors.rename_fields(camel_case)).len(), 1);
    }
}
