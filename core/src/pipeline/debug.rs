//! The `__DEBUG__` section.

use std::fmt;

use serde::{Serialize, Serializer};

use super::Reply;
use crate::error::{AppError, Story, origin};
use crate::json::{Json, Members};

const NAME: &str = "__DEBUG__";

/// Serializes as the section, and displays as one line.
pub(super) struct Section(pub(super) AppError);

impl Serialize for Section {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        section(&self.0).serialize(serializer)
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

fn section(error: &AppError) -> Members {
    let story = Story::of(error);
    let (causes, named) = (story.causes(), story.named());
    let type_of = |text: &str| {
        let names = named.iter().filter(|it| it.text == text).filter_map(|it| it.name());
        names.map(String::from).reduce(|outer, inner| format!("{outer}/{inner}"))
    };
    let own_type = type_of(story.error()).unwrap_or_else(|| error.type_name().to_owned());
    let cause_types = causes.iter().map(|it| type_of(it).map_or(Json::Null, Json::String));
    let cause_types = Json::Array(cause_types.collect());

    let mut section = Members::default();
    section.set("error", Json::String(story.error().to_owned()));
    if !story.context.is_empty() {
        section.set("context", lines(&story.context));
    }
    section.set("causes", lines(&causes));
    section.set("type", Json::String(own_type));
    section.set("causeTypes", cause_types);
    if let Some(location) = origin::place(error) {
        section.set("location", Json::String(location));
    }
    if let Some(backtrace) = error.backtrace() {
        section.set("stackTrace", lines(&origin::backtrace_lines(backtrace)));
    }
    section
}

fn lines(lines: &[impl ToString]) -> Json {
    Json::Array(lines.iter().map(|line| Json::String(line.to_string())).collect())
}

/// Adds the section to a body of JSON, plain text or HTML. It would spoil any other.
pub(crate) fn add(reply: &mut Reply, error: &AppError) {
    match reply.content_type.as_ref().map(crate::text::media_type).as_deref() {
        _ if reply.is_json => add_to_json(&mut reply.body, error),
        Some("text/plain") => add_to_text(&mut reply.body, error, false),
        Some("text/html") => add_to_text(&mut reply.body, error, true),
        _ => {}
    }
}

/// A member of an object, or a last element of a list.
fn add_to_json(body: &mut Vec<u8>, error: &AppError) {
    let (opening, ending) = match body.last() {
        Some(b'}') => ("", "}"),
        Some(b']') => ("{", "}]"),
        _ => return,
    };
    body.pop();
    let comma = if body.trim_ascii().len() > 1 { "," } else { "" };
    body.extend_from_slice(format!(r#"{comma}{opening}"{NAME}":"#).as_bytes());
    body.append(&mut Json::Object(section(error)).to_bytes());
    body.extend_from_slice(ending.as_bytes());
}

fn add_to_text(body: &mut Vec<u8>, error: &AppError, is_markup: bool) {
    let mut text = format!("{NAME}\n");
    for (name, value) in section(error).iter() {
        text += &match value {
            Json::Array(lines) => {
                let lines =
                    lines.iter().map(|line| format!("  {}\n", line.as_str().unwrap_or("?")));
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
