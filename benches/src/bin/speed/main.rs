//! This library beside hand-written code and other crates.
//!
//! With no argument it runs every part. `speed PART TITLE CONTENDER` only repeats one piece of work,
//! for a profiler.

mod bodies;
mod by_hand;
mod layers;
mod logged;
#[cfg(not(feature = "few-types"))]
mod many_types;

use std::env;
use std::hint::black_box;
use std::process::Command;

use axum::body::{Bytes, HttpBody};
use axum::response::Response;
use futures_util::FutureExt;
use serde_json::Value;
use thisproblem_benches::interleaved;

type Contender<'a> = (&'static str, &'a mut dyn FnMut() -> Response);

const PROFILED_RUNS: usize = 10_000;

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let Some(part) = arguments.first() else {
        return ["logged", "backtrace", "unlogged"].into_iter().for_each(|it| run_apart(it, &[]));
    };
    if env::var("RUST_LIB_BACKTRACE").as_deref() != Ok(backtrace_setting(part)) {
        return run_apart(part, &arguments[1..]);
    }
    match part.as_str() {
        "logged" => {
            logged::install_subscriber();
            logged::not_found();
            logged::field_errors();
            logged::server_error("A 500 with a chain of three, logged");
        }
        "backtrace" => {
            logged::install_subscriber();
            logged::server_error("The same with RUST_BACKTRACE=1");
        }
        "unlogged" => {
            layers::failure(1);
            layers::failure(6);
            layers::success(0);
            layers::success(6);
            bodies::problem();
            bodies::envelope();
            bodies::field_errors();
        }
        _ => panic!("`{part}` is none of `logged`, `backtrace` and `unlogged`"),
    }
}

fn backtrace_setting(part: &str) -> &'static str {
    if part == "backtrace" { "1" } else { "0" }
}

/// A process has one subscriber, and reads its setting for backtraces once.
fn run_apart(part: &str, arguments: &[String]) {
    let mut command = Command::new(env::current_exe().expect("the program has a path"));
    command.arg(part).args(arguments);
    command.envs(["RUST_BACKTRACE", "RUST_LIB_BACKTRACE"].map(|it| (it, backtrace_setting(part))));
    assert!(command.status().is_ok_and(|status| status.success()), "`{part}` failed");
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
    if let [_, _, wanted_title, wanted_name] = &env::args().collect::<Vec<_>>()[..] {
        let at = names.iter().position(|name| name == wanted_name);
        if let Some(at) = at.filter(|_| title.starts_with(wanted_title)) {
            (0..PROFILED_RUNS).for_each(|_| works[at]());
        }
        return;
    }
    let mut works: Vec<&mut dyn FnMut()> = works.iter_mut().map(|work| work as _).collect();
    println!("{title}");
    for (name, timing) in names.iter().zip(interleaved(&mut works)) {
        println!("  {name:<18} {:>6.0} ns  {:.2}", timing.nanoseconds, timing.ratio);
    }
}
