use std::time::Duration;

use serde_json::json;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::log;

fn summary(error: impl Into<AppError>) -> String {
    let error = error.into();
    format!(
        "{} {} {} {}",
        error.status().as_u16(),
        error.code(),
        error.message_key(),
        error.public_message()
    )
}

const GENERIC: &str = "500 INTERNAL_SERVER_ERROR InternalServerError An unexpected error occurred.";

#[test]
fn each_variant_means_what_it_declares() {
    assert_eq!(
        summary(OrderError::Missing { id: 4 }),
        "404 ORDER_MISSING OrderMissing Order 4 does not exist."
    );
    assert_eq!(
        summary(OrderError::Shipped),
        "409 Orders:Shipped OrderShipped This order has already shipped."
    );
    assert_eq!(summary(throttled()), "429 ORDER_THROTTLED OrderThrottled Try again in 30 seconds.");
    assert_eq!(
        summary(OrderError::from(PaymentError::Declined)),
        "402 DECLINED Declined The card was declined."
    );
    assert_eq!(summary(storage()), GENERIC);
    assert_eq!(Answer::problem(throttled()).header("retry-after"), "30");

    let declined = Answer::problem(OrderError::from(PaymentError::Declined));
    assert_eq!(
        [declined.member("title"), declined.member("type")],
        ["Card Declined", "urn:pay:declined"]
    );
}

#[test]
fn field_and_errors_make_validations() {
    let errors = |error: OrderError| {
        assert!(error.kind().is_a::<Validation>());
        Answer::problem(error).json()["errors"].clone()
    };
    assert_eq!(errors(OrderError::CouponExpired), json!({"coupon": ["That coupon has expired."]}));
    assert_eq!(errors(OrderError::Invalid(invalid("qty", "Low."))), json!({"qty": ["Low."]}));
}

#[test]
fn enum_attributes_are_defaults() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(status = CONFLICT, title = "Stock")]
    enum Stock {
        #[error("Low.")]
        HTTPError,
        #[error("Gone.")]
        #[problem(status = 410, message_key = "stock.gone")]
        Gone,
        #[error("{SECRET}")]
        #[problem(internal)]
        Broken,
        #[error("{SECRET}")]
        #[problem(user_friendly = false)]
        Quiet,
    }
    assert_eq!(summary(Stock::HTTPError), "409 HTTP_ERROR HTTPError Low.");
    assert_eq!(summary(Stock::Gone), "410 GONE stock.gone Gone.");
    assert_eq!(Stock::Gone.title(), Some("Stock"));
    assert_eq!((summary(Stock::Broken).as_str(), Stock::Broken.title()), (GENERIC, None));
    assert_eq!(
        summary(Stock::Quiet),
        "409 QUIET Quiet The request conflicts with the current state."
    );
}

#[test]
fn a_code_or_message_alone_is_a_business_error() {
    #[derive(Debug, thiserror::Error, Problem)]
    enum Pay {
        #[error("Not paid.")]
        #[problem(code = "UNPAID")]
        NotPaid,
        #[error("{SECRET}")]
        #[problem(message = "Too late.")]
        Late,
    }
    assert_eq!(summary(Pay::NotPaid), "400 UNPAID NotPaid Not paid.");
    assert_eq!(summary(Pay::Late), "400 LATE Late Too late.");
    assert_eq!(Pay::Late.kind().parent(), Some(kind!(Business)));
}

#[test]
fn a_5xx_is_public_only_by_its_own_word() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(status = 400, user_friendly)]
    enum Mixed {
        #[error("{SECRET}")]
        #[problem(status = 503)]
        Down,
        #[error("Back at noon.")]
        #[problem(status = 503, user_friendly)]
        Maintenance,
        #[error("{SECRET}")]
        Upstream(#[problem(status)] u16),
    }
    assert!(!Mixed::Down.is_user_friendly() && !Mixed::Upstream(502).is_user_friendly());
    assert!(Mixed::Maintenance.is_user_friendly() && Mixed::Upstream(404).is_user_friendly());
    assert_eq!(Mixed::Upstream(404).status(), 404);

    log::take();
    let answer = Answer::problem(Mixed::Upstream(200));
    assert_eq!((answer.status, answer.mentions(SECRET)), (500, false));
    assert!(log::only()["faults"].contains("it is 200"));
}

#[test]
fn only_marked_fields_leave() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Full.")]
    #[problem(status = 429)]
    struct Full {
        #[problem(extension)]
        seats_left: u8,
        #[problem(extension)]
        next_flight: Option<String>,
        #[problem(header = "Retry-After")]
        wait: Option<Duration>,
        #[problem(header = "x-none")]
        none: Option<u8>,
        #[problem(arg)]
        name: &'static str,
    }
    let wait = Some(Duration::from_secs(3));
    let answer =
        Answer::problem(Full { seats_left: 0, next_flight: None, wait, none: None, name: SECRET });
    assert!(answer.text.ends_with(r#""messageKey":"Full","seatsLeft":0}"#), "{answer:?}");
    assert_eq!((answer.headers.len(), answer.header("retry-after").as_str()), (2, "3"));
}

#[test]
fn message_takes_rusts_format_syntax() {
    const LIMIT: u8 = 9;

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    enum Shown {
        #[problem(message = "{{{type:?}}} {n:#06x} {price:>width$.2} {LIMIT} {path}")]
        Named { r#type: &'static str, n: u8, price: f32, width: usize, path: std::path::PathBuf },
        #[problem(message = "{1:*^5}{0}")]
        Tuple(u8, char),
    }
    let named = Shown::Named { r#type: "a", n: 255, price: 1.5, width: 6, path: "p".into() };
    assert_eq!(AppError::from(named).public_message(), "{\"a\"} 0x00ff   1.50 9 p");
    assert_eq!(AppError::from(Shown::Tuple(1, 'c')).public_message(), "**c**1");
}

#[test]
fn transparent_forwards_to_an_app_error_and_to_pointers() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("{SECRET}")]
    enum Outer {
        #[problem(transparent)]
        Any(AppError),
        #[problem(transparent)]
        Boxed(Box<dyn Problem + Send + Sync>),
        #[problem(transparent)]
        Shared { inner: std::sync::Arc<OrderError> },
    }
    let all = [
        Outer::Any(throttled().into()),
        Outer::Boxed(Box::new(throttled())),
        Outer::Shared { inner: throttled().into() },
    ];
    for outer in all {
        let answer = Answer::problem(outer);
        assert_eq!(
            (&answer.text, answer.header("retry-after")),
            (&Answer::problem(throttled()).text, "30".into())
        );
    }
}

#[test]
fn no_response_leaves_the_impl_to_the_user() {
    use axum::response::IntoResponse;

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Mine.")]
    #[problem(status = 409, no_response)]
    struct Mine;

    impl IntoResponse for Mine {
        fn into_response(self) -> axum::response::Response {
            http::StatusCode::IM_A_TEAPOT.into_response()
        }
    }
    assert_eq!(Mine.into_response().status(), 418);
}

#[test]
fn a_run_time_status_that_is_no_error_is_private_whatever_is_declared() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Upstream said so.")]
    #[problem(user_friendly)]
    struct Upstream(#[problem(status)] u16);

    assert_eq!(Answer::problem(Upstream(503)).member("detail"), "Upstream said so.");
    assert_eq!(Answer::problem(Upstream(200)).member("detail"), "An unexpected error occurred.");
}
