//! Runs each program that the manual follows with "It prints:", and compares its standard output.
//! With `THISPROBLEM_UPDATE_MANUAL=1`, it writes that output into the page instead.
//!
//! The programs are modules of this one binary, which starts itself again for each of them, since
//! a process has only one global subscriber.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs};

use thisproblem_manual::{Page, pages, repository};

type Main = fn() -> ExitCode;

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

const CHOSEN: &str = "THISPROBLEM_MANUAL_PROGRAM";

fn main() -> ExitCode {
    if let Ok(chosen) = env::var(CHOSEN) {
        let _pinned = thisproblem::testing::pin();
        let (_, run) = PROGRAMS.iter().find(|(name, _)| *name == chosen).expect("a built program");
        return run();
    }
    let is_update = env::var_os("THISPROBLEM_UPDATE_MANUAL").is_some_and(|it| it == "1");
    let mistakes: Vec<_> = pages().iter().flat_map(|page| check(page, is_update)).collect();
    for mistake in &mistakes {
        eprintln!("{mistake}\n");
    }
    println!("{} of the manual's {} programs failed", mistakes.len(), PROGRAMS.len());
    if mistakes.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn check(page: &Page, is_update: bool) -> Vec<String> {
    let (mut updated, mut mistakes) = (page.text.clone(), Vec::new());
    // From the last, so that a replacement does not move those that are still to come.
    for program in page.programs().into_iter().rev() {
        let shown = &page.text[program.output.clone()];
        let line = page.text[..program.output.start].lines().count();
        match printed_by(&program.name) {
            Ok(printed) if printed == shown => {}
            Ok(printed) if is_update => updated.replace_range(program.output, &printed),
            Ok(printed) => mistakes.push(format!(
                "{}:{line} shows\n{shown}but the program prints\n{printed}\
                 If that is right, run this test with THISPROBLEM_UPDATE_MANUAL=1.",
                page.path
            )),
            Err(errors) => mistakes.push(format!("{}:{line} failed:\n{errors}", page.path)),
        }
    }
    if updated != page.text {
        fs::write(repository().join(&page.path), updated).unwrap();
    }
    mistakes
}

/// What the program would print as the `src/main.rs` of a crate named `app`.
fn printed_by(name: &str) -> Result<String, String> {
    let output = Command::new(env::current_exe().unwrap())
        .env(CHOSEN, name)
        .env("RUST_BACKTRACE", "0")
        .env_remove("RUST_LIB_BACKTRACE")
        .env_remove("RUST_LOG")
        .output()
        .unwrap();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    let file = Path::new(env!("OUT_DIR")).join(format!("{name}.rs"));
    let printed = String::from_utf8(output.stdout)
        .unwrap()
        .replace(file.to_str().unwrap(), "src/main.rs")
        .replace(&format!("{}::{name}", module_path!()), "app");
    Ok(printed.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect())
}
