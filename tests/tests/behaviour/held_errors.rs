//! An enum's defaults never show the text of an error that a variant holds.

#![deny(warnings)]

use std::error::Error;
use std::sync::Arc;
use std::{fmt, io};

use thisproblem::catalog::Catalog;
use thisproblem::{AppError, Pipeline, Problem};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::log;

const GENERIC: &str = "The request could not be understood.";

fn secret() -> io::Error {
    io::Error::other(SECRET)
}

fn detail(error: impl Into<AppError>) -> String {
    Answer::problem(error).member("detail")
}

macro_rules! display_as_debug {
    ($($header:tt)*) => {
        $($header)* {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(self, f)
            }
        }
    };
}

const MAX: usize = 2;

#[derive(Debug)]
struct Text<const N: usize>;

type Causes = Vec<io::Error>;
type LastAttempt = Option<anyhow::Error>;

#[derive(Debug, Problem)]
#[problem(status = 400)]
#[expect(dead_code, reason = "only `Debug` reads the fields")]
enum ByHand {
    Db(sqlx::Error),
    Boxed(Box<dyn Error + Send + Sync>),
    Report(anyhow::Error),
    Eyre(eyre::Report),
    Shared(Arc<anyhow::Error>),
    Second {
        id: u8,
        cause: Option<Box<io::Error>>,
    },
    Many(Vec<(u8, io::Error)>),
    Aliased(Causes),
    AliasedReport(LastAttempt),
    Nested(Box<Self>),
    #[problem(code = "NAMED")]
    Named(io::Error),

    Plain(String, Text<MAX>, Vec<u8>),
    #[problem(status = 409)]
    OwnStatus(io::Error),
    #[problem(message = "Try later.")]
    OwnMessage(io::Error),
    #[problem(user_friendly)]
    OwnWord(io::Error),
}

display_as_debug!(impl fmt::Display for ByHand);
impl Error for ByHand {}

#[test]
fn a_held_error_keeps_the_status_and_only_the_log_has_its_text() {
    for error in [
        ByHand::Db(sqlx::Error::Protocol(SECRET.into())),
        ByHand::Boxed(secret().into()),
        ByHand::Report(secret().into()),
        ByHand::Eyre(secret().into()),
        ByHand::Shared(Arc::new(secret().into())),
        ByHand::Second { id: 1, cause: Some(secret().into()) },
        ByHand::Many(vec![(1, secret())]),
        ByHand::Aliased(vec![secret()]),
        ByHand::AliasedReport(Some(secret().into())),
        ByHand::Nested(Box::new(ByHand::Named(secret()))),
        ByHand::Named(secret()),
    ] {
        log::take();
        let code = error.code().to_owned();
        let answer = Answer::through(&Pipeline::new(), error);
        assert_eq!((answer.status, answer.member("errorCode")), (400, code));
        assert_eq!((answer.member("detail").as_str(), answer.mentions(SECRET)), (GENERIC, false));
        assert!(log::only()["error"].contains(SECRET));
    }
}

#[test]
fn plain_fields_and_a_variants_own_word_keep_the_text() {
    assert_eq!(detail(ByHand::Plain("a".into(), Text, vec![])), r#"Plain("a", Text, [])"#);
    assert!(detail(ByHand::OwnStatus(secret())).contains(SECRET));
    assert!(detail(ByHand::OwnWord(secret())).contains(SECRET));
    assert_eq!(detail(ByHand::OwnMessage(secret())), "Try later.");
}

#[test]
fn the_catalog_agrees_and_a_code_is_enough_only_for_fixed_text() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(extends = thisproblem::Business)]
    enum Upload {
        #[error("disk: {0}")]
        Disk(io::Error),
        #[error("That file is damaged.")]
        #[problem(code = "FIXED")]
        Fixed(#[source] io::Error),
        #[error("reading: {0}")]
        #[problem(code = "QUOTING")]
        Quoting(#[source] io::Error),
    }
    let expected = [GENERIC, "That file is damaged.", GENERIC];
    assert_eq!(
        [Upload::Disk, Upload::Fixed, Upload::Quoting].map(|it| detail(it(secret()))),
        expected
    );
    let catalog = Catalog::new().with::<Upload>();
    assert_eq!(Vec::from_iter(catalog.entries().iter().filter_map(|it| it.message())), expected);
}

#[test]
fn a_parameter_is_an_error_by_its_bound_or_as_the_source() {
    #[derive(Debug, Problem)]
    #[problem(status = 400)]
    enum Generic<'a, E: Error, T: fmt::Debug> {
        Bound(E),
        Lent(#[expect(dead_code)] &'a (dyn Error + Send + Sync)),
        Source(T),
        Value(T),
    }
    display_as_debug!(impl<E: Error, T: fmt::Debug> fmt::Display for Generic<'_, E, T>);
    impl<E: Error, T: Error + 'static> Error for Generic<'_, E, T> {
        fn source(&self) -> Option<&(dyn Error + 'static)> {
            if let Self::Source(source) = self { Some(source) } else { None }
        }
    }

    let all = [Generic::Bound, Generic::Source, Generic::Value].map(|it| detail(it(fmt::Error)));
    assert_eq!(all, [GENERIC, GENERIC, "Value(Error)"]);
    assert_eq!(detail(Generic::<fmt::Error, fmt::Error>::Lent(&fmt::Error)), GENERIC);
}

#[test]
fn a_generic_error_is_found_and_needs_no_new_bound() {
    #[derive(Debug, thiserror::Error)]
    #[error("{SECRET}")]
    struct Wrapper<T>(#[source] T);

    #[derive(Debug, thiserror::Error)]
    #[error("{0}")]
    struct Borrowing<'a>(&'a str);

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("{0:?}")]
    #[problem(status = 400)]
    enum Generic<'a, E: Error, T> {
        Wrapped(Wrapper<E>),
        Lent(Wrapper<&'a io::Error>),
        Borrowed(Borrowing<'a>),
        Unsent(std::sync::mpsc::SendError<T>),
        Values(Vec<T>),
    }

    type Any<'a> = Generic<'a, io::Error, u8>;
    assert!(!Any::Lent(Wrapper(&secret())).is_user_friendly());
    assert!(!Any::Wrapped(Wrapper(secret())).is_user_friendly());
    assert!(!Any::Borrowed(Borrowing(SECRET)).is_user_friendly());
    assert!(!Any::Unsent(std::sync::mpsc::SendError(1)).is_user_friendly());
    assert_eq!(detail(Any::Values(vec![1])), "[1]");
}
