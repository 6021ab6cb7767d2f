//! The two adapters in `examples/`, which have only the public API, give what ours do.

#[allow(dead_code, unreachable_pub)]
#[path = "../../../examples/json_rpc.rs"]
mod json_rpc;
#[allow(dead_code, unreachable_pub)]
#[path = "../../../examples/poem.rs"]
mod on_poem;

use std::time::Duration;

use http::Request;
use poem::{Endpoint, EndpointExt, Route};
use serde_json::{Value, json};
use thisproblem::adapter::{Notes, Writer};
use thisproblem::rules::On;
use thisproblem::{AppError, Failure, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::counter::Counter;
use thisproblem_tests::errors::{OrderError, SECRET, storage, two_field_errors};
use thisproblem_tests::log;
use thisproblem_tests::servers::{PLANTED, collect};
use tokio::time::timeout;
use tower::ServiceExt;

use self::on_poem::{Fail, Problems};

async fn work(case: String, _: Value) -> Result<Value, AppError> {
    tokio::task::yield_now().await;
    match &*case {
        "planted" => Err(PLANTED.take().unwrap()),
        "shipped" => Err(OrderError::Shipped.into()),
        "invalid" => Err(two_field_errors().into()),
        "storage" => Err(storage().into()),
        "panic" => panic!("{SECRET}"),
        "hang" => std::future::pending().await,
        _ => Ok(1.into()),
    }
}

#[poem::handler]
async fn handle(poem::web::Path(case): poem::web::Path<String>) -> poem::Result<String> {
    if case == "plain" {
        return Err(poem::error::InternalServerError(std::io::Error::other(SECRET)));
    }
    Ok(work(case, Value::Null).await.map_err(Fail::from)?.to_string())
}

/// The second pipeline is on the route under `/inner`.
pub(crate) async fn on_poem([outer, inner]: [&Pipeline; 2], path: &str) -> Answer {
    let app =
        Route::new().at("/:case", handle).at("/inner/:case", handle.with(Problems(inner.clone())));
    let request = poem::Request::builder().uri_str(path).finish();
    let response = app.with(Problems(outer.clone())).get_response(request).await;
    collect(http::Response::from(response)).await
}

/// The first pipeline is a layer of axum, and the second the adapter's own.
pub(crate) async fn on_json_rpc([outer, inner]: [&Pipeline; 2], body: Value) -> Answer {
    let inner = inner.clone();
    let handler = async move |head, body: String| {
        axum::Json(json_rpc::serve(&inner, Request::from_parts(head, body), work).await)
    };
    let app = axum::Router::new().route("/rpc/{token}", axum::routing::post(handler));
    let request = Request::post("/rpc/t0ken").body(body.to_string()).unwrap();
    collect(app.layer(outer.layer()).oneshot(request).await.unwrap()).await
}

pub(crate) fn rpc(method: &str) -> Value {
    json!({"jsonrpc": "2.0", "id": method, "method": method})
}

#[tokio::test]
async fn on_poem_each_failure_is_safe_and_is_logged_and_counted_once() {
    let counter = Counter::default();
    let pipeline = counter.pipeline();
    for prefix in ["", "/inner"] {
        for (case, status, outcome) in [
            ("shipped", 409, "sent"),
            ("storage", 500, "sent"),
            ("plain", 500, "sent"),
            ("panic", 500, "panicked"),
        ] {
            log::take();
            let answer = on_poem([&pipeline; 2], &format!("{prefix}/{case}")).await;
            assert_eq!(
                (&answer.json()["status"], answer.mentions(SECRET)),
                (&status.into(), false)
            );
            let event = log::only();
            assert_eq!(event["trace_id"], answer.member("traceId"));
            assert_eq!(format!("{event:?}").contains(SECRET), status == 500);
            assert!(case == "panic" || event["http.route"] == format!("{prefix}/:case"));
            assert_eq!(counter.take(), [format!("{status} {outcome}")]);
        }
        assert_eq!(on_poem([&pipeline; 2], &format!("{prefix}/fine")).await.text, "1");
        assert!(log::take().is_empty() && counter.take().is_empty());
    }
    assert_eq!(on_poem([&pipeline; 2], "/no/such/route").await.member("errorCode"), "NOT_FOUND");
}

#[tokio::test]
async fn on_poem_pipelines_nest_and_a_dropped_request_is_a_499() {
    let counter = Counter::default();
    let outer = counter.pipeline().map(On::any(), 400).error_code_header(true);
    let inner = Pipeline::new().map(On::any(), 423).log_route_as_path(true);
    let answer = on_poem([&outer, &inner], "/inner/shipped").await;
    assert_eq!((answer.status, &*answer.header("x-error-code")), (423, "Orders:Shipped"));

    log::take();
    let dropped = timeout(Duration::from_millis(5), on_poem([&outer, &inner], "/inner/hang"));
    assert!(dropped.await.is_err());
    assert_eq!(&log::only()["path"], "/inner/:case");
    assert_eq!(counter.take(), ["423 sent", "499 dropped"]);
}

#[tokio::test]
async fn in_json_rpc_each_failure_of_a_batch_is_safe_and_is_logged_and_counted_once() {
    let counter = Counter::default();
    let mut batch = ["fine", "shipped", "invalid", "storage", "panic"].map(rpc).to_vec();
    batch.extend([json!(7), json!({"jsonrpc": "2.0", "method": "storage"})]);
    log::take();
    let answer = on_json_rpc([&counter.pipeline(), &Pipeline::new()], batch.into()).await;
    let answers = answer.json().as_array().unwrap().clone();
    let codes: Value = answers.iter().map(|it| it["error"]["code"].clone()).collect();
    assert_eq!(codes, json!([null, 409, -32602, -32603, -32603, -32600]));
    assert!(!answer.mentions(SECRET));

    let events = log::take();
    let id = &answers[1]["error"]["data"]["traceId"];
    assert_eq!(events.iter().filter(|it| it["trace_id"] == *id).count(), 6);
    assert_eq!(events.iter().filter(|it| &it["rpc.method"] == "storage").count(), 2);
    let mut heard = counter.take();
    heard.sort();
    assert_eq!(heard, ["400 sent", "400 sent", "409 sent", "500 panicked", "500 sent", "500 sent"]);
}

#[tokio::test]
async fn in_json_rpc_pipelines_nest_and_a_dropped_request_is_a_499() {
    let counter = Counter::default();
    let outer = counter.pipeline().map(On::code("Orders:Shipped"), 423).map(On::any(), 400);
    let inner = Pipeline::new().map(On::foreign::<std::io::Error>(), 503).log_route_as_path(true);
    let answer =
        on_json_rpc([&outer, &inner], json!([rpc("shipped"), rpc("storage")])).await.json();
    assert_eq!([&answer[0]["error"]["code"], &answer[1]["error"]["code"]], [423, 503]);

    log::take();
    assert!(
        timeout(Duration::from_millis(5), on_json_rpc([&outer, &inner], rpc("hang")))
            .await
            .is_err()
    );
    assert_eq!(&log::only()["path"], "/rpc/{token}");
    let alone = json_rpc::serve(&outer, Request::new(rpc("hang").to_string()), work);
    assert!(timeout(Duration::from_millis(5), alone).await.is_err());
    assert_eq!(counter.take(), ["423 sent", "503 sent", "499 dropped", "499 dropped"]);
}

/// Panics unless the failure has this status.
struct Picky(u16);

impl Writer for Picky {
    type Output = String;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> String {
        assert_eq!(failure.status(), self.0, "on purpose");
        notes.log_field("status", "taken");
        failure.message().to_owned()
    }
}

#[test]
fn a_writer_that_fails_loses_nothing() {
    let reporter = Pipeline::new().reporter(&Request::new(()).into_parts().0);
    log::take();
    assert_eq!(reporter.fail(OrderError::Shipped, Picky(500)), "An unexpected error occurred.");
    let event = log::only();
    assert_eq!([&event["error"], &event["status"]], ["This order has already shipped.", "500"]);
    assert!(
        event["context"].contains("on purpose")
            && event["faults"].contains("`status` was left out")
    );

    let twice = std::panic::AssertUnwindSafe(|| reporter.fail(OrderError::Shipped, Picky(200)));
    assert!(std::panic::catch_unwind(twice).is_err());
    assert_eq!(&log::only()["error"], "This order has already shipped.");
}

#[test]
fn a_writer_for_a_job_is_counted_as_a_jobs() {
    let counter = Counter::default();
    counter.pipeline().job("export").fail(storage(), Picky(500));
    assert_eq!(counter.take(), ["500 job"]);
}
