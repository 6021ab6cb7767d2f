//! Middleware that looks at actix's errors, and services that cannot get ready.

use std::future::{Ready, ready};
use std::task::{Context, Poll};

use actix_web::body::{BoxBody, to_bytes};
use actix_web::dev::{ServiceRequest, ServiceResponse, Transform};
use actix_web::error::InternalError;
use actix_web::middleware::{Condition, Next, from_fn};
use actix_web::{App, HttpResponse, test, web};
use thisproblem::{AppError, Pipeline};
use thisproblem_tests::errors::{OrderError, storage};
use thisproblem_tests::log;
use tower::{Layer, ServiceExt};

async fn look(
    request: ServiceRequest,
    next: Next<impl actix_web::body::MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse> {
    let outcome = next.call(request).await;
    let error = outcome.as_ref().map_or_else(Some, |response| response.response().error());
    let statuses = [(); 3].map(|()| error.unwrap().error_response().status());
    assert_eq!(statuses, [error.unwrap().as_response_error().status_code(); 3]);
    tokio::task::yield_now().await;
    outcome.map(ServiceResponse::map_into_boxed_body)
}

async fn refuse(
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    match request.path() {
        "/refused" => Err(storage().into()),
        "/conflict" => Err(OrderError::Shipped.into()),
        "/panic" => panic!("in a middleware"),
        "/foreign" => Err(InternalError::from_response("x", HttpResponse::Gone().json([1])).into()),
        _ => next.call(request).await,
    }
}

/// Each flag puts one layer on, innermost first: a look, a pipeline, a look, a pipeline, a look.
async fn send(layers: [bool; 5], path: &str) -> (u16, String) {
    let app = App::new()
        .default_service(web::to(async || Err::<&str, _>(AppError::from(storage()))))
        .wrap(from_fn(refuse))
        .wrap(Condition::new(layers[0], from_fn(look)))
        .wrap(Condition::new(layers[1], Pipeline::new().middleware()))
        .wrap(Condition::new(layers[2], from_fn(look)))
        .wrap(Condition::new(layers[3], Pipeline::new().middleware()))
        .wrap(Condition::new(layers[4], from_fn(look)));
    let request = test::TestRequest::with_uri(path).insert_header(("x-request-id", "r1"));
    let response =
        match test::try_call_service(&test::init_service(app).await, request.to_request()).await {
            Ok(response) => response.into_parts().1.map_into_boxed_body(),
            Err(error) => error.error_response(),
        };
    let status = response.status().as_u16();
    (status, String::from_utf8(to_bytes(response.into_body()).await.unwrap().into()).unwrap())
}

#[tokio::test]
async fn looking_at_an_actix_error_changes_neither_the_answer_nor_the_log() {
    for path in ["/handler", "/refused", "/conflict", "/panic", "/foreign"] {
        let expected = send([false, true, false, false, false], path).await;
        assert!(expected.1.contains("r1") || expected == (410, "[1]".to_owned()));
        // Actix's own `InternalError` gives its response only once, so it is not looked at bare.
        let inside = path != "/foreign";
        for layers in [[inside, true, false, false, true], [inside, true, true, true, true]] {
            log::take();
            assert_eq!(send(layers, path).await, expected, "{path}");
            let ids: Vec<_> =
                log::take().iter().map(|event| event["trace_id"].to_owned()).collect();
            assert_eq!(ids, ["r1"][..usize::from(path != "/foreign")], "{path} {layers:?}");
        }
    }
}

#[tokio::test]
async fn a_look_that_reads_the_body_leaves_it_for_the_client() {
    for text in ["{}".to_owned(), "a".repeat(5000)] {
        let unlabelled = HttpResponse::Gone().body(text.clone());
        let error = std::cell::Cell::new(Some(InternalError::from_response("x", unlabelled)));
        let inner = actix_web::dev::fn_service({
            let error = std::rc::Rc::new(error);
            move |_| ready(Err::<ServiceResponse, _>(error.take().unwrap().into()))
        });
        let service = Pipeline::new().middleware().new_transform(inner).await.unwrap();
        let request = test::TestRequest::get().to_srv_request();
        let error = actix_web::dev::Service::call(&service, request).await.unwrap_err();
        for _ in 0..2 {
            assert_eq!(to_bytes(error.error_response().into_body()).await.unwrap(), text);
        }
    }
}

#[tokio::test]
async fn with_no_pipeline_a_look_at_a_responses_error_logs_nothing_more() {
    log::take();
    assert_eq!(send([true, false, true, false, false], "/handler").await.0, 500);
    assert_eq!(&log::only()["error"], "storage failed");
}

/// Fails to get ready, and must not be used after that.
#[derive(Clone, Default)]
struct Failing(std::cell::Cell<bool>);

impl Failing {
    fn fail<E: From<AppError>>(&self) -> Poll<Result<(), E>> {
        assert!(!self.0.replace(true), "it was polled again");
        Poll::Ready(Err(AppError::from(thisproblem::Unavailable::default()).into()))
    }
}

impl tower::Service<http::Request<()>> for Failing {
    type Response = http::Response<axum::body::Body>;
    type Error = AppError;
    type Future = Ready<Result<Self::Response, AppError>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), AppError>> {
        self.fail()
    }

    fn call(&mut self, _: http::Request<()>) -> Self::Future {
        unreachable!()
    }
}

impl actix_web::dev::Service<ServiceRequest> for Failing {
    type Response = ServiceResponse;
    type Error = actix_web::Error;
    type Future = Ready<actix_web::Result<ServiceResponse>>;

    fn poll_ready(&self, _: &mut Context<'_>) -> Poll<actix_web::Result<()>> {
        self.fail()
    }

    fn call(&self, _: ServiceRequest) -> Self::Future {
        ready(Err(actix_web::error::ErrorImATeapot("it was called")))
    }
}

#[tokio::test]
async fn a_service_that_failed_to_get_ready_is_left_alone() {
    let mut on_tower = Pipeline::new().layer().layer(Failing::default());
    let on_actix = Pipeline::new().middleware().new_transform(Failing::default()).await.unwrap();
    for _ in 0..3 {
        log::take();
        assert_eq!((&mut on_tower).oneshot(http::Request::new(())).await.unwrap().status(), 503);
        assert_eq!(&log::only()["status"], "503");

        use actix_web::dev::Service;
        std::future::poll_fn(|cx| on_actix.poll_ready(cx)).await.unwrap();
        let error = on_actix.call(test::TestRequest::get().to_srv_request()).await.unwrap_err();
        assert_eq!(error.error_response().status(), 503);
        assert_eq!(&log::only()["status"], "503");
    }
    assert_eq!(on_tower.clone().oneshot(http::Request::new(())).await.unwrap().status(), 503);
}
