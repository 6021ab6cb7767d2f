use std::error::Error;
use std::time::Duration;

use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::log;

#[derive(Debug, thiserror::Error, Problem)]
#[error("Gone.")]
#[problem(status = 410)]
struct Gone;

#[derive(Debug, thiserror::Error, Problem)]
#[error("No {0}.")]
#[problem(status = 404)]
struct Missing<K>(K);

discoverable!(Missing<u8>);

#[derive(Debug, thiserror::Error, Problem)]
#[error("barrier")]
struct Barrier(#[source] Gone);

#[derive(Debug, thiserror::Error)]
#[error("unknown")]
struct Unknown(#[source] Gone);

fn status(error: impl Into<AppError>) -> u16 {
    error.into().status().as_u16()
}

macro_rules! report_cases {
    ($name:ident, $report:ty, $context:ident) => {
        #[test]
        fn $name() {
            type Report = $report;
            assert_eq!(status(Report::new(Gone)), 410);
            assert_eq!(status(Report::new(AppError::from(Gone)).$context("a").$context("b")), 410);
            assert_eq!(status(Report::new(Box::new(Gone))), 410);
            assert_eq!(
                [status(Report::new(Missing(1_u8))), status(Report::new(Missing(1_i8)))],
                [404, 500]
            );

            assert_eq!(status(Report::new(OrderError::Shipped).$context(Gone)), 410);
            assert_eq!(status(Report::new(Gone).$context(OrderError::Shipped).$context("a")), 409);
            assert_eq!(
                status(
                    Report::msg("a").$context(Gone).$context("b").$context(Forbidden::default())
                ),
                403
            );
            assert_eq!(status(Report::msg("a").$context(Forbidden::default()).$context(Gone)), 410);
            assert_eq!(status(Report::new(Gone).$context(Internal::default())), 500);

            assert_eq!(
                [status(Report::new(Barrier(Gone))), status(Report::new(Unknown(Gone)))],
                [500, 500]
            );
            assert_eq!(status(AppError::internal(Report::new(Gone))), 500);
            assert_eq!(status(Report::new(sqlx::Error::PoolTimedOut).$context("a")), 503);

            log::take();
            let answer = Answer::through(
                &Pipeline::new(),
                Report::new(OrderError::Missing { id: 1 }).$context(SECRET),
            );
            assert_eq!((&answer.json()["orderId"], answer.mentions(SECRET)), (&1.into(), false));
            assert_eq!(&log::only()["error"], SECRET);
            let as_context = AppError::from(Report::new(std::fmt::Error).$context(Gone));
            assert!(
                as_context.downcast_ref::<Gone>().is_some()
                    && as_context.downcast_ref::<std::fmt::Error>().is_some()
            );
        }
    };
}

report_cases!(anyhow_keeps_the_meaning, anyhow::Error, context);
report_cases!(eyre_keeps_the_meaning, eyre::Report, wrap_err);

#[test]
fn a_box_gets_the_same_search() {
    let boxed = Box::<dyn Error + Send + Sync>::from;
    assert_eq!(status(boxed(Gone)), 410);
    assert_eq!(status(anyhow::Error::from_boxed(boxed(Gone)).context("a")), 410);
    assert_eq!(status(Box::<dyn Error + Send + Sync>::from(Barrier(Gone))), 500);
    assert_eq!(status(Box::<dyn Error + Send + Sync>::from(SECRET)), 500);
}

#[tokio::test]
async fn tokios_elapsed_is_a_504() {
    let elapsed = async || {
        tokio::time::timeout(Duration::ZERO, std::future::pending::<()>()).await.unwrap_err()
    };
    assert_eq!([status(elapsed().await), status(anyhow::Error::new(elapsed().await))], [504, 504]);
}

#[tokio::test]
async fn sqlite_failures_say_nothing_of_the_schema() {
    let pool = sqlx::sqlite::SqlitePoolOptions::new()
        .max_connections(1)
        .acquire_timeout(Duration::from_secs(1));
    let pool = pool.connect("sqlite::memory:").await.unwrap();
    let run = async |sql: &'static str| sqlx::query(sql).fetch_one(&pool).await.map(drop);
    run("CREATE TABLE hunter2 (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE)").await.ok();
    run("INSERT INTO hunter2 VALUES (1, 'a') RETURNING id").await.unwrap();

    for (sql, plain, opted_in) in [
        ("SELECT * FROM hunter2 WHERE id = 2", 500, 404),
        ("INSERT INTO hunter2 VALUES (2, 'a')", 500, 409),
        ("INSERT INTO hunter2 VALUES (1, 'b')", 500, 409),
        ("INSERT INTO hunter2 VALUES (2, NULL)", 500, 500),
        ("SELECT hunter2", 500, 500),
    ] {
        let explained = run(sql).await.or_not_found("User", 2).or_conflict("Taken.").unwrap_err();
        for (error, expected) in
            [(run(sql).await.unwrap_err().into(), plain), (explained, opted_in)]
        {
            assert!(AppError::downcast_ref::<sqlx::Error>(&error).is_some());
            let answer = Answer::problem(error);
            assert_eq!((answer.status, answer.mentions(SECRET)), (expected, false), "{sql}");
        }
    }
    assert_eq!(
        status(run("SELECT 1 WHERE 0").await.or_internal().or_not_found("User", 2).unwrap_err()),
        500
    );

    let _held = pool.acquire().await.unwrap();
    assert_eq!(status(run("SELECT 1").await.unwrap_err()), 503);
}

#[test]
fn a_remote_error_stays_a_502_in_any_carrier() {
    let remote = client::RemoteError::from(ProblemDetails::new(401));
    let carried: [AppError; 3] = [
        anyhow::Error::new(remote.clone()).context("calling").into(),
        eyre::Report::new(remote.clone()).into(),
        Box::<dyn Error + Send + Sync>::from(remote).into(),
    ];
    assert_eq!(carried.map(|error| error.status().as_u16()), [502; 3]);
}

#[test]
fn towers_overloaded_is_a_503() {
    let overloaded = ::tower::load_shed::error::Overloaded::new;
    assert_eq!(AppError::from(overloaded()).status(), 503);
    assert_eq!(AppError::from(::tower::BoxError::from(overloaded())).status(), 503);
}
