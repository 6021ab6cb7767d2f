use std::sync::Arc;
use std::time::Duration;

use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET};

#[test]
fn every_base_type_has_its_row_of_the_table() {
    macro_rules! rows {
        ($($ty:ident $parent:expr, $status:literal $code:literal $key:literal;)*) => {$(
            let error = AppError::from($ty::default());
            assert_eq!((error.status().as_u16(), error.code(), error.message_key()), ($status, $code, $key));
            assert_eq!(error.kind(), kind!($ty));
            assert_eq!(error.kind().parent(), $parent);
            assert!(error.public_message().ends_with('.'));
            let custom = AppError::from($ty::default().with_message("Custom."));
            assert_eq!(custom.public_message() == "Custom.", $status < 500);
        )*};
    }
    let (client, server) = (Some(kind!(ClientError)), Some(kind!(Internal)));
    rows! {
        ClientError None, 400 "BAD_REQUEST" "BadRequest";
        Validation client, 400 "VALIDATION_ERROR" "ValidationError";
        Unauthorized client, 401 "UNAUTHORIZED" "Unauthorized";
        Forbidden client, 403 "FORBIDDEN" "Forbidden";
        NotFound client, 404 "NOT_FOUND" "NotFound";
        Conflict client, 409 "CONFLICT" "Conflict";
        Business client, 400 "BUSINESS_ERROR" "BusinessError";
        BusinessRule Some(kind!(Business)), 422 "BUSINESS_RULE_VIOLATION" "BusinessRuleViolation";
        Timeout client, 408 "TIMEOUT" "Timeout";
        TooManyRequests client, 429 "TOO_MANY_REQUESTS" "TooManyRequests";
        Cancelled client, 499 "CANCELLED" "Cancelled";
        Internal None, 500 "INTERNAL_SERVER_ERROR" "InternalServerError";
        NotImplemented server, 501 "NOT_IMPLEMENTED" "NotImplemented";
        BadGateway server, 502 "BAD_GATEWAY" "BadGateway";
        Unavailable server, 503 "SERVICE_UNAVAILABLE" "ServiceUnavailable";
        GatewayTimeout server, 504 "GATEWAY_TIMEOUT" "GatewayTimeout";
    }
}

#[test]
fn a_users_struct_is_a_parent_and_passes_on_all_but_its_names() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Locked.")]
    #[problem(extends = Conflict, status = 423, title = "Held", type_uri = "urn:held", log = info)]
    struct Held;

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("An audit holds it.")]
    #[problem(extends = Held)]
    struct HeldByAudit;

    let kind = HeldByAudit.kind();
    assert!(kind.is_a::<Held>() && kind.is_a::<Conflict>() && kind.is_a::<ClientError>());
    assert!(!kind!(Held).is_a::<HeldByAudit>() && !kind.is_a::<NotFound>());
    assert_eq!(
        (kind.status().as_u16(), kind.code(), kind.message_key()),
        (423, "HELD_BY_AUDIT", "HeldByAudit")
    );
    assert_eq!((kind.title(), kind.type_uri()), (Some("Held"), Some("urn:held")));
    assert_eq!(kind.log_level(), Some(declare::Level::INFO));
}

#[test]
fn kinds_with_one_code_are_still_two() {
    #[derive(Debug, thiserror::Error, Problem)]
    enum Lookup {
        #[error("No.")]
        #[problem(status = 404)]
        NotFound,
    }
    assert_eq!(kind!(Lookup::NotFound).code(), kind!(NotFound).code());
    assert_ne!(kind!(Lookup::NotFound), kind!(NotFound));
    assert_eq!(Lookup::NotFound.kind().parent(), Some(kind!(NotFound)));
}

#[test]
fn the_trait_reaches_through_pointers() {
    let boxed: Box<dyn Problem + Send + Sync> = Box::new(OrderError::Missing { id: 1 });
    for error in [AppError::from(boxed), Arc::new(OrderError::Missing { id: 1 }).into()] {
        assert_eq!(error.kind(), kind!(OrderError::Missing));
        assert_eq!(Answer::problem(error).json()["orderId"], 1);
    }
}

#[test]
fn a_401_always_says_how_to_authenticate() {
    assert_eq!(Answer::problem(Unauthorized::default()).header("www-authenticate"), "Bearer");
    assert_eq!(
        Answer::envelope(AppError::new(401, "A", "A", "A.")).header("www-authenticate"),
        "Bearer"
    );
    let basic = Unauthorized::default().with_challenge("Basic realm=\"x\"");
    assert_eq!(Answer::problem(basic).header("www-authenticate"), "Basic realm=\"x\"");
}

#[test]
fn retry_after_is_rounded_up() {
    let wait = Duration::from_millis(1500);
    assert_eq!(
        Answer::problem(TooManyRequests::default().with_retry_after(wait)).header("retry-after"),
        "2"
    );
    assert_eq!(
        Answer::problem(Unavailable::default().with_retry_after(wait)).header("retry-after"),
        "2"
    );
}

#[test]
fn a_hand_written_status_that_is_no_error_is_a_private_500() {
    #[derive(Debug, thiserror::Error)]
    #[error("{SECRET}")]
    struct Odd;

    impl Problem for Odd {
        fn kind(&self) -> &'static Kind {
            kind!(Conflict)
        }

        fn status(&self) -> http::StatusCode {
            http::StatusCode::OK
        }
    }
    let answer = Answer::problem(Odd);
    assert_eq!((answer.status, answer.mentions(SECRET)), (500, false));
}
