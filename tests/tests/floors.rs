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

fn code_of(path: &str) -> Vec<(PathBuf, String)> {
    let found = files(Path::new(env!("CARGO_MANIFEST_DIR")).join("../core/src").join(path));
    assert!(!found.is_empty(), "{path}");
    let code = |file: &Path| {
        let text = fs::read_to_string(file).unwrap();
        Vec::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//"))).join("\n")
    };
    found.into_iter().map(|file| (file.clone(), code(&file))).collect()
}

#[test]
fn the_engine_names_no_server_and_no_protocol() {
    for (file, code) in code_of("pipeline") {
        for name in [
            "axum",
            "actix",
            "tower",
            "tonic",
            "async_graphql",
            "feature =",
            "Response<",
            "response::",
        ] {
            assert!(!code.contains(name), "{} names `{name}`", file.display());
        }
    }
}

#[test]
fn the_adapters_for_tower_grpc_and_graphql_use_only_the_public_seam() {
    let public = ["Call", "Notes", "Pipeline", "Reporter", "ResponseBody", "Writer", "catch_panic"];
    // They are a part of `ResponseBody`'s type.
    let markers = ["Opaque", "Readable"];
    let adapters = ["servers/tower", "servers/graphql", "adapter/grpc/write.rs"];
    for (file, code) in adapters.into_iter().flat_map(code_of) {
        let paths = ["crate::pipeline::", "crate::adapter::"]
            .into_iter()
            .flat_map(|it| code.split(it).skip(1));
        let names =
            paths.flat_map(|it| it.split(';').next().unwrap().split(|c: char| "{}, ".contains(c)));
        for name in names.filter(|name| !name.is_empty()) {
            assert!(
                public.contains(&name) || markers.contains(&name),
                "{} uses `{name}`",
                file.display()
            );
        }
        for private in [".visit", ".nest", "notes.request", ".0.settings"] {
            assert!(!code.contains(private), "{} uses `{private}`", file.display());
        }
    }
}
