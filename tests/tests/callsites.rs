//! A binary of its own, since it uses up the callsites of the process.

use thisproblem::{AppError, Conflict, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::log;

#[test]
fn beyond_the_limit_of_callsites_an_errors_fields_are_lines_of_context() {
    let logged = |pipeline: &Pipeline, number: usize| {
        let name = format!("f{number}").leak();
        log::take();
        Answer::through(pipeline, AppError::from(Conflict::default()).with_log_field(name, "mine"));
        log::only()
    };
    for number in 0..1024 {
        assert_eq!(&logged(&Pipeline::new(), number)[&format!("f{number}")], "mine");
    }

    let event = logged(&Pipeline::new(), 1024);
    assert_eq!([&event["f1024"], &event["context"]], ["", r#"["f1024=mine"]"#]);
    assert_eq!(&logged(&Pipeline::new(), 7)["f7"], "mine");
    let event = logged(&Pipeline::new().log_field("tenant", |_| Some("acme".into())), 7);
    assert_eq!([&event["tenant"], &event["context"]], ["acme", r#"["f7=mine"]"#]);
}
