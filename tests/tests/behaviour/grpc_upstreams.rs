//! Another server's `Status`.

use std::time::Duration;

use proptest::prelude::*;
use thisproblem::client::RemoteError;
use thisproblem::{AppError, NotFound, Pipeline, Problem, ResultExt, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET, storage, throttled, two_field_errors};
use thisproblem_tests::grpc::{Call, Caller, failing, text_of};
use thisproblem_tests::{log, seeded};
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

async fn received<E: Into<Status> + 'static>(error: fn() -> E) -> Status {
    let status =
        Caller::of(failing(error), Some(&Pipeline::new())).await.fail(Call::Unary, &[]).await;
    log::take();
    status
}

#[derive(Debug, thiserror::Error, Problem)]
#[error(transparent)]
#[problem(transparent)]
struct Upstream(Status);

#[test]
fn it_is_a_private_502_however_it_is_carried() {
    let status = || Status::unauthenticated(SECRET);
    let in_context = Err::<(), _>(status()).with_log_context(|| "asking").unwrap_err();
    assert!(in_context.location().unwrap().file().ends_with("grpc_upstreams.rs"));
    let carried: [AppError; 4] = [
        status().into(),
        anyhow::Error::from(status()).into(),
        Upstream(status()).into(),
        in_context,
    ];
    for error in carried {
        assert_eq!(error.downcast_ref::<Status>().unwrap().code(), Code::Unauthenticated);
        log::take();
        let answer = Answer::through(&Pipeline::new(), error.clone());
        assert_eq!((answer.status, answer.mentions(SECRET)), (502, false));
        assert!(log::text().contains(SECRET));
        let sent = Status::from(error);
        assert_eq!((sent.code(), text_of(&sent).contains(SECRET)), (Code::Internal, false));
    }
}

#[tokio::test]
async fn its_reason_field_errors_and_wait_can_be_read() {
    let error = AppError::from(received(two_field_errors).await);
    let remote = error.downcast_ref::<RemoteError>().unwrap();
    assert_eq!((remote.status().as_u16(), remote.code()), (400, Some("VALIDATION_ERROR")));
    assert_eq!(remote.validation_errors().unwrap().get("lines[1].qty"), ["Must be at least 1."]);
    assert!(error.validation_errors().is_none() && remote.to_string().contains("its trace id"));

    assert!(
        RemoteError::from(received(|| OrderError::Shipped).await).is(kind!(OrderError::Shipped))
    );
    assert_eq!(
        RemoteError::from(received(throttled).await).retry_after(),
        Some(Duration::from_secs(30))
    );
    assert!(RemoteError::from(Status::not_found("")).is(kind!(NotFound)));
}

#[test]
fn relay_shows_it_without_its_debug_info_and_trace_id() {
    let mut details = ErrorDetails::with_bad_request_violation("name", "Taken.");
    details.set_error_info("NAME_TAKEN", "users.example", [("owner".into(), "Mai".into())]);
    details.set_debug_info([SECRET.into()], SECRET).set_request_info(SECRET, SECRET);
    details.set_retry_info(Some(Duration::from_millis(1500)));
    let mut status = Status::with_error_details(Code::AlreadyExists, "Choose another.", details);
    status.metadata_mut().insert("x-token", SECRET.parse().unwrap());
    let relayed = RemoteError::from(status).relay();

    let answer = Answer::problem(relayed.clone());
    assert_eq!(
        (answer.status, &*answer.header("retry-after"), answer.mentions(SECRET)),
        (409, "2", false)
    );
    assert_eq!(
        ["detail", "errorCode", "owner"].map(|it| answer.member(it)),
        ["Choose another.", "NAME_TAKEN", "Mai"]
    );
    assert_eq!(answer.json()["errors"]["name"][0], "Taken.");
    let sent = Status::from(relayed);
    assert_eq!((sent.code(), sent.message()), (Code::AlreadyExists, "Choose another."));
    assert!(!text_of(&sent).contains(SECRET));
}

#[test]
fn a_failure_of_the_transport_is_not_relayed() {
    let relayed = RemoteError::from(Status::from_error(SECRET.into())).relay();
    assert_eq!((relayed.status().as_u16(), relayed.is_user_friendly()), (502, false));
}

#[test]
fn a_status_of_our_own_gives_its_error_back_and_is_logged_once() {
    assert_eq!(AppError::from(Status::from(OrderError::Missing { id: 7 })).code(), "ORDER_MISSING");
    let own = || Status::from(storage());
    for error in [AppError::from(own()), anyhow::Error::from(own()).into()] {
        log::take();
        assert_eq!(Answer::through(&Pipeline::new(), error).status, 500);
        assert!(log::only()["causes"].contains(SECRET));
    }
}

#[test]
fn damaged_details_are_named_and_the_rest_is_read() {
    let remote =
        RemoteError::from(Status::with_details(Code::NotFound, "Gone.", vec![0xff; 9].into()));
    assert!(remote.unreadable().unwrap().starts_with("its details are damaged"));
    assert_eq!((remote.code(), remote.message()), (Some("NOT_FOUND"), Some("Gone.")));
    assert_eq!(remote.relay().status(), 502);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_damage_panics(changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4), code in 0..18i32) {
        let error = AppError::from(two_field_errors()).with_header("retry-after", u64::MAX);
        let mut bytes = Status::from(error).details().to_vec();
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        let status = Status::with_details(code.into(), "Text.", bytes.into());
        prop_assert_eq!(AppError::from(status.clone()).status(), 502);
        prop_assert_ne!(Status::from(RemoteError::from(status).relay()).code(), Code::Ok);
    }
}
