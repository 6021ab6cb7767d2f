//! Errors that are not the response: the items of a batch, and whatever ends or fills a stream.

use std::convert::Infallible;

use axum::body::Body;
use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::routing::get;
use axum::{Json, Router};
use bytes::Bytes;
use futures_util::{FutureExt, Stream, StreamExt, stream};
use http_body_util::BodyExt;
use serde_json::{Value, json};
use thisproblem::pipeline::Reply;
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, Format, NotFound, Pipeline, Reporter, Response, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::counter::Counter;
use thisproblem_tests::errors::{OrderError, SECRET, storage};
use thisproblem_tests::servers::collect;
use thisproblem_tests::{house_styles, log};
use tower::ServiceExt;

fn batch(reporter: &Reporter) -> Vec<Reply> {
    vec![
        reporter.report(OrderError::Shipped),
        reporter.report(NotFound::default()),
        reporter.report(storage()),
    ]
}

fn many(reporter: &Reporter) -> String {
    let report = |n| {
        if n < 9000 { reporter.report(OrderError::Shipped) } else { reporter.report(storage()) }
    };
    (0..10_000).map(report).filter(|it| it.status().is_some()).count().to_string()
}

fn then_fail(reporter: &Reporter) -> Result<String, AppError> {
    Err(Conflict::new(reporter.report(storage()).to_string()).into())
}

fn envelopes() -> Vec<Response<u8>> {
    let twice = Response::error(storage());
    serde_json::to_string(&twice).unwrap();
    vec![Response::ok(1), twice, Response::error(OrderError::Shipped)]
}

fn printed_then_sent() -> Response {
    let response = Response::error(storage());
    serde_json::to_string(&response).unwrap();
    response
}

fn chunks<E>(end: fn() -> Result<Bytes, E>) -> impl Stream<Item = Result<Bytes, E>> {
    stream::iter([Ok("first".into())])
        .chain(stream::once(tokio::task::yield_now()).map(move |()| end()))
}

fn broken() -> Result<Bytes, std::io::Error> {
    Err(std::io::Error::other(SECRET))
}

fn refused() -> Result<Bytes, AppError> {
    Err(thisproblem::Unavailable::default().with_message(SECRET).into())
}

fn panicking() -> Result<Bytes, Infallible> {
    panic!("{SECRET}")
}

fn embedding() -> Result<Bytes, serde_json::Error> {
    serde_json::to_vec(&Response::<()>::error(storage())).map(Bytes::from)
}

fn axum_routes() -> Router {
    Router::new()
        .route("/batch/{token}", get(async |it| Json(batch(&it))))
        .route("/many/{token}", get(async |it| many(&it)))
        .route("/then-fail/{token}", get(async |it| then_fail(&it)))
        .route("/envelopes/{token}", get(async || Json(envelopes())))
        .route("/printed/{token}", get(async || printed_then_sent()))
        .route("/broken/{token}", get(async || Body::from_stream(chunks(broken))))
        .route("/refused/{token}", get(async || Body::from_stream(chunks(refused))))
        .route("/panicking/{token}", get(async || Body::from_stream(chunks(panicking))))
        .route("/embedding/{token}", get(async || Body::from_stream(chunks(embedding))))
}

fn request(case: &str) -> Request {
    Request::get(format!("/{case}/t0ken"))
        .header("accept-language", "vi")
        .body(Body::empty())
        .unwrap()
}

/// The body, or `None` if it broke off.
async fn on_axum(nest: &[&Pipeline], case: &str) -> Option<String> {
    let app = nest.iter().fold(axum_routes(), |app, it| app.layer((*it).clone()));
    let body = app.oneshot(request(case)).await.unwrap().into_body();
    let read = std::panic::AssertUnwindSafe(body.collect()).catch_unwind().await;
    String::from_utf8(read.ok()?.ok()?.to_bytes().into()).ok()
}

async fn on_actix(nest: &[&Pipeline], case: &str) -> Option<String> {
    use actix_web::middleware::Condition;
    use actix_web::{App, HttpResponse, test, web};
    let layer = |at: usize| {
        Condition::new(
            nest.len() > at,
            nest.get(at).map_or_else(Pipeline::new, |it| (*it).clone()).middleware(),
        )
    };
    let app = App::new()
        .route("/batch/{token}", web::to(async |it| web::Json(batch(&it))))
        .route("/many/{token}", web::to(async |it| many(&it)))
        .route("/then-fail/{token}", web::to(async |it| then_fail(&it)))
        .route("/envelopes/{token}", web::to(async || web::Json(envelopes())))
        .route("/printed/{token}", web::to(async || printed_then_sent()))
        .route("/broken/{token}", web::to(async || HttpResponse::Ok().streaming(chunks(broken))))
        .route("/refused/{token}", web::to(async || HttpResponse::Ok().streaming(chunks(refused))))
        .route(
            "/panicking/{token}",
            web::to(async || HttpResponse::Ok().streaming(chunks(panicking))),
        )
        .route(
            "/embedding/{token}",
            web::to(async || HttpResponse::Ok().streaming(chunks(embedding))),
        );
    let app = test::init_service(app.wrap(layer(0)).wrap(layer(1))).await;
    let request = test::TestRequest::with_uri(&format!("/{case}/t0ken"))
        .insert_header(("accept-language", "vi"));
    let body = test::call_service(&app, request.to_request()).await.into_body();
    let read = std::panic::AssertUnwindSafe(actix_web::body::to_bytes(body)).catch_unwind().await;
    String::from_utf8(read.ok()?.ok()?.into()).ok()
}

/// The body and the events on each server. The pipelines are given innermost first.
async fn on_both(nest: &[&Pipeline], case: &str) -> [(Option<String>, Vec<log::Event>); 2] {
    log::take();
    let first = (on_axum(nest, case).await, log::take());
    [first, (on_actix(nest, case).await, log::take())]
}

fn json_of(body: Option<String>) -> Value {
    serde_json::from_str(&body.unwrap()).unwrap()
}

#[tokio::test]
async fn an_item_meets_the_rules_of_every_pipeline_around_its_route() {
    let counter = Counter::default();
    let inner = Pipeline::new().map(kind!(Conflict), 423).log_route_as_path(true);
    let outer = (counter.pipeline().default_language("en").map(kind!(NotFound), 410))
        .catch(On::any(), |_, _| Some(Reply::text("For responses alone.")))
        .edit(|body, _| body.rename("errorCode", "code"));
    for (body, events) in on_both(&[&inner, &outer], "batch").await {
        assert!(!body.as_ref().unwrap().contains(SECRET));
        let items = json_of(body);
        assert_eq!([0, 1, 2].map(|at| &items[at]["status"]), [423, 410, 500]);
        assert_eq!(
            [&items[0]["code"], &items[2]["detail"]],
            ["Orders:Shipped", "Đã xảy ra lỗi không mong muốn."]
        );
        assert_eq!(events.len(), 3);
        for (at, event) in events.iter().enumerate() {
            assert_eq!([&items[at]["traceId"], &items[0]["traceId"]], [&event["trace_id"]; 2]);
            assert_eq!([&event["outcome"], &event["path"]], ["item", "/batch/{token}"]);
            assert!(event["location"].starts_with(file!()));
        }
        assert!(events[2]["causes"].contains(SECRET));
    }
    assert_eq!(counter.take(), ["423 item", "410 item", "500 item"].repeat(2));
}

#[tokio::test]
async fn an_item_has_the_apis_own_shape_also_with_no_pipeline() {
    let envelope = Pipeline::new().format(Format::Envelope);
    for (nest, pointer, expected) in [
        (&[&envelope][..], "/0/statusCode", json!(409)),
        (&[&house_styles::list()], "/0/errors/0/detail", json!("This order has already shipped.")),
        (&[&house_styles::text()], "/0", json!("This order has already shipped.")),
        (&[], "/0/instance", json!("/batch/t0ken")),
    ] {
        for (body, events) in on_both(nest, "batch").await {
            assert_eq!((json_of(body).pointer(pointer), events.len()), (Some(&expected), 3));
        }
    }
}

#[tokio::test]
async fn a_failed_response_has_the_id_of_its_items_whoever_made_that() {
    let made = std::sync::atomic::AtomicU32::new(0);
    let counting = Pipeline::new().trace_id(move |_| {
        Some(made.fetch_add(1, std::sync::atomic::Ordering::Relaxed).to_string())
    });
    for outer in [Pipeline::new(), counting] {
        for (body, events) in on_both(&[&Pipeline::new(), &outer], "then-fail").await {
            assert_eq!(Vec::from_iter(events.iter().map(|it| &it["outcome"])), ["item", ""]);
            assert_eq!(
                [&events[0]["trace_id"], &events[1]["trace_id"]],
                [json_of(body)["traceId"].as_str().unwrap(); 2]
            );
        }
    }
}

#[tokio::test]
async fn ten_thousand_items_write_a_bounded_log_that_counts_the_rest() {
    let counter = Counter::default();
    for (body, events) in on_both(&[&counter.pipeline()], "many").await {
        assert_eq!((body.as_deref(), events.len()), (Some("10000"), 102));
        let rest = events[100..].iter().map(|it| [&it["status"], &it["count"]]);
        assert_eq!(Vec::from_iter(rest), [["409", "8950"], ["500", "950"]]);
    }
    assert_eq!(counter.take().len(), 20_000);
}

#[tokio::test]
async fn a_reporter_outlives_its_request_as_a_websocket_does() {
    let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
    let app = Router::new()
        .route("/socket/{token}", get(async move |it: Reporter| sender.send(it).unwrap()));
    app.layer(Pipeline::new().map(On::any(), 423)).oneshot(request("socket")).await.unwrap();
    let reporter = receiver.recv().await.unwrap();
    log::take();
    let message: Value =
        serde_json::from_str(&reporter.report(OrderError::Shipped).to_string()).unwrap();
    assert_eq!((&message["status"], &log::only()["http.route"]), (&423.into(), "/socket/{token}"));

    assert_eq!(json!(reporter.render(storage()))["traceId"], reporter.trace_id());
    assert!(log::take().is_empty());
}

#[tokio::test]
async fn a_reporter_that_cannot_reach_the_rules_is_refused() {
    let spawn =
        || from_fn(async |request, next: Next| tokio::spawn(next.run(request)).await.unwrap());
    let pipeline = Pipeline::new();
    log::take();
    let cut_off = axum_routes().layer(spawn()).layer(pipeline.clone());
    assert_eq!(cut_off.oneshot(request("batch")).await.unwrap().status(), 500);
    assert!(log::only()["error"].contains("put the pipeline inside that middleware too"));

    let mended = axum_routes().layer(pipeline.clone()).layer(spawn()).layer(pipeline);
    let answer: Answer = collect(mended.oneshot(request("batch")).await.unwrap()).await;
    assert_eq!((&answer.json()[0]["status"], log::take().len()), (&409.into(), 3));
}

#[tokio::test]
async fn a_5xx_envelope_inside_another_body_is_logged_once() {
    let counter = Counter::default();
    let pipeline = counter.pipeline();
    for nest in [&[&pipeline][..], &[&pipeline, &pipeline], &[]] {
        for (case, outcome) in [("envelopes", "item"), ("embedding", "item"), ("printed", "sent")] {
            // With no request to wait for, nothing tells that it will be the response too.
            if nest.is_empty() && case == "printed" {
                continue;
            }
            for (body, events) in on_both(nest, case).await {
                assert!(!body.unwrap().contains(SECRET));
                let [event] = &events[..] else { panic!("{case}: {events:#?}") };
                assert!(event["causes"].contains(SECRET));
                assert!(nest.is_empty() || event["http.route"] == format!("/{case}/{{token}}"));
            }
            assert_eq!(counter.take(), vec![format!("500 {outcome}"); 2 * nest.len().min(1)]);
        }
    }
}

#[tokio::test]
async fn what_ends_a_streamed_body_is_logged_once_and_still_ends_it() {
    let counter = Counter::default();
    let (inner, outer) = (Pipeline::new().log_route_as_path(true), counter.pipeline());
    for nest in [&[&outer.clone().merge(inner.clone())][..], &[&inner, &outer]] {
        for (case, counted) in [
            ("broken", "500 interrupted"),
            ("refused", "503 interrupted"),
            ("panicking", "500 panicked"),
        ] {
            for (body, events) in on_both(nest, case).await {
                let [event] = &events[..] else { panic!("{case}: {events:#?}") };
                assert!(body.is_none() && event["error"].contains(SECRET), "{event:?}");
                assert_eq!(
                    [&event["outcome"], &event["path"]],
                    ["interrupted", &format!("/{case}/{{token}}")]
                );
            }
            assert_eq!(counter.take(), [counted; 2]);
        }
    }
}

/// It must compile: the layer of 0.1.0 asks nothing of a body's error.
async fn first_frame<B: http_body::Body<Data = Bytes>>(body: B) -> bool {
    let mut body = Some(body);
    let inner = tower::service_fn(|_| {
        std::future::ready(Ok::<_, Infallible>(http::Response::new(body.take().unwrap())))
    });
    let service = tower::Layer::layer(&Pipeline::new().layer(), inner);
    std::pin::pin!(service.oneshot(Request::new(())).await.unwrap().into_body())
        .frame()
        .await
        .unwrap()
        .is_ok()
}

#[tokio::test]
async fn the_older_form_of_the_layer_logs_the_type_of_a_bodys_error_and_the_remedy() {
    log::take();
    assert!(!first_frame(Body::from_stream(stream::iter([broken()]))).await);
    let event = log::only();
    assert!(
        event["error"].contains("axum_core::error::Error")
            && event["context"].contains("`.layer(pipeline)`")
    );
}

#[test]
fn a_catcher_that_puts_its_error_in_an_envelope_adds_no_event() {
    let pipeline = Pipeline::new()
        .catch(On::any(), |error, _| Some(Reply::json(Response::<()>::error(error.clone()))));
    log::take();
    assert_eq!(Answer::through(&pipeline, storage()).json()["statusCode"], 500);
    assert_eq!(&log::only()["path"], "/here");
}
