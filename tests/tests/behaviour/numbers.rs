use thisproblem::i18n::{Args, Table};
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
