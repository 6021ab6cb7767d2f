//! A 404 stays a 404 through `anyhow` and `eyre`: `cargo run --example anyhow`.

use anyhow::Context;
use thisproblem::{AppError, Problem};

#[derive(Debug, thiserror::Error, Problem)]
#[error("Order {0} does not exist.")]
#[problem(status = 404)]
struct Missing(u64);

fn load() -> anyhow::Result<()> {
    Err(Missing(42)).context("reading from replica 3")
}

fn main() {
    let through_anyhow = load().map_err(AppError::from);
    let through_eyre = Err(eyre::Report::new(Missing(7)).wrap_err("in the nightly job").into());
    let unknown = Err(anyhow::anyhow!("the disk is full").into());

    for error in [through_anyhow, through_eyre, unknown].into_iter().filter_map(Result::err) {
        println!("{}\n  caller: {}\n  log: {error:#}", error.status(), error.public_message());
    }
}
