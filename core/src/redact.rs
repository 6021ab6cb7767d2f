//! Takes secrets that other crates print out of errors' text.
//!
//! They are found by their text, since a transparent wrapper, a plain body or a panic quotes an error
//! that no walk of the sources reaches. That also serves versions of those crates other than ours.

use std::borrow::Cow;
use std::mem;

use crate::text::Marks;

const STAND_IN: &str = "validation failed";

/// How `validator`'s `Display` and `Debug` open a broken rule and its parameters, and end it.
const RULES: [[&str; 3]; 2] =
    [["Validation error: ", " [{", "]"], ["ValidationError {", "params: {", "}"]];

/// How `Debug` opens a `serde_json::Value` in a map, which no message that a person wrote has.
const VALUES: [&str; 7] =
    [": String(", ": Number(", ": Bool(", ": Array [", ": Array([", ": Object {", ": Object({"];

/// What stands before a URL. `reqwest` also quotes one that it refused for having no scheme.
const BEFORE_URL: [&str; 4] = ["://", " for url (", " url: \"", " url: \\\""];

/// For any text that leaves: no value that `validator` rejected, and no secret in `reqwest`'s URL.
pub(crate) fn redact(text: &str) -> Cow<'_, str> {
    if Marks::of(text).has(Marks::BRACKET) { without_quoted_secrets(text) } else { text.into() }
}

/// [`redact`], with no copy of text that has nothing to take out.
pub(crate) fn redacted(text: String) -> String {
    changed_by(redact, text)
}

pub(crate) fn changed_by(change: fn(&str) -> Cow<'_, str>, text: String) -> String {
    match change(&text) {
        Cow::Borrowed(_) => text,
        Cow::Owned(changed) => changed,
    }
}

fn without_quoted_secrets(text: &str) -> Cow<'_, str> {
    let spans = RULES.iter().filter_map(|rule| report(text, rule));
    let text: Cow<'_, str> = match spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
        Some((start, end)) => [&text[..start], STAND_IN, &text[end..]].concat().into(),
        None => text.into(),
    };
    match [" for url (", "reqwest::Error {"].iter().filter_map(|it| text.find(it)).min() {
        Some(at) => [&text[..at], &without_url_secrets(&text[at..])].concat().into(),
        None => text,
    }
}

/// From the first broken rule that holds a value to the end of the last.
fn report(text: &str, [opening, parameters, ending]: &[&str; 3]) -> Option<(usize, usize)> {
    let next_map = |from: usize| {
        let first = from + text[from..].find(parameters)?;
        let mut colons = text[first..].match_indices(": ").map(|(at, _)| first + at);
        let value = colons.find(|at| VALUES.iter().any(|it| text[*at..].starts_with(it)))?;
        let last = text[first..value].rfind(parameters).unwrap_or(0);
        Some(first + last + parameters.len() - 1)
    };
    let start = text.find(opening)?;
    let mut map = next_map(start)?;
    loop {
        // Where a map has no sure end, as in text that was cut, the rest may be a value.
        let Some(end) = end_of_map(&text[map..]).map(|length| map + length) else {
            return Some((start, text.len()));
        };
        let Some(next) = next_map(end) else {
            let rest = text[end..].trim_start_matches([',', ' ', '\n']).strip_prefix(ending);
            return Some((start, rest.map_or(end, |rest| text.len() - rest.len())));
        };
        map = next;
    }
}

/// `None` also for a map whose quotes were escaped once more, since its strings cannot be told.
fn end_of_map(map: &str) -> Option<usize> {
    let (mut depth, mut is_in_string) = (0_usize, false);
    let mut bytes = map.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if is_in_string => _ = bytes.next(),
            b'"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            b'\\' | b'&' | b'%' => return None,
            b'{' => depth += 1,
            b'}' if depth == 1 => return Some(at + 1),
            b'}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// Each URL with only its scheme, host and path, also where `Debug` prints a `Url` in parts.
pub(crate) fn without_url_secrets(text: &str) -> Cow<'_, str> {
    let has_opening = || BEFORE_URL.iter().any(|it| text.contains(it)) || text.contains("Url {");
    if !(may_hold_url(text, Marks::of(text)) && has_opening()) {
        return text.into();
    }
    let kept = BEFORE_URL.iter().fold(text.to_owned(), |text, it| without_secrets_after(it, &text));
    without_url_parts(kept).into()
}

/// Whether the text has what any opening of a URL needs.
pub(crate) fn may_hold_url(text: &str, marks: Marks) -> bool {
    let has_scheme = marks.has(Marks::COLON) && marks.has(Marks::SLASH) && text.contains("://");
    has_scheme || marks.has(Marks::BRACKET) || marks.has(Marks::QUOTE)
}

fn without_secrets_after(opening: &str, text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, url)) = rest.split_once(opening) {
        // One in a query goes with the query, but one in a path has a password of its own.
        let next = url.find(opening).filter(|at| !url[..*at].contains(['?', '#']));
        let url = &url[..next.unwrap_or(url.len())];
        let url =
            url.split(|c: char| c.is_whitespace() || "\"<>".contains(c)).next().unwrap_or_default();
        let url = url.trim_end_matches([')', ']', '}', ',', '.', ':', ';', '\'', '\\']);
        kept.extend([before, opening, host_and_path(url)]);
        rest = &rest[before.len() + opening.len() + url.len()..];
    }
    kept + rest
}

fn host_and_path(url: &str) -> &str {
    let authority = url.split(['/', '?', '#']).next().unwrap_or_default();
    let after_colon = authority.rsplit_once(':').map_or("", |(_, port)| port);
    // What is no port is a password, in which a `/`, `?` or `#` was not escaped.
    let is_port = after_colon.bytes().all(|it| it.is_ascii_digit()) || after_colon.ends_with(']');
    let searched = if is_port || authority.contains('@') { authority } else { url };
    // With no `@` after it, the text was cut inside the password.
    let host = searched.rfind('@').map_or(if is_port { 0 } else { url.len() }, |at| at + 1);
    url[host..].split(['?', '#']).next().unwrap_or_default()
}

fn without_url_parts(text: String) -> String {
    let Some(start) = text.find("Url {") else { return text };
    let mut kept = text[..start].to_owned();
    let mut is_secret = false;
    // A `Url` escapes its quotes, so each one here opens or closes a part.
    for piece in text[start..].split_inclusive('"') {
        if mem::take(&mut is_secret) {
            kept.push('"');
            continue;
        }
        let label = piece.trim_end_matches(['"', '\\', ' ', '\n']).trim_end_matches(" Some(");
        is_secret =
            ["username:", "password:", "query:", "fragment:"].iter().any(|it| label.ends_with(it));
        kept.push_str(piece);
    }
    kept
}
