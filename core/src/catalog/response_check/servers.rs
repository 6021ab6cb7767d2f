//! The base paths that an operation is served under.

use serde_json::Value;

use crate::catalog::document::Operation;

/// Of one server, whose variables multiply.
const URL_LIMIT: usize = 4096;

/// A test may also call the router with no base, so that is always among them.
#[inline]
pub(super) fn bases(document: &Value, operation: &Operation<'_>) -> Vec<String> {
    let lists = [operation.fields, operation.item, document].map(|it| it["servers"].as_array());
    let servers = lists.into_iter().flatten().find(|it| !it.is_empty()).into_iter().flatten();
    servers.flat_map(urls).map(|url| path_of(&url)).chain([String::new()]).collect()
}

/// With each value of each variable. One with no list of values also stays a parameter.
#[inline]
fn urls(server: &Value) -> Vec<String> {
    let mut urls = Vec::from_iter(server["url"].as_str().map(str::to_owned));
    for (name, variable) in server["variables"].as_object().into_iter().flatten() {
        let hole = format!("{{{name}}}");
        let listed = variable["enum"].as_array();
        let values = [&variable["default"]].into_iter().chain(listed.into_iter().flatten());
        let values = values.filter_map(Value::as_str).chain(listed.is_none().then_some(&*hole));
        let filled = values.flat_map(|value| urls.iter().map(|url| url.replace(&hole, value)));
        urls = filled.take(URL_LIMIT).collect();
    }
    urls
}

#[inline]
fn path_of(url: &str) -> String {
    let path = match url.split_once("//") {
        Some((_, rest)) => rest.split_once('/').map_or("", |(_, path)| path),
        None => url.trim_start_matches('.'),
    };
    let path = path.trim_matches('/');
    if path.is_empty() { String::new() } else { format!("/{path}") }
}
