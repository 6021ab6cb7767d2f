//! What request types cost a user's release build, with `extract::Json` and with `axum::Json`.
//!
//! It counts processor time, which it reads from Linux's `/proc`.

use std::error::Error;
use std::fs;
use std::process::Command;

use thisproblem_benches::median;

type Outcome<T> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 3;

/// Those of the child processes that have ended.
fn processor_seconds() -> Outcome<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let after_name = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    let ticks: u64 = after_name.skip(13).take(2).map(str::parse::<u64>).sum::<Result<_, _>>()?;
    Ok(ticks as f64 / 100.0)
}

/// Builds the example alone, and anew, since its flags are new.
fn build(flags: &[&str]) -> Outcome<f64> {
    let before = processor_seconds()?;
    let status = Command::new("cargo")
        .args(["rustc", "--quiet", "--release", "--example", "thirty_types", "--"])
        .args(["--cfg", &format!("run_{}", fastrand::u64(..))])
        .args(flags)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .status()?;
    if !status.success() {
        return Err("the example did not build".into());
    }
    Ok(processor_seconds()? - before)
}

fn main() -> Outcome<()> {
    let round = |_| Ok((build(&[])?, build(&["--cfg", "ours"])?));
    let rounds: Vec<_> = (0..ROUNDS).map(round).collect::<Outcome<_>>()?;
    println!("axum::Json     {:>5.1} s", median(rounds.iter().map(|it| it.0)));
    println!("extract::Json  {:>5.1} s", median(rounds.iter().map(|it| it.1)));
    println!("ratio          {:>5.2}", median(rounds.iter().map(|it| it.1 / it.0)));
    Ok(())
}
