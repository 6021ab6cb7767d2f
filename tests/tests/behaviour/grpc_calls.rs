//! A real tonic server and client, under the pipeline's layer.

use std::sync::{Arc, Mutex};

use axum::routing::{any, get};
use thisproblem::i18n::Table;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, Forbidden, GrpcCode, Pipeline, Unauthorized, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET, storage, throttled, two_field_errors};
use thisproblem_tests::grpc::{CALLS, Call, Caller, failing, text_of};
use thisproblem_tests::servers::{client, collect, serve};
use thisproblem_tests::{house_styles, log};
use tonic::service::Routes;
use tonic::{Code, Status};
use tonic_types::StatusExt;
use tower::{BoxError, ServiceBuilder, ServiceExt};

const GENERIC: &str = "An unexpected error occurred.";

fn missing() -> OrderError {
    OrderError::Missing { id: 7 }
}

#[tokio::test]
async fn a_failure_has_its_trace_id_and_one_event_and_a_success_has_none() {
    let mut caller = Caller::of(failing(missing), Some(&house_styles::flat())).await;
    for call in CALLS {
        log::take();
        let status = caller.fail(call, &[("x-request-id", "r-7")]).await;
        assert_eq!((status.code(), status.message()), (Code::NotFound, "Order 7 does not exist."));
        assert_eq!(status.get_details_error_info().unwrap().domain, "shop.Orders");
        assert_eq!(status.get_details_request_info().unwrap().request_id, "r-7");
        assert_eq!(status.get_error_details_vec().len(), 2);
        let event = log::only();
        assert_eq!(
            [&event["status"], &event["grpc.code"], &event["trace_id"]],
            ["404", "NOT_FOUND", "r-7"]
        );
        assert!(event["path"].starts_with("/shop.Orders/"));
    }
    assert_eq!(caller.0.place("tea".to_owned()).await.unwrap().into_inner(), "tea");
    assert!(log::take().is_empty());
}

#[tokio::test]
async fn what_is_undeclared_is_private_and_logged_once_with_or_without_the_layer() {
    for pipeline in [None, Some(&Pipeline::new())] {
        let mut caller = Caller::of(failing(storage), pipeline).await;
        for call in CALLS {
            log::take();
            let status = caller.fail(call, &[]).await;
            assert_eq!((status.code(), status.message()), (Code::Internal, GENERIC));
            assert!(
                !text_of(&status).contains(SECRET) && status.get_details_debug_info().is_none()
            );
            let event = log::only();
            assert!(event["causes"].contains(SECRET));
            assert_eq!(
                event["trace_id"],
                status.get_details_request_info().map(|it| it.request_id).unwrap_or_default()
            );
        }
    }
}

#[tokio::test]
async fn a_panic_is_generic_and_the_server_goes_on() {
    let outcomes = Arc::new(Mutex::new(Vec::new()));
    let seen = outcomes.clone();
    let pipeline = Pipeline::new().on_failure(move |report| {
        seen.lock().unwrap().push(format!("{} {}", report.status().as_u16(), report.outcome()));
    });
    let mut caller =
        Caller::of(failing(|| -> Status { panic!("{SECRET}") }), Some(&pipeline)).await;
    for call in CALLS {
        log::take();
        let status = caller.fail(call, &[]).await;
        assert_eq!((status.code(), status.message()), (Code::Internal, GENERIC));
        assert!(log::only()["error"].contains(SECRET));
    }
    assert_eq!(*outcomes.lock().unwrap(), ["500 panicked"; 2]);
}

#[tokio::test]
async fn mappers_choose_the_code_or_a_status_that_does() {
    let denied = || AppError::from(Forbidden::default()).with_grpc_code(GrpcCode::PermissionDenied);
    let pipeline = Pipeline::new()
        .map(kind!(Conflict), GrpcCode::Aborted)
        .map(kind!(Forbidden), Mapping::from(404).with_code("HIDDEN").with_message("Nothing here."))
        .map_with(On::code("ORDER_THROTTLED"), |_, _| Some(missing().into()));
    let cases: [(fn() -> AppError, _, _); 3] = [
        (|| OrderError::Shipped.into(), Code::Aborted, "ORDERS_SHIPPED"),
        (denied, Code::NotFound, "HIDDEN"),
        (|| throttled().into(), Code::NotFound, "ORDER_MISSING"),
    ];
    for (error, code, reason) in cases {
        let mut caller = Caller::of(failing(error), Some(&pipeline)).await;
        for call in CALLS {
            let status = caller.fail(call, &[]).await;
            assert_eq!(
                (status.code(), &*status.get_details_error_info().unwrap().reason),
                (code, reason)
            );
            assert!(
                status.get_details_retry_info().is_none()
                    && !status.metadata().contains_key("retry-after")
            );
        }
    }
}

#[tokio::test]
async fn a_translation_goes_beside_the_message() {
    let german = [("OrderMissing", "Bestellung {id} fehlt."), ("FieldMin", "Mindestens {min}.")];
    let pipeline = Pipeline::new().translator(Table::new().with("de", german));
    let mut of_missing = Caller::of(failing(missing), Some(&pipeline)).await;
    let mut of_fields = Caller::of(failing(two_field_errors), Some(&pipeline)).await;
    for call in CALLS {
        let status = of_missing.fail(call, &[("accept-language", "de-AT")]).await;
        let translated = status.get_details_localized_message().unwrap();
        assert_eq!(
            [status.message(), &translated.locale, &translated.message],
            ["Order 7 does not exist.", "de", "Bestellung 7 fehlt."]
        );
        assert!(of_missing.fail(call, &[]).await.get_details_localized_message().is_none());

        let status = of_fields.fail(call, &[("accept-language", "de")]).await;
        let [low, taken] = &status.get_details_bad_request().unwrap().field_violations[..] else {
            panic!()
        };
        assert_eq!(low.description, "Must be at least 1.");
        assert_eq!(low.localized_message.as_ref().unwrap().message, "Mindestens 1.");
        assert!(taken.localized_message.is_none());
    }
}

#[tokio::test]
async fn a_status_made_by_hand_passes_unless_it_is_a_plain_internal_error() {
    let passing: [fn() -> Status; 3] = [
        || Status::not_found("By hand."),
        || Status::unavailable("By hand."),
        || Status::with_details(Code::Internal, "By hand.", "own".into()),
    ];
    let plain: [fn() -> Status; 3] = [
        || Status::internal(SECRET),
        || Status::data_loss(SECRET),
        || std::io::Error::other(SECRET).into(),
    ];
    let (on, off) = (Pipeline::new(), Pipeline::new().rewrite_plain_errors(false));
    let passing = passing.map(|it| (it, &on)).into_iter().chain(plain.map(|it| (it, &off)));
    for call in CALLS {
        log::take();
        for (make, pipeline) in passing.clone() {
            let (status, made) =
                (Caller::of(failing(make), Some(pipeline)).await.fail(call, &[]).await, make());
            assert_eq!(
                (status.code(), status.message(), status.details()),
                (made.code(), made.message(), made.details())
            );
            assert!(log::take().is_empty());
        }
        for make in plain {
            let status = Caller::of(failing(make), Some(&on)).await.fail(call, &[]).await;
            assert_eq!((status.code(), status.message()), (make().code(), GENERIC));
            assert_eq!(&log::only()["error"], SECRET);
        }
    }
}

#[tokio::test]
async fn metadata_that_the_handler_added_stays() {
    let service = failing(|| {
        let mut status = Status::from(missing());
        status.metadata_mut().insert("x-shard", "3".parse().unwrap());
        status
    });
    let mut caller = Caller::of(service, Some(&Pipeline::new())).await;
    for call in CALLS {
        assert_eq!(caller.fail(call, &[]).await.metadata().get("x-shard").unwrap(), "3");
    }
}

#[tokio::test]
async fn one_router_serves_both_kinds_of_route_under_nested_pipelines() {
    let inner = Pipeline::new().map(On::any(), GrpcCode::OutOfRange).grpc_domain("shop.example");
    let page =
        Pipeline::new().catch(On::any(), |_, _| Some(Reply::text("Sorry.").with_status(404)));
    let grpc = Routes::new(failing(missing)).into_axum_router().layer(inner.layer());
    let url = serve(grpc.route("/orders", get(async || missing())).layer(page.layer())).await;

    let answer = client().get(format!("{url}/orders")).send().await.unwrap();
    assert_eq!(answer.text().await.unwrap(), "Sorry.");
    let mut caller = Caller::at(url).await;
    for call in CALLS {
        log::take();
        let status = caller.fail(call, &[]).await;
        assert_eq!(
            (status.code(), status.message()),
            (Code::OutOfRange, "Order 7 does not exist.")
        );
        assert_eq!(status.get_details_error_info().unwrap().domain, "shop.example");
        assert_eq!(&log::only()["grpc.code"], "OUT_OF_RANGE");
    }
}

#[tokio::test]
async fn a_service_can_keep_the_statuses_that_it_has() {
    let own = Pipeline::new().request_id_header(None).grpc_status_with(|failure, status| {
        let mut own = Status::new(status.code(), failure.message());
        own.metadata_mut()
            .insert("x-wait", failure.header("retry-after").unwrap().parse().unwrap());
        own
    });
    let mut caller = Caller::of(failing(throttled), Some(&own)).await;
    for call in CALLS {
        log::take();
        let status = caller.fail(call, &[]).await;
        assert_eq!(
            (status.code(), status.message(), status.details()),
            (Code::ResourceExhausted, "Try again in 30 seconds.", &[][..])
        );
        let metadata =
            ["x-wait", "retry-after", "x-request-id"].map(|it| status.metadata().contains_key(it));
        assert_eq!((metadata, &log::only()["code"]), ([true, false, false], "ORDER_THROTTLED"));
    }

    for broken in [own, Pipeline::new().grpc_status_with(|_, _| Status::ok(""))] {
        let mut caller = Caller::of(failing(missing), Some(&broken.error_code_header(true))).await;
        let status = caller.fail(Call::Unary, &[]).await;
        assert_eq!(
            (status.code(), status.metadata().get("x-error-code").unwrap().to_str().unwrap()),
            (Code::NotFound, "ORDER_MISSING")
        );
        assert!(log::only()["faults"].contains("gRPC status was not sent"));
    }
}

#[tokio::test]
async fn a_catcher_that_sets_grpc_status_answers() {
    let pipeline = Pipeline::new().catch(On::any(), |_, _| {
        Some(
            Reply::bytes("application/grpc", "No frame.")
                .with_status(200)
                .with_header("grpc-status", 10),
        )
    });
    let mut caller = Caller::of(failing(missing), Some(&pipeline)).await;
    for call in CALLS {
        let status = caller.fail(call, &[]).await;
        assert_eq!(
            (status.code(), status.message(), status.details()),
            (Code::Aborted, "", &[][..])
        );
    }
}

#[tokio::test]
async fn a_failure_before_the_service_is_a_status_too() {
    let status_behind = async |router: axum::Router| {
        log::take();
        let status = Caller::at(serve(router.layer(Pipeline::new().layer())).await)
            .await
            .fail(Call::Unary, &[])
            .await;
        (status.code(), status.message().to_owned(), log::take().len())
    };
    let router = axum::Router::new;
    let unrouted = (Code::Unimplemented, "The resource was not found.".into(), 1);
    assert_eq!(status_behind(router()).await, unrouted);
    let plain = router().fallback(async || (http::StatusCode::UNAUTHORIZED, "Expired."));
    assert_eq!(status_behind(plain).await, (Code::Unauthenticated, "Expired.".into(), 1));
    let raised = router().fallback(async || Unauthorized::new("Expired."));
    assert_eq!(status_behind(raised).await, (Code::Unauthenticated, "Expired.".into(), 1));

    let refusals: [(fn() -> BoxError, _); 3] = [
        (
            || Status::unauthenticated("Expired.").into(),
            (Code::Unauthenticated, "Expired.".into(), 0),
        ),
        (|| Status::from(storage()).into(), (Code::Internal, GENERIC.into(), 1)),
        (
            || AppError::from(Status::not_found(SECRET)).into(),
            (Code::Internal, "A service that this one depends on failed.".into(), 1),
        ),
    ];
    for (refuse, expected) in refusals {
        let service =
            ServiceBuilder::new().layer(Pipeline::new().layer()).service_fn(move |_| async move {
                Err::<http::Response<axum::body::Body>, _>(refuse())
            });
        assert_eq!(status_behind(router().fallback_service(service)).await, expected);
    }
}

async fn sent(
    router: axum::Router,
    request: http::request::Builder,
    body: &'static [u8],
) -> Answer {
    let request =
        request.header("content-type", "application/grpc").body(axum::body::Body::from(body));
    log::take();
    collect(router.layer(Pipeline::new().layer()).oneshot(request.unwrap()).await.unwrap()).await
}

const EMPTY_MESSAGE: &[u8] = &[0; 5];

#[tokio::test]
async fn a_failed_call_is_a_200_with_only_headers() {
    let failures: [(fn() -> Status, _); 2] = [(|| missing().into(), "5"), (|| panic!(), "13")];
    for (fail, code) in failures {
        let call = http::Request::post("/shop.Orders/Get").header("te", "trailers");
        let answer = sent(Routes::new(failing(fail)).into_axum_router(), call, EMPTY_MESSAGE).await;
        assert_eq!((answer.status, &*answer.text), (200, ""));
        assert_eq!(
            ["content-type", "grpc-status"].map(|it| answer.header(it)),
            ["application/grpc", code]
        );
    }
}

#[tokio::test]
async fn a_caller_cannot_make_a_200_of_an_http_routes_failure() {
    let router = axum::Router::new()
        .route("/refuse", any(async || Unauthorized::default()))
        .route("/panic", any(async || -> () { panic!() }));
    for (request, status) in [
        (http::Request::post("/refuse").header("te", "trailers"), 401),
        (http::Request::post("/panic"), 500),
        (http::Request::get("/panic").header("te", "trailers"), 500),
    ] {
        assert_eq!(sent(router.clone(), request, b"").await.status, status);
    }
    let other = [("content-type", "application/grpcx")];
    assert_eq!(Answer::with_headers(&Pipeline::new(), &other, missing()).json()["status"], 404);
}

#[tokio::test]
async fn tonics_fallback_is_a_404_to_an_http_caller() {
    let router = Routes::new(failing(missing)).into_axum_router();
    let request = http::Request::get("/nope").body(axum::body::Body::empty()).unwrap();
    log::take();
    let answer =
        collect(router.clone().layer(Pipeline::new().layer()).oneshot(request).await.unwrap())
            .await;
    assert_eq!(
        (answer.status, &*answer.member("errorCode"), &*answer.header("grpc-status")),
        (404, "NOT_FOUND", "")
    );
    assert_eq!(&log::only()["status"], "404");

    let answer = sent(router, http::Request::post("/other.Service/Get"), b"").await;
    assert_eq!((answer.status, &*answer.header("grpc-status")), (200, "12"));
}

#[tokio::test]
async fn a_request_that_tonic_cannot_read_is_the_callers_fault() {
    for body in [&b""[..], &[0, 0, 0, 0, 1, 0xff], &[0, 0, 0, 0, 9, 1], &[7, 0, 0, 0, 0], &[0; 10]]
    {
        let router = Routes::new(failing(missing)).into_axum_router();
        let answer = sent(router, http::Request::post("/shop.Orders/Get"), body).await;
        let event = log::only();
        assert_eq!([&answer.header("grpc-status"), &event["status"]], ["13", "400"], "{event:?}");
    }
}

#[tokio::test]
async fn a_layer_between_two_pipelines_sees_the_failure() {
    let look = axum::middleware::map_response(async |response: axum::response::Response| {
        assert_eq!(response.headers()["grpc-status"], "5");
        response
    });
    let router = Routes::new(failing(missing)).into_axum_router().layer(Pipeline::new().layer());
    let answer =
        sent(router.layer(look), http::Request::post("/shop.Orders/Get"), EMPTY_MESSAGE).await;
    assert_eq!(answer.header("grpc-status"), "5");
}

/// The status is the one that tonic makes of a real connection that breaks under a request's body.
#[tokio::test]
async fn a_caller_that_vanishes_during_its_stream_is_a_499() {
    use tokio::io::AsyncWriteExt;
    let (seen, mut reports) = tokio::sync::mpsc::unbounded_channel();
    let pipeline = Pipeline::new().on_failure(move |it| seen.send(it.status().as_u16()).unwrap());
    let (arrived, mut arrivals) = tokio::sync::mpsc::unbounded_channel();
    let note = axum::middleware::map_request(move |request: axum::extract::Request| {
        arrived.send(()).unwrap();
        std::future::ready(request)
    });
    let router = Routes::new(failing(missing)).into_axum_router().layer(note);
    let url = serve(router.layer(pipeline.layer())).await;

    // A relay between the two, whose end cuts the server's connection with no word of HTTP/2.
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let relay_url = format!("http://{}/shop.Orders/Get", listener.local_addr().unwrap());
    let relay = async {
        let mut client = listener.accept().await.unwrap().0;
        let mut server = tokio::net::TcpStream::connect(&url["http://".len()..]).await.unwrap();
        tokio::select! {
            _ = tokio::io::copy_bidirectional(&mut client, &mut server) => {}
            _ = arrivals.recv() => {}
        }
        server.shutdown().await.unwrap();
    };
    let call = async {
        let channel = tonic::transport::Endpoint::new(relay_url.clone()).unwrap().connect_lazy();
        let endless = futures_util::stream::pending::<Result<&str, std::convert::Infallible>>();
        let body = tonic::body::Body::new(axum::body::Body::from_stream(endless));
        let request = http::Request::post(relay_url).header("content-type", "application/grpc");
        channel.oneshot(request.body(body).unwrap()).await.is_err()
    };
    log::take();
    let both = async { (tokio::join!(relay, call).1, reports.recv().await) };
    let ended = tokio::time::timeout(std::time::Duration::from_secs(20), both).await.unwrap();
    assert_eq!(ended, (true, Some(499)));
    let event = log::only();
    assert_eq!((event.level, &event["exception.type"]), (tracing::Level::INFO, ""));
    assert!(event["context"].contains("error reading a body"), "{event:?}");
}
