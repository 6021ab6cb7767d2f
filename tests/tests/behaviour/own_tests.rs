//! What users' own tests are written with.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ::tower::{Layer, ServiceExt};
use axum::Router;
use axum::body::Body;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::routing::get;
use thisproblem::client::{RemoteError, ResponseExt};
use thisproblem::pipeline::Mapping;
use thisproblem::testing::pin;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::servers;

fn missing() -> OrderError {
    OrderError::Missing { id: 7 }
}

#[track_caller]
fn assert_fails_with(words: &[&str], assertion: impl FnOnce()) {
    let panic = catch_unwind(AssertUnwindSafe(assertion)).expect_err("the assertion passed");
    let text = panic.downcast_ref::<String>().unwrap();
    assert!(words.iter().all(|it| text.contains(it)), "{text}");
}

fn through(pipeline: Pipeline, error: OrderError) -> http::Response<bytes::Bytes> {
    pipeline.respond(&http::Request::new(()).into_parts().0, error)
}

async fn call(app: Router, pipeline: Pipeline) -> http::Response<Body> {
    let response = pipeline.layer().layer(app).oneshot(http::Request::new(Body::empty()));
    response.await.unwrap().into_response()
}

#[tokio::test]
async fn it_takes_results_errors_and_responses() {
    let error = AppError::from(missing()).with_log_context("loading");
    let result = Err::<(), _>(error.clone());
    let app = Router::new().route("/", get(async || missing()));
    let response = call(app, Pipeline::new()).await;
    macro_rules! each {
        ($($subject:expr),*) => {$(
            assert_problem!($subject, OrderError::Missing { id: 7 });
            assert_problem!($subject, OrderError::Shipped | OrderError::Missing { .. });
            assert_problem!($subject, OrderError::Missing { id } if *id < 8);
            assert_problem!($subject, kind = OrderError::Missing);
            assert_problem!($subject, kind = NotFound,);
            let actual = ["found 404 ORDER_MISSING: ", "7"];
            assert_fails_with(&actual, || assert_problem!($subject, OrderError::Missing { id: 8 }));
            assert_fails_with(&actual, || assert_problem!($subject, kind = Conflict));
            assert_fails_with(&actual, || assert_problem!($subject, field = "id"));
        )*};
    }
    each!(missing(), &missing(), error, &error, result, &result, Err::<(), _>(missing()), response);
    each!(missing().into_response(), Err::<(), _>(anyhow::Error::new(missing()).context("a")));
}

#[actix_web::test]
async fn it_takes_actixs_responses() {
    use actix_web::{App, test, web};
    let route = web::get().to(async || Err::<String, _>(missing()));
    let app = test::init_service(App::new().route("/", route).wrap(Pipeline::new().middleware()));
    let response = test::call_service(&app.await, test::TestRequest::get().to_request()).await;
    assert_problem!(response, OrderError::Missing { id: 7 });
    assert_problem!(response.response(), kind = NotFound);
    assert_fails_with(&["404"], || assert_problem!(response, kind = Conflict));
}

#[test]
fn a_success_is_no_failure() {
    assert_fails_with(&["found `Ok`"], || assert_problem!(Ok::<_, AppError>(1), kind = Internal));
    for (status, words) in [(200, "a 200 response"), (404, "404 response that carries no error")] {
        let response = http::Response::builder().status(status).body(()).unwrap();
        assert_fails_with(&[words], || assert_problem!(response, kind = NotFound));
    }
}

#[test]
fn a_variant_shows_through_transparent_ones() {
    let error = AppError::from(OrderError::from(PaymentError::Declined));
    assert_problem!(error, PaymentError::Declined);
    assert_problem!(error, OrderError::Payment(PaymentError::Declined));
    assert_problem!(OrderError::from(PaymentError::Gateway(SECRET.into())), PaymentError::Gateway(key) if key == SECRET);
    assert_problem!(storage(), OrderError::Storage(_));
}

#[test]
fn a_hidden_variant_does_not_pass() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("undeclared")]
    struct Undeclared(#[source] OrderError);

    let mapped = |status| Pipeline::new().map(kind!(NotFound), Mapping::new().with_status(status));
    let replaced =
        Pipeline::new().map_with(kind!(NotFound), |_, _| Some(Forbidden::default().into()));
    let send = |error: AppError| http::Response::from(error);
    for response in [
        send(AppError::internal(missing())),
        send(Undeclared(missing()).into()),
        send(Err::<(), _>(missing()).or_problem(Conflict::default()).unwrap_err()),
        through(mapped(500), missing()),
        through(replaced, missing()),
    ] {
        let words = ["hidden from the caller", response.status().as_str()].map(str::to_owned);
        assert_fails_with(&[&words[0], &words[1]], || {
            assert_problem!(response, OrderError::Missing { .. });
        });
        assert_fails_with(&[&words[1]], || assert_problem!(response, kind = NotFound));
    }
    let overruled = (StatusCode::INTERNAL_SERVER_ERROR, missing()).into_response();
    assert_fails_with(&["a 500"], || assert_problem!(overruled, OrderError::Missing { .. }));
    assert_problem!(through(mapped(410), missing()), OrderError::Missing { .. });
}

#[test]
fn a_field_error_is_found_by_its_path_and_message() {
    let error = AppError::from(OrderError::Invalid(two_field_errors()));
    assert_problem!(error, field = "lines[1].qty");
    assert_problem!(error, field = format!("lines[{}].qty", 1), message = "Must be at least 1.");
    let actual = ["lines[1].qty: Must be at least 1."];
    assert_fails_with(&actual, || assert_problem!(error, field = "lines"));
    assert_fails_with(&actual, || assert_problem!(error, field = "lines[1].qty", message = "No."));
    assert_fails_with(&["500"], || {
        assert_problem!(AppError::internal(error.clone()), field = "lines[1].qty")
    });
    assert_problem!(report_of("a"), field = "name");
}

#[tokio::test]
async fn a_remote_error_is_what_the_server_sent() {
    let response = reqwest::Response::from(through(Pipeline::new(), OrderError::CouponExpired));
    let result: Result<_, RemoteError> = response.or_remote_error().await;
    assert_problem!(&result, kind = OrderError::CouponExpired);
    assert_problem!(&result, field = "coupon", message = "That coupon has expired.");
    assert_fails_with(&["400 ORDER_COUPON_EXPIRED"], || {
        assert_problem!(&result, kind = BadGateway)
    });
    assert_fails_with(&["only a `kind`"], || assert_problem!(&result, OrderError::CouponExpired));
    assert_problem!(result.map_err(AppError::from), kind = BadGateway);
}

#[tokio::test]
async fn pinned_responses_are_the_same_on_every_run() {
    const ID: &str = "11111111111111111111111111111111";
    const TIME: &str = "2000-01-01T00:00:00Z";
    let answer = async |route| {
        let pipeline = Pipeline::new().format(Format::Envelope);
        servers::collect(call(Router::new().route("/", route), pipeline).await).await
    };
    let failure = || Answer::through(&Pipeline::new(), missing());

    let pinned = pin();
    drop(pin());
    assert_eq!(answer(get(async || Response::ok(1))).await.member("timestamp"), TIME);
    let envelope = answer(get(async || missing())).await;
    assert_eq!([envelope.member("timestamp"), envelope.header("x-request-id")], [TIME, ID]);
    assert_eq!(failure().member("traceId"), ID);
    let given = Answer::with_headers(&Pipeline::new(), &[("x-request-id", "a")], missing());
    assert_eq!(given.member("traceId"), "a");
    assert_ne!(std::thread::spawn(failure).join().unwrap().member("traceId"), ID);

    drop(pinned);
    assert_ne!(failure().member("traceId"), ID);
    assert_ne!(answer(get(async || Response::ok(1))).await.member("timestamp"), TIME);
}

#[test]
fn pins_may_be_dropped_in_any_order() {
    let id = || Answer::through(&Pipeline::new(), missing()).member("traceId");
    let (first, second) = (pin(), pin());
    let pinned = id();
    drop(first);
    assert_eq!(id(), pinned);
    drop(second);
    assert_ne!(id(), pinned);
}
