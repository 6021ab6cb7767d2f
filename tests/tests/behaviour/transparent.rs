//! `#[problem(transparent)]` takes what `?` takes, and means the same.

use std::error::Error;
use std::io;
use std::sync::Arc;

use thisproblem::client::RemoteError;
use thisproblem::i18n::Table;
use thisproblem::{AppError, Pipeline, Problem, ProblemDetails};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, throttled};
use thisproblem_tests::log;
use validator::Validate;

#[derive(Debug, thiserror::Error, Problem)]
#[error(transparent)]
enum Service {
    #[problem(transparent)]
    Db(#[from] sqlx::Error),
    #[problem(transparent)]
    Io(#[from] io::Error),
    #[problem(transparent)]
    Json(#[from] serde_json::Error),
    #[problem(transparent)]
    Task(#[from] tokio::task::JoinError),
    #[problem(transparent)]
    Validator(#[from] validator::ValidationErrors),
    #[problem(transparent)]
    Garde(#[from] garde::Report),
    #[problem(transparent)]
    Anyhow(#[from] anyhow::Error),
    #[problem(transparent)]
    Eyre(#[from] eyre::Report),
    #[problem(transparent)]
    Boxed(#[from] Box<dyn Error + Send + Sync>),
    #[problem(transparent)]
    Shared(Arc<sqlx::Error>),
    #[problem(transparent)]
    Never(#[from] std::convert::Infallible),
}

#[derive(Validate, garde::Validate)]
struct Login {
    #[validate(length(min = 12))]
    #[garde(length(min = 12))]
    password: &'static str,
}

#[track_caller]
fn assert_same<E: Into<AppError> + Into<Service>>(status: u16, make: impl Fn() -> E) {
    let pipeline = Pipeline::new().translator(Table::new());
    for language in ["en", "vi"] {
        let seen = |error: AppError| {
            log::take();
            let headers = [("x-request-id", "r-1"), ("accept-language", language)];
            let answer = Answer::with_headers(&pipeline, &headers, error);
            assert_eq!((answer.status, answer.mentions(SECRET)), (status, false));
            (answer.text, answer.headers, log::only().level)
        };
        assert_eq!(seen(Into::<Service>::into(make()).into()), seen(make().into()));
    }
}

#[test]
fn a_foreign_error_means_what_it_does_by_itself() {
    assert_same(500, || sqlx::Error::Protocol(SECRET.into()));
    assert_same(503, || sqlx::Error::PoolTimedOut);
    assert_same(500, || io::Error::new(io::ErrorKind::NotFound, SECRET));
    assert_same(500, || serde_json::from_value::<u8>(SECRET.into()).unwrap_err());
    assert_same(400, || Login { password: SECRET }.validate().unwrap_err());
    assert_same(400, || garde::Validate::validate(&Login { password: SECRET }).unwrap_err());
    assert_eq!(Service::Shared(Arc::new(sqlx::Error::PoolTimedOut)).status(), 503);
}

#[test]
fn a_carrier_means_what_it_holds() {
    assert_same(500, || anyhow::anyhow!(SECRET));
    assert_same(429, || anyhow::Error::new(throttled()).context(SECRET));
    assert_same(429, || anyhow::Error::from_boxed(throttled().into()).context(SECRET));
    assert_same(503, || eyre::Report::new(sqlx::Error::PoolTimedOut).wrap_err(SECRET));
    assert_same(400, || anyhow::Error::new(Login { password: SECRET }.validate().unwrap_err()));
    assert_same(502, || anyhow::Error::new(RemoteError::from(ProblemDetails::new(401))));
    assert_same(429, || Box::<dyn Error + Send + Sync>::from(throttled()));
}

#[test]
fn the_field_stays_in_the_chain_and_a_rejected_value_out_of_the_log() {
    let error = AppError::from(Service::from(sqlx::Error::RowNotFound));
    assert!(error.downcast_ref::<sqlx::Error>().is_some());

    let report = anyhow::Error::new(io::Error::other("disk")).context("saving");
    assert_eq!(format!("{:#}", AppError::from(Service::from(report))), "saving: disk");

    log::take();
    let invalid = Service::from(Login { password: SECRET }.validate().unwrap_err());
    assert!(Answer::through(&Pipeline::new(), invalid).json()["errors"]["password"].is_array());
    assert!(!log::text().contains(SECRET));
}

#[tokio::test]
async fn a_task_that_panicked_is_a_private_500() {
    let failed = async || tokio::spawn(async { panic!("{SECRET}") }).await.unwrap_err();
    for error in [AppError::from(failed().await), Service::from(failed().await).into()] {
        log::take();
        let answer = Answer::through(&Pipeline::new(), error);
        assert_eq!((answer.status, answer.mentions(SECRET)), (500, false));
        assert!(log::only()["error"].contains(SECRET));
    }
}

#[test]
fn one_field_among_several_can_decide() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(status = 400)]
    enum Indexing {
        #[error("in {index}")]
        Within {
            index: &'static str,
            #[problem(transparent)]
            source: AppError,
        },
    }
    let error = || Indexing::Within { index: SECRET, source: throttled().into() };
    assert_eq!(Answer::problem(error()).text, Answer::problem(throttled()).text);
    assert!(format!("{:#}", AppError::from(error())).starts_with(&format!("in {SECRET}: ")));
}

#[test]
fn a_message_adds_words_to_what_the_caller_may_see() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("{SECRET}")]
    enum Worded<E> {
        #[problem(transparent, message = "db: {0}")]
        Plain(E),
        #[problem(message = "{step}: {cause:?}")]
        Beside {
            step: u8,
            #[problem(transparent)]
            cause: AppError,
        },
    }
    #[track_caller]
    fn assert_worded<E: Into<AppError>>(make: impl Fn() -> E, detail: &str)
    where
        Worded<E>: Problem + Into<AppError>,
    {
        let message = Message(&Worded::Plain(make())).to_string();
        let (worded, inner) = (Answer::problem(Worded::Plain(make())), Answer::problem(make()));
        let mut expected = inner.json();
        expected["detail"] = detail.into();
        assert_eq!((worded.json(), worded.headers), (expected, inner.headers));
        assert!(!message.contains(SECRET), "{message}");
    }
    struct Message<'a>(&'a dyn Problem);
    impl std::fmt::Display for Message<'_> {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            self.0.fmt_message(f)
        }
    }

    const GENERIC: &str = "An unexpected error occurred.";
    assert_worded(throttled, "db: Try again in 30 seconds.");
    assert_worded(
        || anyhow::Error::new(throttled()).context(SECRET),
        "db: Try again in 30 seconds.",
    );
    assert_worded(|| Worded::Plain(throttled()), "db: db: Try again in 30 seconds.");
    assert_worded(thisproblem_tests::errors::storage, GENERIC);
    assert_worded(|| sqlx::Error::Protocol(SECRET.into()), GENERIC);
    assert_worded(|| anyhow::anyhow!(SECRET), GENERIC);
    let beside = Worded::<io::Error>::Beside { step: 2, cause: throttled().into() };
    assert_eq!(Answer::problem(beside).member("detail"), "2: Try again in 30 seconds.");
}

#[test]
fn the_built_in_english_leaves_a_wrappers_words() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("{SECRET}")]
    enum Worded {
        #[problem(transparent, message = "app: {0}")]
        App(AppError),
    }
    let error = || AppError::from(Worded::App(thisproblem::NotFound::default().into()));
    let english = Answer::problem(error()).member("detail");
    assert!(english.starts_with("app: "), "{english}");
    let pipeline = Pipeline::new().translator(Table::new().with("de", [("NotFound", "Weg.")]));
    for (language, detail) in [("en", &*english), ("fr", &*english), ("de", "Weg.")] {
        for error in [error(), pipeline.job("import").store(error()).into()] {
            let answer = Answer::with_headers(&pipeline, &[("accept-language", language)], error);
            assert_eq!(answer.member("detail"), detail);
        }
    }
}
