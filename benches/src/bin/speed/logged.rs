//! A failure through a router, as a service runs it: under a subscriber that writes JSON.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::io::{self, Read};
use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::response::Response;
use axum::routing::get;
use serde_json::Value;
use thisproblem::{AppError, Pipeline, Problem, Validation, ValidationErrors};
use tracing::{Level, Subscriber};
use tracing_subscriber::fmt::MakeWriter;

use crate::by_hand::{Cause, HandError};
use crate::layers::{ROUTE, client, under_tower_http};
use crate::{Contender, bytes, time};

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
pub enum ShopError {
    #[error("Order {id} does not exist.")]
    #[problem(status = 404)]
    Missing { id: u64 },
    #[error("the order could not be loaded")]
    #[problem(internal)]
    Store(#[source] StoreError),
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("page {0} of the table of orders could not be read")]
    Page(u64, #[source] io::Error),
}

fn subscriber(writer: impl for<'a> MakeWriter<'a> + Send + Sync + 'static) -> impl Subscriber {
    tracing_subscriber::fmt().json().with_max_level(Level::INFO).with_writer(writer).finish()
}

pub fn install_subscriber() {
    tracing::subscriber::set_global_default(subscriber(io::sink)).expect("it is the first");
}

pub fn not_found() {
    let error = || ShopError::Missing { id: black_box(42) };
    compare("A 404, logged", move || Cause::Shop(error()), move || error().into());
}

pub fn field_errors() {
    let entries = || black_box(["city", "email", "name"]).map(|it| (it, "This field is required."));
    let by_hand = move || {
        let mut errors = BTreeMap::<String, Vec<String>>::new();
        for (field, message) in entries() {
            errors.entry(field.into()).or_default().push(message.into());
        }
        Cause::Invalid(errors)
    };
    let ours = move || Validation::new(ValidationErrors::from_iter(entries())).into();
    compare("Three field errors, logged", by_hand, ours);
}

pub fn server_error(title: &str) {
    let root = || io::Error::from(io::ErrorKind::UnexpectedEof);
    let error = move || ShopError::Store(StoreError::Page(black_box(7), root()));
    compare(title, move || Cause::Shop(error()), move || error().into());
}

fn compare(
    title: &str,
    cause: impl Fn() -> Cause + Copy + Send + Sync + 'static,
    error: impl Fn() -> AppError + Copy + Send + Sync + 'static,
) {
    let by_hand = move |request: Request| async move { HandError::new(cause(), request) };
    let by_hand = || Router::new().route(ROUTE, get(by_hand));
    let ours = Router::new().route(ROUTE, get(move || async move { error() }));
    let contenders: &mut [Contender<'_>] = &mut [
        ("hand-written", &mut client(by_hand(), 1)),
        ("thisproblem", &mut client(ours.layer(Pipeline::new().layer()), 1)),
        ("tower-http", &mut client(under_tower_http(by_hand()), 1)),
    ];
    let expected = sent_and_logged(contenders[0].1);
    for (name, send) in &mut *contenders {
        assert_eq!(sent_and_logged(send), expected, "{name} sends or logs something else");
    }
    time(title, contenders);
}

/// The body and the one event. Of what must differ, only the names are kept.
fn sent_and_logged(send: &mut dyn FnMut() -> Response) -> [Value; 2] {
    let (mut reader, writer) = io::pipe().expect("a pipe");
    let reading = std::thread::spawn(move || {
        let mut log = String::new();
        reader.read_to_string(&mut log).map(|_| log)
    });
    let response = tracing::subscriber::with_default(subscriber(Arc::new(writer)), send);
    let log = reading.join().expect("it does not panic").expect("the log is text");

    let mut body: Value = serde_json::from_slice(&bytes(response)).expect("the body is JSON");
    let mut event: Value = serde_json::from_str(&log).expect("there is one event");
    assert_eq!(body["traceId"].take(), event["fields"]["trace_id"].take());
    for name in ["/timestamp", "/fields/location", "/fields/backtrace"] {
        event.pointer_mut(name).map(Value::take);
    }
    [body, event]
}
