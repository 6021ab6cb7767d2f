use http::Request;
use thisproblem::rules::On;
use thisproblem::{Conflict, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::storage;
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
    let (error, headers) = (thisproblem::AppError::from(storage()), [("x-request-id", "r-1")]);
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
