//! Takes the code out of the manual, so that the tests run the very text that is read.

#[allow(dead_code, unreachable_pub)]
#[path = "src/pages.rs"]
mod pages;

use std::path::PathBuf;
use std::{env, fs};

/// `tests/databases` compiles its recipes, which need crates that this workspace does not have.
const TESTED_ELSEWHERE: &str = "docs/databases.md";

fn main() {
    let out = PathBuf::from(env::var("OUT_DIR").unwrap());
    let (mut doctests, mut modules, mut entries) = (String::new(), String::new(), String::new());
    println!("cargo::rerun-if-changed=../../docs");
    for page in pages::pages() {
        println!("cargo::rerun-if-changed=../../{}", page.path);
        if page.path != TESTED_ELSEWHERE {
            let file = pages::repository().join(&page.path);
            doctests += &format!("#[doc = include_str!({file:?})] mod {} {{}}\n", page.name());
        }
        for pages::Program { name, code, .. } in page.programs() {
            let file = out.join(format!("{name}.rs"));
            let run = "#[allow(clippy::unit_arg)] pub fn run() -> std::process::ExitCode { std::process::Termination::report(main()) }";
            fs::write(&file, format!("{code}\n{run}\n")).unwrap();
            modules +=
                &format!("#[allow(dead_code, unreachable_pub)] #[path = {file:?}] mod {name};\n");
            entries += &format!("({name:?}, {name}::run),");
        }
    }
    fs::write(out.join("doctests.rs"), doctests).unwrap();
    let programs = format!("{modules}const PROGRAMS: &[(&str, Main)] = &[{entries}];");
    fs::write(out.join("programs.rs"), programs).unwrap();
}
