//! A middleware between two pipelines, or before the only one, that reads, replaces or drops a failure.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::body::{Body, to_bytes};
use axum::extract::{Path, Request};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use http::StatusCode;
use serde_json::json;
use thisproblem::pipeline::Reply;
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, Forbidden, NotFound, Pipeline, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::counter::Counter;
use thisproblem_tests::errors::{OrderError, SECRET, report_of, storage};
use thisproblem_tests::grpc::failing;
use thisproblem_tests::log;
use thisproblem_tests::servers::collect;
use tower::ServiceExt;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Between {
    /// Puts the body in JSON, under the same head.
    Wraps,
    /// The same in a new response, which has only the status.
    Rebuilds,
    /// As plain text.
    Copies,
    /// Shows all that it got, under a 200.
    Succeeds,
    Fails,
    Panics,
}

const ALL: [Between; 6] = [
    Between::Wraps,
    Between::Rebuilds,
    Between::Copies,
    Between::Succeeds,
    Between::Fails,
    Between::Panics,
];

async fn change(response: Response, between: Between) -> Response {
    let (mut head, body) = response.into_parts();
    let text = String::from_utf8_lossy(&to_bytes(body, 1 << 20).await.unwrap()).into_owned();
    let wrapped = json!({"wrapped": text, "headers": format!("{:?}", head.headers)});
    match between {
        Between::Wraps => {
            head.headers.insert("content-type", "application/json".parse().unwrap());
            head.headers.remove("content-length");
            Response::from_parts(head, wrapped.to_string().into())
        }
        Between::Rebuilds => (head.status, axum::Json(wrapped)).into_response(),
        Between::Copies => (head.status, text).into_response(),
        Between::Succeeds => axum::Json(wrapped).into_response(),
        Between::Fails => Conflict::new(text).into_response(),
        Between::Panics => panic!("in between"),
    }
}

async fn handle(Path((case, _)): Path<(String, String)>) -> Response {
    match &*case {
        "text" => (StatusCode::INTERNAL_SERVER_ERROR, SECRET).into_response(),
        "bytes" => (StatusCode::BAD_GATEWAY, SECRET.as_bytes()).into_response(),
        "report" => (StatusCode::BAD_REQUEST, report_of(SECRET).to_string()).into_response(),
        "storage" => storage().into_response(),
        "own-body" => {
            let error = axum::Extension(AppError::from(storage()));
            (StatusCode::INTERNAL_SERVER_ERROR, error, SECRET).into_response()
        }
        "mapped" => {
            AppError::from(Forbidden::new(SECRET)).with_header("x-why", SECRET).into_response()
        }
        "mapped-text" => (StatusCode::FORBIDDEN, SECRET).into_response(),
        "panic" => panic!("{SECRET}"),
        "hang" => std::future::pending().await,
        _ => OrderError::Missing { id: 7 }.into_response(),
    }
}

async fn send(inner: Option<&Pipeline>, between: Between, outer: &Pipeline, case: &str) -> Answer {
    let mut app = axum::Router::new().route("/{case}/{token}", get(handle));
    if let Some(inner) = inner {
        app = app.layer(inner.layer());
    }
    let app = app.layer(from_fn(move |request, next: Next| async move {
        change(next.run(request).await, between).await
    }));
    log::take();
    let request = Request::get(format!("/{case}/t0ken")).body(Body::empty()).unwrap();
    collect(app.layer(outer.layer()).oneshot(request).await.unwrap()).await
}

fn careful() -> Pipeline {
    let hiding =
        Pipeline::new().map_with(kind!(Forbidden), |_, _| Some(NotFound::default().into()));
    hiding.log_route_as_path(true).log_field("by", |_| Some("inner".into()))
}

#[tokio::test]
async fn nothing_private_shows_and_the_failure_is_logged_with_the_inner_pipelines_settings() {
    let counter = Counter::default();
    for between in ALL {
        for case in [
            "text",
            "bytes",
            "report",
            "storage",
            "own-body",
            "mapped",
            "mapped-text",
            "panic",
            "missing",
        ] {
            let answer = send(Some(&careful()), between, &counter.pipeline(), case).await;
            assert!(!answer.mentions(SECRET), "{between:?} {case}: {answer:?}");

            let events = log::take();
            let has_own_failure = matches!(between, Between::Fails | Between::Panics);
            assert_eq!(
                events.len(),
                1 + usize::from(has_own_failure),
                "{between:?} {case}: {events:#?}"
            );
            assert_eq!(counter.take().len(), events.len());
            for event in &events {
                assert_eq!(
                    [&event["path"], &event["by"]],
                    ["/{case}/{token}", "inner"],
                    "{between:?} {case}"
                );
                assert_eq!(event["trace_id"], events[0]["trace_id"]);
            }
            let is_logged = format!("{:?}", events[0]).contains(SECRET);
            assert_eq!(is_logged, !["report", "missing"].contains(&case), "{between:?} {case}");
            let was_replaced = has_own_failure || between == Between::Succeeds;
            assert_eq!(&events[0]["outcome"] == "replaced", was_replaced, "{between:?} {case}");
        }
    }
}

#[tokio::test]
async fn a_middleware_still_gives_a_plain_failure_its_shape() {
    let answer = send(Some(&Pipeline::new()), Between::Wraps, &Pipeline::new(), "text").await;
    assert_eq!((answer.status, &*answer.member("wrapped")), (500, "An unexpected error occurred."));
}

#[tokio::test]
async fn a_mapper_in_both_pipelines_runs_once() {
    let declining = Pipeline::new().map_with(On::any(), |_, _| {
        tracing::info!(target: "thisproblem", "mapper");
        None
    });
    send(Some(&declining), Between::Wraps, &declining, "missing").await;
    assert_eq!(log::take().iter().filter(|it| &it["message"] == "mapper").count(), 1);
}

#[tokio::test]
async fn a_response_that_is_rebuilt_before_the_only_pipeline_is_logged_and_counted_once() {
    let counter = Counter::default();
    for between in [Between::Rebuilds, Between::Copies] {
        for (case, status, error) in
            [("storage", 500, "storage failed"), ("missing", 404, "Order 7")]
        {
            assert_eq!(send(None, between, &counter.pipeline(), case).await.status, status);
            let event = log::only();
            assert!(
                event["error"].contains(error) && event["path"].ends_with("/t0ken"),
                "{event:?}"
            );
            assert_eq!(counter.take(), [format!("{status} sent")]);
        }
    }
    // A fallback has handled the 404, but nobody would hear of the 500.
    send(None, Between::Succeeds, &counter.pipeline(), "missing").await;
    assert!(log::take().is_empty());
    send(None, Between::Succeeds, &counter.pipeline(), "storage").await;
    assert_eq!(
        (&log::only()["outcome"], counter.take()),
        ("replaced", vec!["500 replaced".into()])
    );
}

#[tokio::test]
async fn a_timeout_between_them_is_logged_with_the_inner_pipelines_settings() {
    let timeout = tower_http::timeout::TimeoutLayer::with_status_code(
        StatusCode::GATEWAY_TIMEOUT,
        Duration::from_millis(1),
    );
    let inner = careful().format(thisproblem::Format::Envelope);
    let app = axum::Router::new().route("/{case}/{token}", get(handle)).layer(inner.layer());
    let app = app.layer(timeout).layer(Pipeline::new().layer());
    log::take();
    let request = Request::get("/hang/t0ken").body(Body::empty()).unwrap();
    assert_eq!(collect(app.oneshot(request).await.unwrap()).await.json()["status"], 504);
    assert_eq!(&log::only()["path"], "/{case}/{token}");
}

#[tokio::test]
async fn the_same_holds_for_a_grpc_status_in_the_head_or_the_trailers() {
    use http_body_util::BodyExt;
    let show = from_fn(async |request, next: Next| {
        let (head, body) = next.run(request).await.into_parts();
        format!("{:?} {:?}", head.headers, body.collect().await.unwrap().trailers())
    });
    let service = failing(|| tonic::Status::internal(SECRET));
    let app = tonic::service::Routes::new(service).into_axum_router().layer(careful().layer());
    let app = app.layer(show).layer(Pipeline::new().layer());
    for path in ["/shop.Orders/Get", "/shop.Orders/Watch"] {
        log::take();
        let call = Request::post(path).header("content-type", "application/grpc");
        let answer =
            collect(app.clone().oneshot(call.body(Body::from(vec![0; 5])).unwrap()).await.unwrap())
                .await;
        assert!(
            answer.text.contains(r#""grpc-status": "13""#) && !answer.mentions(SECRET),
            "{answer:?}"
        );
        let event = log::only();
        assert_eq!([&event["error"], &event["by"]], [SECRET, "inner"]);
    }
}

#[tokio::test]
async fn the_same_holds_on_actix() {
    use actix_web::dev::{ServiceRequest, ServiceResponse};
    use actix_web::{App, HttpResponse, middleware, test, web};
    async fn wrap(
        request: ServiceRequest,
        next: middleware::Next<impl actix_web::body::MessageBody + 'static>,
    ) -> actix_web::Result<ServiceResponse> {
        let (request, response) = next.call(request).await?.map_into_boxed_body().into_parts();
        let mut rebuilt = HttpResponse::build(response.status());
        let text = actix_web::body::to_bytes(response.into_body()).await?;
        Ok(ServiceResponse::new(request, rebuilt.json([String::from_utf8_lossy(&text)])))
    }
    let missing_file = || std::io::Error::new(std::io::ErrorKind::NotFound, SECRET);
    let app = App::new()
        .route("/text/{token}", web::to(async || HttpResponse::InternalServerError().body(SECRET)))
        .route("/file/{token}", web::to(move || std::future::ready(Err::<&str, _>(missing_file()))))
        .route("/storage/{token}", web::to(async || storage()))
        .route("/mapped/{token}", web::to(async || Forbidden::new(SECRET)))
        .wrap(careful().middleware())
        .wrap(middleware::from_fn(wrap))
        .wrap(Pipeline::new().middleware());
    let app = test::init_service(app).await;
    for case in ["text", "file", "storage", "mapped"] {
        log::take();
        let request = test::TestRequest::with_uri(&format!("/{case}/t0ken")).to_request();
        let body = test::call_and_read_body(&app, request).await;
        assert!(body.starts_with(b"[") && !format!("{body:?}").contains(SECRET), "{body:?}");
        let event = log::only();
        assert!(
            format!("{event:?}").contains(SECRET) && event["path"] == format!("/{case}/{{token}}"),
            "{event:?}"
        );
    }
}

#[tokio::test]
async fn a_middleware_can_give_a_hidden_failure_another_status_and_text() {
    let reword = axum::middleware::map_response(async |response: Response| {
        let (mut head, _) = response.into_parts();
        head.status = StatusCode::TOO_MANY_REQUESTS;
        Response::from_parts(head, Body::from("Try later."))
    });
    let app = axum::Router::new().route("/{case}/{token}", get(handle)).layer(careful());
    let request = Request::get("/text/t0ken").body(Body::empty()).unwrap();
    log::take();
    let answer =
        collect(app.layer(reword).layer(Pipeline::new()).oneshot(request).await.unwrap()).await;
    assert_eq!(
        [answer.member("errorCode"), answer.member("detail")],
        ["TOO_MANY_REQUESTS", "Try later."]
    );
    assert_eq!(&log::only()["error"], SECRET);
}

#[tokio::test]
async fn a_response_that_a_cache_replays_has_nothing_of_the_first_request() {
    let pipeline = Pipeline::new().keep_request_header("x-user").body_with(|it| {
        Reply::text(format!("{} {}", it.request_header("x-user").unwrap(), it.trace_id()))
    });
    let cache = Arc::new(OnceLock::new());
    let replay = from_fn(move |request: Request, next: Next| {
        let cache = cache.clone();
        async move {
            if cache.get().is_none() {
                _ = cache.set(next.run(request).await.into_parts().0);
            }
            Response::from_parts(cache.get().unwrap().clone(), Body::empty())
        }
    });
    let app = axum::Router::new().fallback(async || NotFound::default()).layer(pipeline.clone());
    let app = app.layer(replay).layer(pipeline);
    for user in ["mai", "lan"] {
        let request = Request::get("/").header("x-user", user).header("x-request-id", user);
        let response = app.clone().oneshot(request.body(Body::empty()).unwrap()).await.unwrap();
        assert_eq!(collect(response).await.text, format!("{user} {user}"));
    }
}
