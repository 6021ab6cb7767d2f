//! The `__DEBUG__` section.

use crate::error::chain::Story;
use crate::error::{AppError, origin};
use crate::json::{Json, Members};

const NAME: &str = "__DEBUG__";

fn section(error: &AppError) -> Members {
    let lines = |lines: Vec<String>| Json::Array(lines.into_iter().map(Json::String).collect());
    let story = Story::of(error);
    let mut section = Members::default();
    section.set("error", Json::String(story.error));
    if !story.context.is_empty() {
        section.set("context", lines(story.context));
    }
    section.set("causes", lines(story.causes));
    if let Some(location) = error.location() {
        section.set("location", Json::String(location.to_string()));
    }
    if let Some(backtrace) = error.backtrace() {
        section.set("stackTrace", lines(origin::backtrace_lines(backtrace)));
    }
    section
}

/// A member of an object, or a last element of a list.
pub(in crate::pipeline) fn add_to_json(body: &mut Json, error: &AppError) {
    let section = Json::Object(section(error));
    match body {
        Json::Object(members) => members.set(NAME, section),
        Json::Array(items) => {
            items.push(Json::Object([(NAME.to_owned(), section)].into_iter().collect()))
        }
        Json::Null | Json::Bool(_) | Json::Number(_) | Json::String(_) => {}
    }
}

pub(in crate::pipeline) fn add_to_text(body: &mut Vec<u8>, error: &AppError, is_markup: bool) {
    let mut text = format!("{NAME}\n");
    for (name, value) in section(error).iter() {
        text += &match value {
            Json::Array(lines) => {
                let lines = lines.iter().filter_map(Json::as_str).map(|line| format!("  {line}\n"));
                format!("{name}:\n{}", lines.collect::<String>())
            }
            line => format!("{name}: {}\n", line.as_str().unwrap_or_default()),
        };
    }
    if is_markup {
        text = format!("<pre>{}</pre>", crate::text::escape_html(&text));
    }
    body.extend_from_slice(b"\n\n");
    body.extend_from_slice(text.as_bytes());
}
