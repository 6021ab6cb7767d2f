use thisproblem::Pipeline;
use thisproblem::i18n::Table;
use thisproblem::rules::On;
use thisproblem_tests::{house_styles, log};

#[test]
fn each_setting_that_is_ignored_is_an_error_of_check_and_is_logged() {
    let new = Pipeline::new;
    let cases: [(fn() -> Pipeline, _); 10] = [
        (|| Pipeline::new().keep_request_header("a b"), "`a b` is not legal"),
        (|| Pipeline::new().request_id_header("a b"), "`request_id_header` was ignored"),
        (|| Pipeline::new().built_in_header("vary", "\n"), "`built_in_header` was ignored"),
        (|| Pipeline::new().built_in_header("server", None), "not `server`"),
        (|| Pipeline::new().type_template("/{cod}"), "`type_template` was ignored"),
        (|| Pipeline::new().code_template("{code}"), "`code_template` was ignored"),
        (|| Pipeline::new().default_language("en!"), "no language tag"),
        (|| Pipeline::new().translator(Table::new().with("?", [("a", "b")])), "no language tag"),
        (|| Pipeline::new().log_field("status", |_| None), "has a field of that name"),
        (|| Pipeline::new().map(On::any(), 200), "not 400 to 599"),
    ];
    for (make, why) in cases {
        log::take();
        let merged = new().merge(make()).merge(new());
        assert!(merged.check().unwrap_err().to_string().contains(why), "{why}");
        assert!(log::only()["fault"].contains(why), "{why}");
    }
    let both = new().default_language("en!").type_template("{").check().unwrap_err();
    assert_eq!(format!("{both:?}").lines().count(), 2);
    house_styles::all().iter().for_each(|sound| sound.check().unwrap());
}

#[test]
fn too_many_log_fields_are_an_error_before_any_failure() {
    let with_fields = |count| {
        let names = (0..count).map(|number| &*format!("field_{number}").leak());
        names.fold(Pipeline::new(), |it, name| it.log_field(name, |_| None)).check()
    };
    assert!(with_fields(16).is_ok());
    assert!(with_fields(17).unwrap_err().to_string().contains("names 17 fields"));
}
