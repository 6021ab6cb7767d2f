use std::io;

use thisproblem::rules::On;
use thisproblem::{AppError, NotFound, OptionExt, Pipeline, ResultExt, Unavailable, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET, throttled};
use thisproblem_tests::log;

fn failed() -> Result<u8, io::Error> {
    Err(io::Error::other(SECRET))
}

#[test]
fn the_caller_gets_the_problem_and_the_log_its_source() {
    let (error, line) = (failed().or_problem(throttled()).unwrap_err(), line!());
    assert_eq!(error.location().map(|it| (it.file(), it.line())), Some((file!(), line)));
    assert!(error.downcast_ref::<OrderError>().is_some() && error.is(kind!(OrderError::Throttled)));
    assert!(std::error::Error::source(&error).unwrap().is::<io::Error>());

    let (answer, plain) = (Answer::problem(error), Answer::problem(throttled()));
    assert_eq!((answer.text, answer.headers), (plain.text, plain.headers));

    log::take();
    let error = failed().or_problem(OrderError::Shipped).unwrap_err();
    assert!(!Answer::through(&Pipeline::new(), error).mentions(SECRET));
    let event = log::only();
    assert_eq!(&event["error"], "This order has already shipped.");
    assert!(event["causes"].contains(SECRET) && event["error_type"].ends_with("OrderError"));
}

#[test]
fn the_new_meaning_replaces_the_old_and_rules_still_find_the_source() {
    let missing = || Err::<(), _>(AppError::from(NotFound::new("Key", SECRET)));
    let answer = Answer::problem(missing().or_problem(Unavailable::default()).unwrap_err());
    assert_eq!((answer.status, answer.mentions(SECRET)), (503, false));

    let report = Err::<(), _>(anyhow::anyhow!(SECRET)).or_problem(OrderError::Shipped);
    assert_eq!(report.unwrap_err().status(), 409);

    let pipeline = Pipeline::new().map(On::foreign::<io::Error>(), 410);
    let error = failed().or_problem(OrderError::Shipped).unwrap_err();
    assert_eq!(Answer::through(&pipeline, error).status, 410);
}

#[test]
fn none_takes_a_problem_too_and_a_success_makes_none() {
    let never = || -> OrderError { panic!("a success needs no problem") };
    assert_eq!(Some(1).or_problem_with(never).unwrap(), 1);
    assert_eq!(Ok::<_, io::Error>(1).or_problem_with(never).unwrap(), 1);

    let (error, line) = (None::<u8>.or_problem(OrderError::Shipped).unwrap_err(), line!());
    assert_eq!((error.status().as_u16(), error.location().unwrap().line()), (409, line));
    assert_eq!(failed().or_problem_with(|| OrderError::Shipped).unwrap_err().status(), 409);
}
