use std::sync::{Arc, Mutex};

use futures_util::{StreamExt, stream};
use thisproblem::recovery::{AnyRequest, Recovery};
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, kind};
use thisproblem_tests::errors::OrderError;
use thisproblem_tests::log;

struct Cancel(u8);

type Rows = Arc<Mutex<Vec<String>>>;

fn audited() -> (Recovery, Rows) {
    let rows = Rows::default();
    let (first, second, last) = (rows.clone(), rows.clone(), rows.clone());
    let recovery = Recovery::new()
        .observe_async(On::any(), async move |_: Arc<AnyRequest>, error| {
            tokio::task::yield_now().await;
            last.lock().unwrap().push(error.code().to_owned());
        })
        .observe(kind!(Conflict), move |_: &Cancel, _| second.lock().unwrap().push("sync".into()))
        .observe_async(On::problem::<OrderError>(), async move |request: Arc<Cancel>, error| {
            tokio::task::yield_now().await;
            first.lock().unwrap().push(format!("{}: {error}", request.0));
        });
    (recovery, rows)
}

async fn shipped(_: &Cancel) -> Result<u8, AppError> {
    Err(OrderError::Shipped.into())
}

const ALL: [&str; 3] = ["7: This order has already shipped.", "sync", "Orders:Shipped"];

#[tokio::test]
async fn actions_of_both_sorts_end_in_one_order_before_the_call_does() {
    let (recovery, rows) = audited();
    let twice = recovery.clone().merge(recovery);
    let call = tokio::spawn(async move { twice.call(Cancel(7), shipped).await });
    assert_eq!(call.await.unwrap().unwrap_err().status(), 409);
    assert_eq!(*rows.lock().unwrap(), ALL);
}

#[tokio::test]
async fn they_see_a_streams_failure_and_none_that_was_answered() {
    let (recovery, rows) = audited();
    let answering = recovery.clone().handle_sync(On::any(), |_: &Cancel, _| Some(1_u8));
    assert_eq!(answering.call(Cancel(7), shipped).await.unwrap(), 1);

    let items = stream::iter([Ok(1), Err(OrderError::Shipped)]);
    assert_eq!(recovery.stream(Cancel(7), async |_| Ok(items)).await.unwrap().count().await, 2);
    assert_eq!(*rows.lock().unwrap(), ALL);
}

#[tokio::test]
async fn one_that_panics_or_cannot_be_awaited_is_logged_and_skipped() {
    let (recovery, rows) = audited();
    log::take();
    assert!(recovery.call_sync(Cancel(7), |_| Err::<u8, _>(OrderError::Shipped.into())).is_err());
    assert_eq!(log::text().matches("`call_sync` cannot wait").count(), 2);
    assert_eq!(std::mem::take(&mut *rows.lock().unwrap()), ["sync"]);

    let broken = recovery.observe_async(kind!(Conflict), async |_: Arc<Cancel>, _| {
        tokio::task::yield_now().await;
        panic!("no table");
    });
    assert_eq!(broken.call(Cancel(7), shipped).await.unwrap_err().status(), 409);
    assert!(log::only()["fault"].contains("an action was skipped: panicked: no table"));
    assert_eq!(*rows.lock().unwrap(), ALL);
}
