//! Takes the recipes out of the manual, so that the tests run the very text that is read.

use std::path::Path;
use std::{env, fs};

const PAGE: &str = "../../docs/databases.md";

fn main() {
    println!("cargo::rerun-if-changed={PAGE}");
    let page = fs::read_to_string(PAGE).unwrap();
    let blocks = page.split("```").filter_map(|it| it.strip_prefix("rust\n"));
    // `tests/manual` runs the whole programs.
    let code: String = blocks.filter(|it| !it.contains("fn main")).collect();
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("manual.rs"), code).unwrap();
}
