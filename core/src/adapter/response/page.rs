//! A failure as a page, for a caller that prefers one.

use std::fmt::Write;

use crate::text::escape_html;
use crate::wire::Failure;

pub(super) fn built_in(failure: &Failure<'_>) -> String {
    let [title, message, id] =
        [failure.title(), failure.message(), failure.trace_id()].map(escape_html);
    let (status, code) = (failure.status().as_u16(), escape_html(failure.code()));
    let language = escape_html(failure.language().unwrap_or("en"));
    let class = if failure.status().is_server_error() { "server" } else { "client" };
    let mut fields = String::new();
    for (path, error) in failure.field_errors() {
        let (path, message) = (escape_html(&path.to_string()), escape_html(error.message()));
        let name = if path.is_empty() { path } else { format!("<code>{path}</code> ") };
        _ = writeln!(fields, "<li>{name}<span dir=\"auto\">{message}</span></li>");
    }
    if !fields.is_empty() {
        fields = format!("<ul>\n{fields}</ul>\n");
    }
    let style = include_str!("page.css");
    format!(
        r#"<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{status} {title}</title>
<style>
{style}</style>
<main class="{class}">
<p class="status">{status}</p>
<h1 dir="auto">{title}</h1>
<p dir="auto">{message}</p>
{fields}<footer><code>{code}</code> <code class="id">{id}</code></footer>
</main>
</html>
"#
    )
}
