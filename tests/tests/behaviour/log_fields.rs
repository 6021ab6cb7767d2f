use std::fmt::{self, Display};
use std::path::PathBuf;

use axum::response::IntoResponse;
use http::Request;
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, Format, Pipeline, Problem, ResultExt};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, storage};
use thisproblem_tests::log;
use thisproblem_tests::servers::{SERVERS, User};
use tracing::Level;

fn signed_in(path: &str) -> http::request::Builder {
    Request::get(path).header("accept", "text/html").extension(User("mai"))
}

fn keeping() -> Pipeline {
    Pipeline::new()
        .keep_request_header("Accept")
        .keep_request_extension::<User>()
        .log_field("user", |request| request.extension().map(|User(name)| name.to_string()))
        .log_field("accept", |request| request.header("accept").map(str::to_owned))
}

#[tokio::test]
async fn own_fields_read_what_was_kept_however_the_request_ends() {
    for server in SERVERS {
        for nest in [[&keeping(), &Pipeline::new()], [&Pipeline::new(), &keeping()]] {
            log::take();
            for path in ["/inner/fail/shipped", "/inner/fail/panic", "/inner/number/x"] {
                server.send_nested(nest, signed_in(path), "").await;
            }
            server.abandon(nest, signed_in("/inner/fail/hang")).await;
            let events = log::take();
            let levels: Vec<_> = events.iter().map(|event| event.level).collect();
            assert_eq!(levels, [Level::WARN, Level::ERROR, Level::WARN, Level::INFO]);
            for event in events {
                assert_eq!([&event["user"], &event["accept"]], ["mai", "text/html"], "{server:?}");
            }
        }
        server.get(&keeping(), "/fail/shipped").await;
        assert!(!log::only().fields.contains_key("user"));
    }
}

#[tokio::test]
async fn mappers_and_hooks_read_what_was_kept() {
    let pipeline = keeping()
        .map_with(On::any(), |_, request| {
            let (User(name), accept) = (request.extension()?, request.header("accept")?);
            Some(Conflict::default().into()).filter(|_| (*name, accept) == ("mai", "text/html"))
        })
        .trace_id(|parts| parts.extensions.get().map(|User(name)| name.to_string()))
        .language(|parts| {
            (parts.extensions.get::<User>().and(parts.headers.get("accept"))).map(|_| "vi".into())
        });
    for server in SERVERS {
        let answer = server.send(&pipeline, signed_in("/fail/storage"), "").await;
        assert_eq!((answer.status, &*answer.member("traceId")), (409, "mai"), "{server:?}");
        assert_eq!(answer.header("content-language"), "vi");

        log::take();
        server.abandon([&pipeline, &Pipeline::new()], signed_in("/fail/hang")).await;
        let event = log::only();
        assert_eq!([&event["status"], &event["trace_id"]], ["499", "mai"]);
    }
}

#[test]
fn own_fields_leave_the_others_as_they_are_and_are_cleaned() {
    let (error, headers) = (AppError::from(storage()), [("x-request-id", "r-1")]);
    log::take();
    Answer::with_headers(&Pipeline::new(), &headers, error.clone());
    let without = log::only();

    let pipeline = Pipeline::new()
        .log_field("note", |_| Some("replaced".into()))
        .log_field("note", |_| Some(format!("a\nb https://c.example/?key=1 {}", "d".repeat(999))));
    Answer::with_headers(&pipeline, &headers, error);
    let mut with = log::only();
    let note = with.fields.remove("note").unwrap();
    assert!(note.starts_with(r"a\nb https://c.example/ ddd") && note.len() <= 256, "{note}");
    assert_eq!(with.fields, without.fields);
}

#[test]
fn a_field_that_cannot_be_had_is_logged_and_left_out() {
    log::take();
    for name in ["status", "message", "", "a b"] {
        let pipeline = Pipeline::new().log_field(name, |_| Some("mine".into()));
        assert!(log::only()["fault"].contains("was ignored"));
        Answer::through(&pipeline, storage());
        assert!(!log::text().contains("mine"));
    }

    let many = (0..17).fold(Pipeline::new(), |pipeline, at| {
        pipeline.log_field(format!("f{at}").leak(), move |_| Some((10 / at).to_string()))
    });
    Answer::through(&many, storage());
    let [skipped, too_many, event] = &log::take()[..] else { panic!("three events") };
    assert!(skipped["fault"].contains("divide by zero") && too_many["fault"].contains("`f16`"));
    assert_eq!([&event["f0"], &event["f1"], &event["f15"], &event["f16"]], ["", "10", "0", ""]);
}

#[test]
fn job_outcome_and_count_may_still_be_the_applications_own() {
    for name in ["job", "outcome", "count"] {
        log::take();
        Answer::through(&Pipeline::new().log_field(name, |_| Some("mine".into())), storage());
        let event = log::only();
        assert_eq!([&event[name], &event["status"]], ["mine", "500"]);
    }
}

#[derive(Debug, thiserror::Error, Problem)]
enum Upload<Id> {
    #[error("That file is too large.")]
    #[problem(status = 413)]
    TooLarge {
        #[problem(log_field)]
        user_id: Id,
        #[problem(log_field = "file")]
        path: PathBuf,
        #[problem(log_field)]
        plan: Option<&'static str>,
        #[problem(log_field, extension)]
        size: u64,
    },
    #[error("the disk failed")]
    Disk(#[problem(log_field = "disk")] u8, #[source] std::io::Error),
    #[error("{0}")]
    Refused(#[problem(transparent)] Conflict, #[problem(log_field = "shard")] u8),
}

fn too_large(plan: Option<&'static str>) -> AppError {
    Upload::TooLarge { user_id: SECRET, path: "/srv/a.png".into(), plan, size: 9 }.into()
}

fn logged(pipeline: &Pipeline, error: impl Into<AppError>) -> log::Event {
    log::take();
    assert!(!Answer::through(pipeline, error).mentions(SECRET));
    log::only()
}

#[test]
fn an_errors_fields_are_logged_and_never_sent() {
    for pipeline in [Pipeline::new(), Pipeline::new().format(Format::Envelope)] {
        let error = AppError::from(Conflict::default()).with_log_field("user_id", SECRET);
        let event = logged(&pipeline, error.with_log_field("tries", 1).with_log_field("tries", 2));
        assert_eq!([&event["user_id"], &event["tries"], &event["status"]], [SECRET, "2", "409"]);
        assert_eq!((event.level, &event["context"]), (Level::WARN, ""));
    }
}

#[test]
fn a_result_takes_a_field_and_formats_it_only_for_an_error() {
    struct Unformattable;
    impl Display for Unformattable {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            panic!("no text")
        }
    }
    assert_eq!(Ok::<_, Conflict>(1).with_log_field("user_id", Unformattable).unwrap(), 1);

    let (error, line) = (Err::<(), _>(storage()).with_log_field("user_id", 7), line!());
    let error = error.with_log_field("note", Unformattable).unwrap_err();
    assert_eq!(error.location().unwrap().line(), line);
    let event = logged(&Pipeline::new(), error);
    assert_eq!([&event["user_id"], &event["note"]], ["7", "<`Display` failed: panicked: no text>"]);
}

#[test]
fn marked_fields_are_logged_whatever_the_variant_declares() {
    let event = logged(&Pipeline::new(), too_large(Some("free")));
    let values = ["user_id", "file", "plan", "size"].map(|name| &event[name]);
    assert_eq!(values, [SECRET, "/srv/a.png", "free", "9"]);
    assert!(!logged(&Pipeline::new(), too_large(None)).fields.contains_key("plan"));

    let event = logged(&Pipeline::new(), Upload::<u8>::Disk(3, std::io::Error::other("full")));
    assert_eq!([&event["status"], &event["disk"]], ["500", "3"]);
    let event = logged(&Pipeline::new(), Upload::<u8>::Refused(Conflict::default(), 4));
    assert_eq!([&event["status"], &event["shard"]], ["409", "4"]);
}

#[test]
fn fields_outlast_wrappers_and_mappers_and_the_outer_one_wins() {
    let inner = || too_large(None).with_log_field("tries", 1);
    let replacing = Pipeline::new().map_with(On::any(), |_, _| Some(Conflict::default().into()));
    let wrapped = [
        inner(),
        AppError::internal(inner()),
        anyhow::Error::new(inner()).context("saving").into(),
        Err::<(), _>(inner()).or_problem(Conflict::default()).unwrap_err(),
    ];
    for error in wrapped {
        for pipeline in [&Pipeline::new(), &replacing] {
            let event = logged(pipeline, error.clone().with_log_field("size", "outer"));
            assert_eq!(
                [&event["user_id"], &event["tries"], &event["size"]],
                [SECRET, "1", "outer"]
            );
        }
    }

    let own = Pipeline::new().log_field("tries", |_| Some("0".into()));
    let event = logged(&own.log_field("tenant", |_| Some("acme".into())), inner());
    assert_eq!([&event["tries"], &event["tenant"]], ["1", "acme"]);
}

#[test]
fn a_5xx_that_meets_no_pipeline_is_logged_with_its_fields() {
    log::take();
    drop(AppError::from(storage()).with_log_field("user_id", 7).into_response());
    assert_eq!(&log::only()["user_id"], "7");
}

#[test]
fn an_errors_field_is_cleaned_and_one_with_no_place_is_a_line_of_context() {
    let conflict = || AppError::from(Conflict::default());
    let long = format!("a\nb https://c.example/?key=1 {}", "d".repeat(999));
    let note = &logged(&Pipeline::new(), conflict().with_log_field("note", long))["note"];
    assert!(note.starts_with(r"a\nb https://c.example/ ddd") && note.len() <= 256, "{note}");

    for name in ["status", "count", "", "a b"] {
        let event = logged(&Pipeline::new(), conflict().with_log_field(name, "a\nb"));
        assert_eq!([&event["status"], &event["count"]], ["409", ""]);
        assert_eq!(event["context"], format!(r#"["{name}=a\nb"]"#));
        assert!(event["faults"].contains(&format!("log field `{name}`")));
    }

    let many = (0..17).fold(conflict(), |it, at| it.with_log_field(format!("f{at}").leak(), at));
    let event = logged(&Pipeline::new().log_field("tenant", |_| Some("acme".into())), many);
    assert_eq!([&event["tenant"], &event["f16"], &event["f2"]], ["acme", "16", "2"]);
    assert_eq!(&event["context"], r#"["f1=1", "f0=0"]"#);
}

/// The names of which another is a dotted extension.
fn prefixes(event: &log::Event) -> Vec<&str> {
    let names = || event.fields.keys().copied();
    names().filter(|name| names().any(|it| it.starts_with(&format!("{name}.")))).collect()
}

#[tokio::test]
async fn under_nestable_names_none_is_the_prefix_of_another_and_nothing_is_lost() {
    let nestable = Pipeline::new().log_nestable_names(true);
    for server in SERVERS {
        for path in ["/inner/fail/storage", "/inner/fail/panic", "/inner/fail/shipped"] {
            let request = || Request::get(path).header("x-request-id", "r-1");
            log::take();
            server.send_nested([&Pipeline::new(), &Pipeline::new()], request(), "").await;
            let released = log::only();
            let clashing = if released.level == Level::ERROR { 2 } else { 0 };
            assert_eq!(prefixes(&released), ["error", "exception"][..clashing]);

            for nest in [[&nestable, &Pipeline::new()], [&Pipeline::new(), &nestable]] {
                server.send_nested(nest, request(), "").await;
                let mut event = log::only();
                assert_eq!(prefixes(&event), [""; 0]);
                for (new, old) in [("error.message", "error"), ("exception.value", "exception")] {
                    event.fields.remove(new).map(|value| event.fields.insert(old, value));
                }
                // Where the backtraces of the environment are on, the caller's line differs.
                event.fields.remove("backtrace");
                assert!(
                    event
                        .fields
                        .iter()
                        .eq(released.fields.iter().filter(|it| *it.0 != "backtrace"))
                );
            }
        }
    }
}

#[test]
fn under_nestable_names_an_own_field_that_would_clash_is_a_line_of_context() {
    let names =
        ["user", "user.id", "http", "status.text", "error.message", "a..b", "error.id", "job"];
    let pipeline = names.into_iter().fold(Pipeline::new().log_nestable_names(true), |all, name| {
        all.log_field(name, |_| Some("1".into()))
    });
    let event = logged(&pipeline, AppError::from(storage()).with_log_field("user.name", 2));
    assert_eq!(prefixes(&event), [""; 0]);
    assert_eq!([&event["user"], &event["error.id"], &event["job"]], ["1"; 3]);
    assert_eq!(&event["error.message"], "storage failed");
    assert_eq!(
        &event["context"],
        r#"["user.name=2", "user.id=1", "http=1", "status.text=1", "error.message=1", "a..b=1"]"#
    );
}
