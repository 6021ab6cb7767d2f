//! Holds the library's imports to the floors in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top floor down, and from left to right.
fn modules() -> Vec<&'static str> {
    let manual = include_str!("../../docs/architecture.md");
    let table = manual.lines().skip_while(|line| *line != "| Floor | Modules |");
    table
        .take_while(|line| !line.is_empty())
        .flat_map(|row| row.split('`').skip(1).step_by(2))
        .collect()
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then_some(path)),
    }
}

/// The first name after each `crate::`, and those of a `crate::{a, b}`.
fn imports(code: &str) -> Vec<&str> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    // What a macro names with `$crate` belongs to where it is expanded.
    let paths =
        lines.filter(|line| !line.contains("$crate")).flat_map(|it| it.split("crate::").skip(1));
    let paths = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split(", ").collect(),
        None => vec![path],
    });
    paths.filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn a_module_imports_only_those_that_are_listed_after_it() {
    let (modules, root) = (modules(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../core/src"));
    let place = |name: &str| modules.iter().position(|it| *it == name);
    for file in files(root.clone()).into_iter().filter(|file| *file != root.join("lib.rs")) {
        let module = file.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        let own = place(module.trim_end_matches(".rs"))
            .unwrap_or_else(|| panic!("`{module}` has no floor"));
        let code = fs::read_to_string(&file).unwrap();
        // Exported macros stand at the root.
        for name in imports(&code).into_iter().filter(|name| !name.starts_with("__")) {
            assert!(place(name).is_some_and(|it| it >= own), "{} imports `{name}`", file.display());
        }
    }
}
