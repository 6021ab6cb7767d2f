use std::sync::{Arc, Mutex};

use http::Request;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::{Conflict, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::log;
use thisproblem_tests::servers::{SERVERS, Server};
use tracing::Level;

/// A pipeline with the hook, and what it heard since the last look.
fn counting() -> (Pipeline, impl Fn() -> Vec<String>) {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let for_hook = heard.clone();
    let pipeline = Pipeline::new().on_failure(move |it| {
        let (status, route) = (it.status().as_u16(), it.route().unwrap_or("-"));
        let line = format!("{} {route} {status} {} {}", it.method(), it.code(), it.outcome());
        for_hook.lock().unwrap().push(line);
    });
    (pipeline, move || std::mem::take(&mut *heard.lock().unwrap()))
}

#[tokio::test]
async fn the_hook_runs_once_however_a_failure_ends() {
    let (hook, heard) = counting();
    let plain = Pipeline::new;
    let catching = || plain().catch(On::any(), |_, _| Some(Reply::empty().with_status(303)));
    let quiet = Mapping::new().with_status(423).with_code("LOCKED").with_log_level(Level::TRACE);
    let cases = [
        (plain(), "/fail/shipped", "409 Orders:Shipped sent"),
        (plain(), "/fail/storage", "500 INTERNAL_SERVER_ERROR sent"),
        (plain(), "/fail/late-panic", "500 INTERNAL_SERVER_ERROR panicked"),
        (plain().map(On::any(), quiet), "/fail/shipped", "423 LOCKED sent"),
        (
            plain().body_with(|_| panic!("no body")),
            "/fail/shipped",
            "500 INTERNAL_SERVER_ERROR sent",
        ),
        (catching(), "/fail/shipped", "303 Orders:Shipped caught"),
        (catching(), "/fail/panic", "303 INTERNAL_SERVER_ERROR panicked"),
    ];
    for server in [Server::Axum, Server::Actix] {
        for (rules, path, ending) in &cases {
            let answer = server.get(&hook.clone().merge(rules.clone()), path).await;
            assert!(ending.starts_with(&answer.status.to_string()));
            assert_eq!(heard(), [format!("GET /fail/{{case}} {ending}")], "{server:?}");
        }
        let answer = server.get(&hook.clone().code_template("{prefix}.{name}"), "/derived").await;
        assert!(answer.member("errorCode").ends_with(".Missing"));
        assert_eq!(heard(), [format!("GET /derived 404 {} sent", answer.member("errorCode"))]);
        server.send(&hook, Request::delete("/nowhere"), "").await;
        assert_eq!(heard(), ["DELETE - 404 NOT_FOUND sent"]);
        server.abandon([&hook, &plain()], Request::get("/fail/hang")).await;
        assert_eq!(heard(), ["GET /fail/{case} 499 CANCELLED dropped"]);
        server.get(&hook, "/text").await;
        server.get(&hook, "/untouched").await;
        assert_eq!(heard(), [""; 0]);
    }
    Answer::through(&hook, Conflict::default());
    assert_eq!(heard(), ["GET - 409 CONFLICT sent"]);
}

#[tokio::test]
async fn it_runs_once_from_an_inner_pipeline_and_from_both() {
    let (hook, heard) = counting();
    for server in SERVERS {
        for nest in [[&Pipeline::new(), &hook], [&hook, &hook]] {
            server.send_nested(nest, Request::get("/inner/fail/shipped"), "").await;
            assert_eq!(heard(), ["GET /inner/fail/{case} 409 Orders:Shipped sent"]);
            server.abandon(nest, Request::get("/inner/fail/hang")).await;
            assert_eq!(heard(), ["GET /inner/fail/{case} 499 CANCELLED dropped"], "{server:?}");
        }
    }
}

#[test]
fn a_hook_that_panics_is_logged_and_skipped() {
    let (hook, heard) = counting();
    let pipeline = Pipeline::new().on_failure(|_| panic!("no count")).merge(hook);
    log::take();
    assert_eq!(Answer::through(&pipeline, Conflict::default()).status, 409);
    assert_eq!(heard().len(), 1);
    assert!(log::text().contains("the `on_failure` hook was skipped: panicked: no count"));
}
