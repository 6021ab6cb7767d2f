//! Error modules of the kinds that services have. None has an `IntoResponse`, a `ResponseError` or a
//! `match` that picks statuses or codes.

use thisproblem::{AppError, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::SECRET;

fn told(error: impl Into<AppError>) -> String {
    let answer = Answer::through(&Pipeline::new(), error);
    assert!(!answer.mentions(SECRET), "{answer:?}");
    let category = answer.json()["category"].as_str().unwrap_or("-").to_owned();
    format!(
        "{} {} {category}: {}",
        answer.status,
        answer.member("errorCode"),
        answer.member("detail")
    )
}

/// Many enums in layers, whose variants fall on one published list of codes.
mod search_engine {
    use actix_web::error::JsonPayloadError;
    use thisproblem::Problem;

    use super::{SECRET, told};

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("The query is not valid.")]
    #[problem(status = 400, shared_code = "bad_query", extension("category" = "request"))]
    struct BadQuery;

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("the engine failed")]
    #[problem(status = 500, shared_code = "engine", extension("category" = "server"))]
    struct EngineFailure;

    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(extends = BadQuery)]
    enum QueryError {
        #[error("A bracket at {0} is not closed.")]
        OpenBracket(usize),
        #[error("Sort by one of: {}.", .0.join(", "))]
        Unsortable(&'static [&'static str]),
        #[error(transparent)]
        #[problem(extends = EngineFailure)]
        Segment(#[from] std::io::Error),
    }

    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(rename_all = "snake_case", extension("category" = "request"))]
    enum RouteError {
        #[error("Too many searches are running.")]
        #[problem(status = 503, user_friendly, header("retry-after" = 10))]
        #[problem(extension("category" = "load"))]
        QueueFull,
        #[error("in the collection {collection}: {error}")]
        Query {
            collection: String,
            #[problem(transparent)]
            error: QueryError,
        },
        #[error(transparent)]
        #[problem(transparent)]
        Body(#[from] JsonPayloadError),
        #[error(transparent)]
        #[problem(extends = EngineFailure)]
        Settings(#[from] serde_json::Error),
    }

    #[test]
    fn every_layer_answers_from_the_list() {
        let query = |error| told(RouteError::Query { collection: SECRET.into(), error });
        assert_eq!(
            query(QueryError::OpenBracket(3)),
            "400 bad_query request: A bracket at 3 is not closed."
        );
        assert_eq!(
            query(QueryError::Unsortable(&["a", "b"])),
            "400 bad_query request: Sort by one of: a, b."
        );

        let failure = "500 engine server: An unexpected error occurred.";
        assert_eq!(query(std::io::Error::other(SECRET).into()), failure);
        let damaged = serde_json::from_value::<u8>(SECRET.into()).unwrap_err();
        assert_eq!(told(RouteError::from(damaged)), failure);

        assert_eq!(
            told(RouteError::QueueFull),
            "503 queue_full load: Too many searches are running."
        );
        assert!(told(RouteError::from(JsonPayloadError::ContentType)).starts_with("415 "));
    }
}

/// One error for the whole service, written by hand, whose codes are chosen where it is raised.
mod webhook_sender {
    use std::fmt;

    use thisproblem::http::StatusCode;
    use thisproblem::{AppError, OptionExt, Problem, ResultExt};

    use super::{SECRET, told};

    #[derive(Debug, Problem)]
    #[problem(rename_all = "snake_case")]
    enum Error {
        Refused {
            #[problem(status)]
            status: StatusCode,
            #[problem(code)]
            code: Option<String>,
            reason: &'static str,
        },
        #[problem(status = 401, message = "That key is not known.")]
        #[problem(header("www-authenticate" = "Key"))]
        UnknownKey,
        #[problem(transparent)]
        Other(AppError),
    }

    impl fmt::Display for Error {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            match self {
                Self::Refused { reason, .. } => f.write_str(reason),
                Self::UnknownKey => f.write_str("no such key"),
                Self::Other(error) => error.fmt(f),
            }
        }
    }

    impl std::error::Error for Error {}

    fn refused(code: Option<&str>, reason: &'static str) -> Error {
        Error::Refused { status: StatusCode::CONFLICT, code: code.map(str::to_owned), reason }
    }

    fn resend(key: Option<&str>, attempt: &str, stored: &str) -> Result<(), AppError> {
        key.or_problem(Error::UnknownKey)?;
        attempt
            .parse::<u8>()
            .or_problem_with(|| refused(Some("bad_attempt"), "No such attempt."))?;
        let is_paused: bool = serde_json::from_str(stored)?;
        if is_paused { Err(refused(None, "It is paused.").into()) } else { Ok(()) }
    }

    #[test]
    fn a_handler_is_a_chain_of_question_marks() {
        let told =
            |key, attempt, stored| told(Error::Other(resend(key, attempt, stored).unwrap_err()));
        assert_eq!(told(None, "1", "true"), "401 unknown_key -: That key is not known.");
        assert_eq!(told(Some("k"), SECRET, "true"), "409 bad_attempt -: No such attempt.");
        assert_eq!(told(Some("k"), "1", "true"), "409 refused -: It is paused.");
        assert!(told(Some("k"), "1", SECRET).starts_with("500 "));
    }
}
