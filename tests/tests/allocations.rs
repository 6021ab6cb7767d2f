//! A binary of its own, for its counting allocator.

use std::hint::black_box;
use std::sync::Arc;

use allocation_counter::measure;
use futures_util::{FutureExt, StreamExt, stream};
use thisproblem::i18n::{Args, Table, Translator};
use thisproblem::recovery::Recovery;
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, NotFound, Pipeline};
use thisproblem_tests::errors::OrderError;
use tower::{Layer, Service};

#[test]
fn raising_a_4xx_allocates_once() {
    let raises: [fn() -> AppError; 4] = [
        || OrderError::Missing { id: 1 }.into(),
        || NotFound::new("Order", "0b0e7c1c-5a2f-4f0b-9a55-0d7f2f6f1a11").into(),
        || Conflict::new("Taken.").into(),
        || AppError::new(402, "A", "A", "A."),
    ];
    for raise in raises {
        assert_eq!(measure(|| drop(black_box(raise()))).count_total, 1);
    }
}

#[test]
fn a_call_that_succeeds_allocates_nothing() {
    let recovery = Recovery::new().handle(On::any(), async |_: Arc<u8>, _| Some(0_u8));
    let counted = measure(|| {
        assert_eq!(recovery.call(1_u8, async |it| Ok(*it)).now_or_never().unwrap().unwrap(), 1);
        assert_eq!(recovery.call_sync(1_u8, |it| Ok(*it)).unwrap(), 1);
        let made = recovery.stream(1_u8, async |_| Ok(stream::iter([Ok::<_, AppError>(1)])));
        assert_eq!(made.now_or_never().unwrap().unwrap().count().now_or_never(), Some(1));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn the_layer_boxes_nothing_of_a_success() {
    let inner = tower::service_fn(async |_| {
        Ok::<_, AppError>(http::Response::new(http_body_util::Empty::<bytes::Bytes>::new()))
    });
    let mut service = Pipeline::new().layer().layer(inner);
    let mut request = http::Request::new(());
    // As in a server, whose requests already have extensions.
    request.extensions_mut().insert(1_u8);
    assert_eq!(measure(|| assert!(service.call(request).now_or_never().is_some())).count_total, 0);
}

#[test]
fn a_translation_from_a_table_allocates_once() {
    let table = Table::new().with("fr", [("Missing", "{name} {id} n'existe pas.")]);
    let args = Args::new().with("name", "La commande").with("id", u64::MAX);
    assert_eq!(
        measure(|| assert!(table.translate("fr", "Missing", &args).is_some())).count_total,
        1
    );
}

#[test]
fn a_success_pays_nothing_for_telemetry_or_for_what_is_not_kept() {
    let inner = tower::service_fn(async |_| {
        Ok::<_, AppError>(http::Response::new(http_body_util::Empty::<bytes::Bytes>::new()))
    });
    let pipeline = Pipeline::new().keep_request_header("accept").log_route_as_path(true);
    let pipeline = pipeline.log_field("user", |_| Some("mai".into())).on_failure(|_| {});
    let mut service = pipeline.layer().layer(inner);
    let request = http::Request::get("/").header("cookie", "a=b").extension("unkept".to_owned());
    let request = request.body(()).unwrap();
    assert_eq!(measure(|| assert!(service.call(request).now_or_never().is_some())).count_total, 0);
}
