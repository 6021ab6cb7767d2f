use std::error::Error;
use std::{fmt, io};

use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::log;

#[test]
fn is_two_words_and_shareable() {
    fn is_shareable<T: Error + Clone + Send + Sync + Unpin + std::panic::UnwindSafe + 'static>() {}
    is_shareable::<AppError>();
    assert_eq!(size_of::<Result<(), AppError>>(), 2 * size_of::<usize>());
}

#[test]
fn knows_the_line_that_raised_it() {
    let line = |result: Result<(), AppError>| {
        result.unwrap_err().location().map(|it| (it.file(), it.line()))
    };
    let raise = || (Err(OrderError::Shipped)?, Ok(())).1;
    assert_eq!(line(raise()), Some((file!(), line!() - 1)));
    assert_eq!(line(Err(fmt::Error).or_internal()), Some((file!(), line!())));
    assert_eq!(line(Err(fmt::Error).or_internal_with(|| "x")), Some((file!(), line!())));
    assert_eq!(line(None.or_not_found("Order", 1)), Some((file!(), line!())));
    assert_eq!(line(Err(storage()).with_log_context(|| "x")), Some((file!(), line!())));
    let shipped = || Err(OrderError::Shipped);
    assert_eq!(line(shipped().map_err(Into::into)), None);
}

#[test]
fn an_io_error_is_a_500_whatever_its_kind() {
    let error = AppError::from(io::Error::from(io::ErrorKind::NotFound));
    assert_eq!(error.status(), 500);
    assert_eq!(error.downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::NotFound);
}

#[test]
fn internal_stays_a_500_around_a_404() {
    let error = Err::<(), _>(NotFound::new(SECRET, 1)).or_internal().unwrap_err();
    let boxed: Box<dyn Error + Send + Sync> = Box::new(error);
    let answer = Answer::problem(boxed);
    assert_eq!((answer.status, answer.mentions(SECRET)), (500, false));
}

#[test]
fn additions_leave_the_error_what_it_is() {
    let plain = AppError::from(OrderError::Missing { id: 1 });
    let error = (plain.clone().with_log_context(SECRET))
        .with_extension("orderId", 2)
        .with_extension("hint", "Look again.")
        .with_header("x-hint", 3);
    assert_eq!((error.kind(), error.location()), (plain.kind(), plain.location()));
    assert!(matches!(error.downcast_ref(), Some(OrderError::Missing { id: 1 })));
    assert_eq!(format!("{error:#}"), format!("{SECRET}: Order 1 does not exist."));

    let answer = Answer::problem(error);
    assert!(answer.text.ends_with(r#""hint":"Look again.","orderId":2}"#), "{answer:?}");
    assert_eq!((answer.header("x-hint").as_str(), answer.mentions(SECRET)), ("3", false));
    assert_eq!(Answer::problem(plain).json()["orderId"], 1);
}

#[test]
fn a_one_off_sits_below_the_base_type_of_its_status() {
    let error = AppError::new(404, "NO_MAP", "NoMap", "There is no map.");
    assert!(error.kind().is_a::<NotFound>());
    assert_eq!(Answer::problem(error).member("detail"), "There is no map.");
    for status in [503, 200, 1000] {
        assert!(!Answer::problem(AppError::new(status, "A", "A", SECRET)).mentions(SECRET));
    }
}

#[test]
fn the_chain_lists_sources_and_a_loop_ends() {
    let texts: Vec<_> = AppError::from(storage()).chain().map(ToString::to_string).collect();
    assert_eq!(texts, ["storage failed", SECRET]);

    #[derive(Debug)]
    struct Loop;
    impl fmt::Display for Loop {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("again")
        }
    }
    impl Error for Loop {
        fn source(&self) -> Option<&(dyn Error + 'static)> {
            Some(self)
        }
    }
    log::take();
    let error = AppError::from(Box::<dyn Error + Send + Sync>::from(Loop));
    assert_eq!(error.chain().count(), 1024);
    assert_eq!(Answer::through(&Pipeline::new(), error).status, 500);
    assert!(log::only()["causes"].contains("cut off after 1024"));
}

#[test]
fn a_5xx_with_no_pipeline_is_logged_once() {
    log::take();
    let response = http::Response::from(AppError::from(storage()));
    assert_eq!(response.extensions().get::<AppError>().unwrap().status(), 500);
    drop((response.clone(), response));
    assert!(log::only()["causes"].contains(SECRET));

    Answer::problem(OrderError::Shipped);
    assert!(log::take().is_empty());
}

#[test]
fn downcasts_to_a_boxed_source() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("boxed")]
    struct Boxed(#[source] Box<fmt::Error>);

    assert_eq!(AppError::from(Boxed(fmt::Error.into())).downcast_ref(), Some(&fmt::Error));
}

#[test]
fn is_of_its_kind_and_each_ancestor() {
    let error = AppError::from(OrderError::Shipped);
    let kinds = [kind!(OrderError::Shipped), kind!(Conflict), kind!(NotFound)];
    assert_eq!(kinds.map(|kind| error.is(kind)), [true, true, false]);
}
