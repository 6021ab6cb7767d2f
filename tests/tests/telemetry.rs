//! A binary of its own: its subscriber has the real layers of Sentry and OpenTelemetry.

use std::error::Error;
use std::io::{self, ErrorKind};
use std::sync::LazyLock;
use std::{env, fmt};

use anyhow::Context;
use axum::extract::Path;
use axum::routing::get;
use opentelemetry::trace::{Status, TraceContextExt, TracerProvider};
use opentelemetry_sdk::trace::{InMemorySpanExporter, SdkTracerProvider, SpanData};
use sentry_core::protocol::Event;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::{AppError, Internal, Pipeline, Problem, ResultExt, Unavailable};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, storage};
use thisproblem_tests::servers::Server;
use tower::ServiceExt;
use tracing::{Instrument, Level};
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::layer::{Layer, SubscriberExt};

static SPANS: LazyLock<InMemorySpanExporter> = LazyLock::new(|| {
    let exporter = InMemorySpanExporter::default();
    let provider = SdkTracerProvider::builder().with_simple_exporter(exporter.clone()).build();
    let subscriber = tracing_subscriber::registry()
        .with(sentry_tracing::ErrorLayer::new().with_filter(LevelFilter::ERROR))
        .with(sentry_tracing::BreadcrumbLayer::new().with_filter(LevelFilter::INFO))
        .with(tracing_opentelemetry::layer().with_tracer(provider.tracer("tests")));
    tracing::subscriber::set_global_default(subscriber).unwrap();
    exporter
});

struct Seen {
    events: Vec<Event<'static>>,
    span: SpanData,
}

impl Seen {
    /// Runs the work inside a request's span.
    fn of(work: impl Future<Output: Sized>) -> Self {
        let exporter = &*SPANS;
        let span = tracing::info_span!("request");
        let id = span.context().span().span_context().span_id();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let events =
            sentry_core::test::with_captured_events(|| _ = runtime.block_on(work.instrument(span)));
        let spans = exporter.get_finished_spans().unwrap();
        Self { events, span: spans.into_iter().find(|it| it.span_context.span_id() == id).unwrap() }
    }

    fn through(pipeline: &Pipeline, error: impl Into<AppError>) -> Self {
        let error = error.into();
        Self::of(async { Answer::through(pipeline, error) })
    }

    fn error(error: impl Into<AppError>) -> Self {
        Self::through(&Pipeline::new(), error)
    }

    /// Sentry's types and values, outermost first.
    #[track_caller]
    fn exceptions(&self) -> (Vec<&str>, Vec<&str>) {
        assert_eq!(self.events.len(), 1, "{:#?}", self.events);
        let exceptions = self.events[0].exception.iter().rev();
        exceptions.map(|it| (&*it.ty, it.value.as_deref().unwrap())).unzip()
    }

    /// With this file's lines and columns as `@here`.
    #[track_caller]
    fn types(&self) -> Vec<String> {
        let here = |name: &str| match name.split_once(concat!("@", file!())) {
            Some((name, _)) => format!("{name}@here"),
            None => name.to_owned(),
        };
        self.exceptions().0.into_iter().map(here).collect()
    }

    /// On the span, or else on its event.
    fn attribute(&self, name: &str) -> Option<String> {
        let of_events = self.span.events.iter().flat_map(|event| &event.attributes);
        let mut all = self.span.attributes.iter().chain(of_events);
        all.find(|it| it.key.as_str() == name).map(|it| it.value.to_string())
    }
}

#[derive(Debug, thiserror::Error, Problem)]
enum StoreError {
    #[error("cannot save order {0}")]
    Disk(u32, #[source] io::Error),
    #[error("cannot read the setting")]
    Setting(#[from] env::VarError),
    #[error("{0}")]
    Query(#[from] sqlx::Error),
    #[error("shard {0} is busy")]
    #[problem(status = 503, log = warn)]
    Busy(u32),
    #[error("row {0} is corrupt")]
    Corrupt(u32),
    #[error(transparent)]
    Other(#[from] anyhow::Error),
}

#[derive(Debug, thiserror::Error, Problem)]
enum ApiError {
    #[error(transparent)]
    #[problem(transparent)]
    Store(StoreError),
}

fn full(id: u32) -> StoreError {
    StoreError::Disk(id, io::Error::new(ErrorKind::StorageFull, format!("no room for {id}")))
}

fn not_a_number(id: u32) -> Result<u8, std::num::ParseIntError> {
    format!("x{id}").parse()
}

/// Its `Debug` is its text, which starts as a type's name would.
struct Chatty(u32);

impl fmt::Display for Chatty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Job{}", self.0)
    }
}

impl fmt::Debug for Chatty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for Chatty {}

#[test]
fn each_error_of_a_chain_is_named_by_its_cause_and_never_by_its_text() {
    const DISK: &str = "telemetry::StoreError::Disk";
    const FULL: &str = "std::io::error::Error::StorageFull";
    const CORRUPT: &str = "telemetry::StoreError::Corrupt";
    type Raise = fn(u32) -> AppError;
    let cases: &[(Raise, &[&str])] = &[
        (|id| full(id).into(), &[DISK, FULL]),
        (|id| AppError::from(full(id)).with_log_context(id), &[DISK, FULL]),
        (|id| Box::new(full(id)).into(), &[DISK, FULL]),
        (|id| AppError::internal(full(id)), &[DISK, FULL]),
        (|id| StoreError::Corrupt(id).into(), &[CORRUPT]),
        (
            |id| ApiError::Store(full(id)).into(),
            &["telemetry::ApiError::Store/telemetry::StoreError::Disk", FULL],
        ),
        (
            |_| StoreError::from(env::VarError::NotPresent).into(),
            &["telemetry::StoreError::Setting", "std::env::VarError::NotPresent"],
        ),
        (
            |_| StoreError::from(sqlx::Error::RowNotFound).into(),
            &["telemetry::StoreError::Query", "sqlx_core::error::Error::RowNotFound"],
        ),
        (|_| sqlx::Error::PoolClosed.into(), &["sqlx_core::error::Error::PoolClosed"]),
        (|_| io::Error::from(ErrorKind::StorageFull).into(), &[FULL]),
        (|id| io::Error::other(format!("{id}")).into(), &["std::io::error::Error::Other@here"]),
        (
            |id| not_a_number(id).or_internal().unwrap_err(),
            &["core::num::error::ParseIntError@here"],
        ),
        (
            |id| not_a_number(id).or_problem(Unavailable::new(format!("{id}"))).unwrap_err(),
            &["thisproblem::Unavailable", "core::num::error::ParseIntError@here"],
        ),
        (|id| AppError::internal(format!("Order{id} failed")), &["Error@here"]),
        (|id| AppError::internal(Chatty(id)), &["telemetry::Chatty@here"]),
        (|id| anyhow::Error::new(Chatty(id)).into(), &["Error@here"]),
        (|id| Internal::new(format!("{id}")).into(), &["thisproblem::Internal@here"]),
        (
            |id| AppError::new(500, "LOST", "Lost", format!("{id}")),
            &["thisproblem::AppError::LOST@here"],
        ),
        (|id| anyhow::anyhow!("Order{id}").into(), &["Error@here"]),
        (|id| eyre::eyre!("Order{id}").into(), &["Error@here"]),
        (
            |id| not_a_number(id).context(format!("order {id}")).unwrap_err().into(),
            &["Error", "ParseIntError@here"],
        ),
        (|id| anyhow::Error::new(full(id)).context(id).into(), &["Error", DISK, FULL]),
        (
            |id| not_a_number(id).context(StoreError::Corrupt(id)).unwrap_err().into(),
            &[CORRUPT, "ParseIntError"],
        ),
        (
            |id| StoreError::from(anyhow::anyhow!("Order{id}")).into(),
            &["telemetry::StoreError::Other@here"],
        ),
    ];
    let mut placed = Vec::new();
    for (raise, expected) in cases {
        let [one, other] = [7, 123_456].map(|id| Seen::error(raise(id)));
        assert_eq!(one.types(), *expected);
        assert_eq!(one.exceptions().0, other.exceptions().0);
        let root = one.exceptions().0.pop().unwrap().to_owned();
        assert!(!placed.contains(&root), "{root}");
        placed.extend(Some(root).filter(|root| root.contains('@')));
    }
    assert_eq!(Seen::error(full(7)).exceptions().1, ["cannot save order 7", "no room for 7"]);
}

#[test]
fn a_variant_is_named_however_its_debug_and_display_are_written() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("{self:?}")]
    enum Terse {
        Full,
        #[problem(status = 503)]
        Closed,
        Corrupt(u32),
    }

    #[derive(thiserror::Error, Problem)]
    enum Chained {
        #[error("Job{0}")]
        Lost(u32),
        #[error("it is stuck")]
        #[problem(status = 503)]
        Stuck,
        #[error(transparent)]
        #[problem(transparent)]
        Terse(Terse),
    }

    impl fmt::Debug for Chained {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            writeln!(f, "{self}")
        }
    }

    let short = |error: AppError| {
        let path = std::any::type_name::<Terse>().trim_end_matches("Terse");
        Seen::error(error).types().concat().replace(path, "")
    };
    assert_eq!(
        [Terse::Full, Terse::Closed, Terse::Corrupt(1)].map(|it| short(it.into())),
        ["Terse::Full", "Terse::Closed", "Terse::Corrupt"]
    );
    assert_eq!(
        [Chained::Lost(1), Chained::Stuck, Chained::Terse(Terse::Full)]
            .map(|it| short(Box::new(it).into())),
        ["Chained::Lost", "Chained::Stuck", "Chained::Terse/Terse::Full"]
    );
}

#[test]
fn a_full_disk_is_told_from_a_bad_query() {
    use sqlx::Connection;
    let failed = |sql: &'static str| {
        let run = async {
            let mut database = sqlx::SqliteConnection::connect("sqlite::memory:").await.unwrap();
            sqlx::raw_sql(sql).execute(&mut database).await.unwrap_err()
        };
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(run)
    };
    let roads: [fn(sqlx::Error) -> AppError; 3] =
        [|it| it.into(), |it| StoreError::from(it).into(), |it| anyhow::Error::new(it).into()];
    for road in roads {
        let [full, bad, also_bad] =
            ["PRAGMA max_page_count = 1; CREATE TABLE a (b)", "SELECT a", "SELECT b"]
                .map(|sql| Seen::error(road(failed(sql))).types());
        assert_ne!(full, bad);
        assert_eq!(bad, also_bad);
    }
}

#[test]
fn a_mapper_leaves_the_types_as_they_are() {
    let expected = Seen::error(full(1)).types();
    assert_eq!(Seen::through(&Pipeline::new().map(On::any(), 503), full(1)).types(), expected);
    let quiet = Pipeline::new().map_with(On::any(), |error, _| Some(error.clone()));
    assert_eq!(Seen::through(&quiet, full(1)).types(), expected);
}

#[test]
fn what_has_no_type_and_no_line_is_told_by_its_route() {
    let panics = get(async |Path(id): Path<u32>| -> &str { panic!("order {id}") });
    let app = axum::Router::new()
        .route("/orders/{id}", panics.clone())
        .route("/carts/{id}", panics)
        .route("/bare", get(async || http::StatusCode::BAD_GATEWAY))
        .layer(Pipeline::new().layer());
    for (path, name) in [
        ("/orders/1", "panic@/orders/[id]"),
        ("/orders/2", "panic@/orders/[id]"),
        ("/carts/1", "panic@/carts/[id]"),
        ("/bare", "thisproblem::AppError::BAD_GATEWAY@/bare"),
    ] {
        let request = http::Request::get(path).body(axum::body::Body::empty()).unwrap();
        assert_eq!(Seen::of(app.clone().oneshot(request)).types(), [name]);
    }
}

#[test]
fn the_span_of_a_5xx_has_the_error_and_that_of_a_4xx_has_none() {
    for server in [Server::Axum, Server::Actix] {
        let send = |path| Seen::of(server.get(&Pipeline::new(), path));
        for (path, error_type, message) in [
            ("/fail/storage", "thisproblem_tests::errors::OrderError::Storage", "storage failed"),
            ("/fail/panic", "panic", &format!("panicked: {SECRET}")),
        ] {
            let seen = send(path);
            assert!(matches!(seen.span.status, Status::Error { .. }));
            assert_eq!(seen.attribute("error.type").unwrap(), error_type);
            assert_eq!(seen.attribute("exception.type").unwrap(), seen.exceptions().0[0]);
            assert_eq!(seen.attribute("exception.message").unwrap(), message);
            assert_eq!(seen.attribute("http.route").unwrap(), "/fail/{case}");
        }
        for (path, route) in [("/fail/shipped", Some("/fail/{case}")), ("/nowhere", None)] {
            let seen = send(path);
            assert_eq!((&seen.span.status, seen.events.len()), (&Status::Unset, 0));
            assert_eq!(seen.attribute("http.route").as_deref(), route);
            for name in ["error.type", "exception.type", "exception.message"] {
                assert_eq!(seen.attribute(name), None, "{name}");
            }
        }
    }
    assert_eq!(Seen::error(AppError::internal("text")).attribute("error.type").unwrap(), "500");
}

#[test]
fn a_declared_level_and_the_status_sent_decide() {
    let seen = Seen::error(StoreError::Busy(1));
    assert_eq!((&seen.span.status, seen.events.len()), (&Status::Unset, 0));
    assert_eq!(seen.attribute("error.type").unwrap(), "telemetry::StoreError::Busy");

    let loud = Pipeline::new().map(On::any(), Mapping::new().with_log_level(Level::ERROR));
    assert_eq!(Seen::through(&loud, thisproblem::Conflict::default()).types(), [""; 0]);

    let answering = |status: u16| {
        Pipeline::new().catch(On::any(), move |_, _| Some(Reply::empty().with_status(status)))
    };
    assert_eq!(Seen::through(&answering(404), storage()).attribute("exception.message"), None);
    assert_eq!(Seen::through(&answering(303), storage()).types().len(), 2);
}

#[test]
fn own_fields_reach_both_and_one_can_be_a_tag() {
    let pipeline = Pipeline::new()
        .log_field("tags.tenant", |_| Some("acme".into()))
        .log_field("user.id", |_| Some("7".into()));
    let seen = Seen::through(&pipeline, full(1));
    assert_eq!(seen.events[0].tags["tenant"], "acme");
    assert_eq!(seen.events[0].message.as_deref(), Some("request failed"));
    assert_eq!(seen.attribute("user.id").unwrap(), "7");
    assert_eq!(seen.types(), Seen::error(full(1)).types());
    assert!(matches!(seen.span.status, Status::Error { .. }));
    assert!(Seen::through(&pipeline, thisproblem::Conflict::default()).events.is_empty());
}

#[test]
fn both_read_an_event_with_nestable_names_as_any_other() {
    let usual = Seen::error(full(1));
    let seen = Seen::through(&Pipeline::new().log_nestable_names(true), full(1));
    assert_eq!(seen.exceptions(), usual.exceptions());
    assert!(matches!(seen.span.status, Status::Error { .. }));
    for name in ["exception.message", "exception.stacktrace", "exception.type", "error.type"] {
        assert_eq!(seen.attribute(name).unwrap(), usual.attribute(name).unwrap());
    }
    assert_eq!([seen.attribute("error"), seen.attribute("exception")], [None, None]);
}

#[test]
fn only_a_5xx_is_an_event_named_exception_and_only_when_that_is_asked_for() {
    let name = |seen: Seen| seen.span.events[0].name.clone();
    assert_eq!(name(Seen::error(full(1))), "request failed");
    for is_nestable in [false, true] {
        let pipeline = Pipeline::new().log_5xx_as_exception(true).log_nestable_names(is_nestable);
        let seen = Seen::through(&pipeline, full(1));
        assert_eq!(seen.exceptions(), Seen::error(full(1)).exceptions());
        assert_eq!(name(seen), "exception");
        assert_eq!(name(Seen::through(&pipeline, Unavailable::default())), "exception");
        let conflict = thisproblem::Conflict::default();
        assert_eq!(name(Seen::through(&pipeline, conflict)), "request failed");
    }
}

#[test]
fn the_trace_id_can_be_opentelemetrys() {
    let pipeline = Pipeline::new().trace_id(|_| {
        let context = tracing::Span::current().context();
        let ids = context.span().span_context().clone();
        ids.is_valid().then(|| ids.trace_id().to_string())
    });
    for server in [Server::Axum, Server::Actix] {
        let mut sent = String::new();
        let seen =
            Seen::of(async { sent = server.get(&pipeline, "/derived").await.member("traceId") });
        assert_eq!(sent, seen.span.span_context.trace_id().to_string());
    }
}

struct Hostile {
    loops: bool,
}

impl fmt::Display for Hostile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.loops { f.write_str("again") } else { panic!("no text") }
    }
}

impl fmt::Debug for Hostile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        assert!(self.loops);
        f.debug_tuple("Hostile").field(self).finish()
    }
}

impl Error for Hostile {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.loops.then_some(self)
    }
}

#[test]
fn a_loop_or_a_panic_in_the_chain_does_not_reach_the_layers() {
    let seen = Seen::error(AppError::internal(Hostile { loops: true }));
    assert_eq!(seen.exceptions().1, ["again"]);
    let seen = Seen::error(AppError::internal(Hostile { loops: false }));
    assert_eq!(seen.exceptions().1, ["<`Display` failed: panicked: no text>"]);
    assert_eq!(seen.types(), ["telemetry::Hostile@here"]);
}

#[test]
fn the_layers_get_clean_and_bounded_text() {
    let url = format!("cannot reach https://me:{SECRET}@db.example/a?key={SECRET}\nERROR forged");
    let seen = Seen::error(Internal::new(url.clone()).with_source(url));
    assert_eq!(seen.exceptions().1, [r"cannot reach https://db.example/a\nERROR forged"; 2]);
    assert!(!format!("{:?} {:?}", seen.events, seen.span).contains(SECRET));

    let long = "a".repeat(30_000);
    let mut error = (0..100).fold(AppError::internal("the root"), |error, depth| {
        Internal::new(format!("{depth}{long}")).with_source(error).into()
    });
    let mut pipeline = Pipeline::new();
    for at in 0..16 {
        error = error.with_log_context(&long).with_header(format!("({long}"), 1);
        pipeline = pipeline.log_field(format!("{at:048}").leak(), |_| Some("a".repeat(30_000)));
    }
    let seen = Seen::through(&pipeline, error.with_extension("long", &long));
    let texts = seen.exceptions().1;
    assert_eq!((texts.len(), texts[31]), (32, "the root"));
    assert!(texts[30].starts_with("<69 errors left out below>"), "{}", texts[30]);
    assert!(serde_json::to_string(&seen.events[0]).unwrap().len() < 64 * 1024);
    let attributes = seen.span.events[0].attributes.iter();
    let size = attributes.map(|it| it.key.as_str().len() + it.value.to_string().len());
    assert!(size.sum::<usize>() < 64 * 1024);
}
