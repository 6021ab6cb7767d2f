use serde_json::json;
use thisproblem::i18n::{Args, Fluent, Table, Translator};
use thisproblem::{Pipeline, Problem, ValidationErrors};
use thisproblem_tests::answer::Answer;

#[test]
fn an_f32_argument_has_the_digits_that_were_written() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Too heavy.")]
    #[problem(status = 422)]
    struct Heavy(#[problem(arg = "max")] f32);

    let pipeline = Pipeline::new().translator(Table::new().with("en", [("Heavy", "{max} kg")]));
    assert_eq!(Answer::through(&pipeline, Heavy(2.3)).member("detail"), "2.3 kg");

    let shown = |args: Args| args.fill("{n}").unwrap();
    assert_eq!(shown(Args::new().with("n", Some(999_999.9_f32))), "999999.9");
    assert_eq!(shown(Args::new().with("n", [0.1_f32, 2.0])), "[0.1,2.0]");
    assert_eq!(shown(Args::new().with("n", f64::from(2.3_f32))), "2.299999952316284");
    assert_eq!(shown(Args::new().with("n", 0.1 + 0.2)), "0.30000000000000004");
}

#[test]
fn a_validators_limit_has_the_digits_that_were_written() {
    #[derive(validator::Validate, Default)]
    struct Parcel {
        #[validate(range(min = 2.3, max = 99_999.99))]
        narrow: f32,
        #[validate(range(min = 1_234_567.125, max = 2_147_483_648.0))]
        wide: f64,
    }
    #[derive(garde::Validate)]
    struct Letter(#[garde(range(min = 2.3))] f32);

    let report = validator::Validate::validate(&Parcel::default()).unwrap_err();
    let errors = ValidationErrors::from(report);
    assert_eq!(errors.get("narrow"), ["Must be between 2.3 and 99999.99."]);
    assert_eq!(errors.get("wide"), ["Must be between 1234567.125 and 2147483648.0."]);

    let errors = thisproblem::validation::from_garde(|| garde::Validate::validate(&Letter(0.0)));
    assert!(errors.unwrap_err().to_string().ends_with("Must be at least 2.3."));
}

fn format(language: &str, pattern: &str, n: impl serde::Serialize) -> Option<String> {
    let fluent = Fluent::new().with_text(language, &format!("A = {pattern}")).unwrap();
    fluent.translate(language, "A", &Args::new().with("n", n))
}

#[test]
fn number_writes_as_the_language_does() {
    for (language, written) in [
        ("de", "1.234.567,50"),
        ("en", "1,234,567.50"),
        ("en-IN", "12,34,567.50"),
        ("fr", "1\u{202f}234\u{202f}567,50"),
        ("ar-EG", "١٬٢٣٤٬٥٦٧٫٥٠"),
        ("de-DE-x-formal", "1.234.567,50"),
    ] {
        let text = format(language, "{ NUMBER($n, minimumFractionDigits: 2) }", 1_234_567.5);
        assert_eq!(text.unwrap(), written);
    }
    let both = "{ $n }: { NUMBER($n) }, { NUMBER($n, minimumFractionDigits: 2) }, NUMBER(x)";
    assert_eq!(format("de", both, 1234.5).unwrap(), "1234.5: 1.234,5, 1.234,50, NUMBER(x)");
    assert_eq!(format("de", "{ $n }", 1_234_567).unwrap(), "1234567");
    assert_eq!(format("de", "{ -a }\n-a = { { NUMBER(1000.50) } }", 0).unwrap(), "1.000,50");
}

#[test]
fn number_follows_its_options() {
    for (options, n, written) in [
        ("", 0.00012, "0,00012"),
        ("", -1234.0, "-1.234"),
        (r#"useGrouping: "false""#, 1234.5, "1234,5"),
        ("maximumFractionDigits: 0", 2.5, "3"),
        ("maximumFractionDigits: 2", 1.999, "2"),
        ("maximumFractionDigits: 1", -0.01, "0"),
        (r#"minimumFractionDigits: "2", maximumFractionDigits: 2"#, 0.125, "0,13"),
        ("minimumFractionDigits: 0", 5.0, "5"),
        ("minimumIntegerDigits: 2", 5.0, "05"),
        ("maximumSignificantDigits: 2", 1250.0, "1.300"),
        ("minimumSignificantDigits: 3", 0.5, "0,500"),
        ("minimumSignificantDigits: 2", 1234.0, "1.234"),
    ] {
        let text = format("de", &format!("{{ NUMBER($n, {options}) }}"), n);
        assert_eq!(text.unwrap(), written, "{options}");
    }
}

#[test]
fn number_takes_text_and_any_size() {
    let number = "{ NUMBER($n) }";
    assert_eq!(format("de", number, "7.50").unwrap(), "7,50");
    assert_eq!(format("de", number, "+007").unwrap(), "7");
    assert_eq!(format("de", number, u64::MAX).unwrap(), "18.446.744.073.709.551.615");
    assert_eq!(format("de", number, i64::MIN).unwrap(), "-9.223.372.036.854.775.808");
    assert_eq!(format("de", number, 1e21).unwrap(), "1.000.000.000.000.000.000.000");
}

#[test]
fn what_number_cannot_write_gives_the_fallback() {
    for n in [json!("seven"), json!(""), json!("7,50"), json!("1e30000"), json!(true), json!([1])] {
        assert_eq!(format("de", "Nur { NUMBER($n) }.", &n), None, "{n}");
    }
    for call in ["()", r#"($n, style: "percent")"#, "($n, minimumFractionDigits: 999999999)"] {
        assert_eq!(format("de", &format!("{{ NUMBER{call} }}"), 1), None, "{call}");
    }

    let fluent = Fluent::new().with_text("de", "NotFound = Nr. { NUMBER($resourceKey) }").unwrap();
    let pipeline = Pipeline::new().translator(fluent);
    let detail = |key| {
        let error = thisproblem::NotFound::new("Order", key);
        Answer::with_headers(&pipeline, &[("accept-language", "de")], error).member("detail")
    };
    assert_eq!([detail("1000"), detail("A-1")], ["Nr. 1.000", "Order 'A-1' was not found."]);
}

#[test]
fn number_selects_by_the_digits_that_it_would_show() {
    let variant = |language, options: &str, n| {
        let variants = "[0] none\n[one] one\n[two] two\n[many] many\n*[other] other\n";
        format(language, &format!("{{ NUMBER($n, {options}) ->\n{variants}}}"), n).unwrap()
    };
    assert_eq!(variant("en", "", json!(0)), "none");
    assert_eq!(variant("en", "", json!("1")), "one");
    assert_eq!(variant("en", "minimumFractionDigits: 1", json!(1)), "other");
    assert_eq!(variant("en", "minimumFractionDigits: 40", json!(1.5)), "other");
    assert_eq!(variant("en", "maximumFractionDigits: 0", json!(1.2)), "one");
    assert_eq!(variant("en", r#"type: "ordinal""#, json!(22)), "two");
    assert_eq!(variant("ru", "", json!(u64::MAX)), "many");
    assert_eq!(variant("ru", "", json!(u64::MAX - 14)), "one");
}
