//! Finds the operation that a request is for.

use http::Method;
use serde_json::Value;

use super::servers::bases;
use crate::catalog::document::{Operation, operations};

#[inline]
pub(super) fn find<'a>(document: &'a Value, method: &Method, path: &str) -> Option<Operation<'a>> {
    let path = path.split('?').next().unwrap_or_default();
    let mut found = operations(document);
    found.retain(|it| {
        bases(document, it).iter().any(|base| fits(&format!("{base}{}", it.path), path))
    });
    // As in a router, a literal segment wins over a parameter, whatever methods it has.
    let rank = |path: &str| {
        Vec::from_iter(path.split('/').map(|it| (it.contains("{*"), it.contains('{'))))
    };
    let best = found.iter().map(|it| rank(it.path)).min()?;
    found.retain(|it| rank(it.path) == best);
    let of = |method: &str| found.iter().position(|it| it.method == method);
    let at = of(method.as_str()).or_else(|| of("GET").filter(|_| method == Method::HEAD))?;
    Some(found.swap_remove(at))
}

#[inline]
fn fits(template: &str, path: &str) -> bool {
    let parameter =
        template.split_once('{').and_then(|(text, it)| Some((text, it.split_once('}')?)));
    let Some((text, (name, after))) = parameter else { return template == path };
    let Some(path) = path.strip_prefix(text) else { return false };
    let longest = path.find('/').filter(|_| !name.contains('*')).unwrap_or(path.len());
    (1..=longest).any(|end| path.get(end..).is_some_and(|rest| fits(after, rest)))
}
