use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Catalog, Entry, code_spans};
use crate::pipeline::Pipeline;
use crate::text::escape_html as escape;

impl Catalog {
    /// A reference page as one HTML file with no scripts and no outside resources.
    ///
    /// Each code is an anchor, so `type_template("/errors#{code}")` links a problem to its entry.
    /// Of a doc comment's markup, only code spans are kept; the rest stays text.
    #[inline]
    pub fn to_html(&self, heading: &str) -> String {
        let (heading, style) = (escape(heading), include_str!("page.css"));
        let sections = self.sections();
        let links: String = sections.iter().map(|(code, entries)| link(code, entries[0])).collect();
        let entries: String =
            sections.iter().map(|(code, entries)| section(code, entries, &self.pipeline)).collect();
        let notes: String =
            self.notes().iter().map(|it| format!("<li>{}</li>", prose(it))).collect();
        let notes = match notes.as_str() {
            "" => String::new(),
            items => format!("<aside><h2>Notes</h2><ul>{items}</ul></aside>\n"),
        };
        format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{heading}</title>
<style>
{style}</style>
<body>
<h1>{heading}</h1>
<nav aria-label="Codes"><ul>
{links}</ul></nav>
<main>
{entries}{notes}</main>
</body>
</html>
"#
        )
    }
}

#[inline]
fn link(code: &str, entry: &Entry) -> String {
    let target = utf8_percent_encode(code, &const { NON_ALPHANUMERIC.remove(b'_') }).to_string();
    format!("<li><a href=\"#{target}\">{}<code>{}</code></a></li>\n", badge(entry), escape(code))
}

#[inline]
fn prose(line: &str) -> String {
    let piece = |(text, code): (&str, Option<&str>)| match code {
        Some(code) => format!("{}<code>{}</code>", escape(text), escape(code)),
        None => escape(text).to_string(),
    };
    code_spans::split(line).into_iter().map(piece).collect()
}

#[inline]
fn badge(entry: &Entry) -> String {
    let status = entry.status();
    let class =
        if status.is_some_and(|it| it.is_server_error()) { "status server" } else { "status" };
    format!(r#"<span class="{class}">{}</span>"#, status.as_ref().map_or("any", |it| it.as_str()))
}

#[inline]
fn section(code: &str, entries: &[&Entry], pipeline: &Pipeline) -> String {
    let (code, badge) = (escape(code), badge(entries[0]));
    let mut html = format!("<section id=\"{code}\">\n<h2>{badge}<code>{code}</code></h2>\n");
    for entry in entries {
        html.extend(entry.doc().lines().map(|line| format!("<p>{}</p>\n", prose(line))));
        let facts = entry
            .facts(pipeline)
            .map(|(label, it)| format!("<dt>{label}</dt><dd>{}</dd>\n", escape(&it)));
        html += &format!("<dl>\n{}</dl>\n", facts.collect::<String>());
        let body = entry.json_body(pipeline);
        html.extend(body.map(|it| format!("<pre><code>{}</code></pre>\n", escape(&it))));
    }
    html + "</section>\n"
}
