//! Reads the manual for rustdoc. `include_str!` would keep its links, which lead to files.

use std::{env, fs};

/// The page at this path under the library's `docs`, with each link to a page as one to its module.
pub(crate) fn page(path: &str) -> String {
    let package = env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
    // In a git checkout with no symbolic links, the rest of the API reference must still build.
    let Ok(text) = fs::read_to_string(format!("{package}/docs/{path}")) else {
        return format!("See `docs/{path}` in the repository.");
    };
    let mut page = String::new();
    for part in text.split_inclusive("](") {
        match part.split_once(".md") {
            Some((file, rest)) if !file.contains([' ', ':', ')', '\n']) => {
                page += &module(path, file);
                page += rest;
            }
            _ => page += part,
        }
    }
    page
}

fn module(from: &str, file: &str) -> String {
    let mut names: Vec<_> = from.split('/').collect();
    names.pop();
    for name in file.split('/') {
        match name {
            ".." => _ = names.pop(),
            "." | "README" => {}
            name => names.push(name),
        }
    }
    names.insert(0, "crate::guide");
    names.join("::").replace('-', "_")
}
