//! This library beside hand-written code and other crates, with no log subscriber.

mod bodies;
mod layers;

use std::hint::black_box;

use axum::body::{Bytes, HttpBody};
use axum::response::Response;
use futures_util::FutureExt;
use serde_json::Value;
use thisproblem_benches::interleaved;

type Contender<'a> = (&'static str, &'a mut dyn FnMut() -> Response);

fn main() {
    layers::failure(1);
    layers::failure(6);
    layers::success(0);
    layers::success(6);
    bodies::problem();
    bodies::envelope();
    bodies::field_errors();
}

fn bytes(response: Response) -> Bytes {
    let mut body = std::pin::pin!(response.into_body());
    let mut next = || std::future::poll_fn(|cx| body.as_mut().poll_frame(cx)).now_or_never();
    let frame = next().flatten().and_then(|frame| frame.ok()?.into_data().ok());
    assert!(matches!(next(), Some(None)), "the body has more than one frame");
    frame.unwrap_or_default()
}

/// What all contenders must agree on.
fn essence(response: Response) -> impl PartialEq + std::fmt::Debug {
    let head = (response.status(), response.headers().get("content-type").cloned());
    let mut body: Value = serde_json::from_slice(&bytes(response)).expect("the body is JSON");
    if let Some(timestamp) = body.get_mut("timestamp") {
        timestamp.take();
    }
    (head, body)
}

/// The first contender is the baseline.
fn compare(title: &str, contenders: &mut [Contender<'_>]) {
    let expected = essence(contenders[0].1());
    for (name, make) in &mut *contenders {
        assert_eq!(essence(make()), expected, "{name} sends something else");
    }
    time(title, contenders);
}

fn time(title: &str, contenders: &mut [Contender<'_>]) {
    let (names, mut works): (Vec<_>, Vec<_>) = contenders
        .iter_mut()
        .map(|(name, make)| (*name, || drop(black_box(bytes(black_box(make()))))))
        .unzip();
    let mut works: Vec<&mut dyn FnMut()> = works.iter_mut().map(|work| work as _).collect();
    println!("{title}");
    for (name, timing) in names.iter().zip(interleaved(&mut works)) {
        println!("  {name:<18} {:>6.0} ns  {:.2}", timing.nanoseconds, timing.ratio);
    }
}
