//! Tells a browser's navigation from a program's request.

use http::HeaderValue;

use crate::text::media_type;

/// Whether `Accept` names `text/html`, and ranks it above JSON. A tie with a wildcard goes to the
/// type that is named, and one with JSON goes to JSON.
pub(super) fn prefers_html<'a>(accept: impl Iterator<Item = &'a HeaderValue>) -> bool {
    let (mut html, mut json, mut any) = (0.0_f32, 0.0_f32, 0.0_f32);
    for range in accept.flat_map(|line| line.to_str().unwrap_or_default().split(',')) {
        let weight = range.split(';').skip(1).find_map(|parameter| {
            let (name, value) = parameter.split_once('=')?;
            name.trim().eq_ignore_ascii_case("q").then(|| value.trim().parse().unwrap_or(0.0))
        });
        let best = match &*media_type(range) {
            "text/html" => &mut html,
            "*/*" | "application/*" => &mut any,
            other if other.ends_with("/json") || other.ends_with("+json") => &mut json,
            _ => continue,
        };
        *best = best.max(weight.unwrap_or(1.0));
    }
    html > json && html >= any
}
