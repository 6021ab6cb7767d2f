//! Reads the body of a failed response, whichever format it has.

use std::borrow::Cow;

use http::StatusCode;

use super::problem_details::Account;
use super::{Format, ProblemDetails, Response};
use crate::json::{Json, Members};
use crate::text;

/// The most bytes kept of a body's text as its message.
const TEXT_LIMIT: usize = 1024;

/// A body, and what its headers say of it.
pub(crate) struct Body<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) content_type: &'a str,
    pub(crate) content_encoding: &'a str,
    /// Why there is more than `bytes`.
    pub(crate) incomplete: Option<String>,
}

impl Body<'_> {
    /// Its members, what it says, and why it has no members if that is so.
    pub(crate) fn read(&self, status: StatusCode) -> (ProblemDetails, Account, Option<String>) {
        match self.problem() {
            Ok(problem) => {
                let account = problem.account(Some(status));
                (problem, account, None)
            }
            Err(why) => {
                (ProblemDetails::received([]), self.salvage(status).unwrap_or_default(), Some(why))
            }
        }
    }

    /// Gives the reason if it is no JSON object. No reason quotes the body, which may be a page.
    fn problem(&self) -> Result<ProblemDetails, String> {
        if let Some(why) = &self.incomplete {
            return Err(why.clone());
        }
        let essence = text::media_type(self.content_type);
        let text = text::decode(self.bytes).map_err(|why| match self.content_encoding {
            "" | "identity" => format!("the body is {why}"),
            coding => format!("the body is still compressed with {coding:.64}"),
        })?;
        match text.trim_start().as_bytes() {
            [] => return Err("the body is empty".to_owned()),
            [b'{', ..] => {}
            _ if essence.is_empty() => return Err("the body is not a JSON object".to_owned()),
            _ => {
                return Err(format!("the body is not a JSON object; it is labelled {essence:.64}"));
            }
        }
        let members = Members::parse(text.as_bytes()).map_err(|why| match why.is_eof() {
            true => format!("the body was cut off after {} bytes", self.bytes.len()),
            false => format!("the body is not valid JSON: {why}"),
        })?;
        Ok(self.problem_in(text, &members))
    }

    fn problem_in(&self, text: &str, members: &Members) -> ProblemDetails {
        let has = |name: &str| members.iter().any(|(known, _)| known.eq_ignore_ascii_case(name));
        let is_envelope = text::media_type(self.content_type) != Format::Problem.content_type()
            && (has("success") || has("statusCode"));
        let envelope =
            || serde_json::from_str::<Response<serde::de::IgnoredAny>>(text).ok()?.problem();
        is_envelope
            .then(envelope)
            .flatten()
            .unwrap_or_else(|| ProblemDetails::received(members.iter()))
    }

    /// What a body says that is no problem: text, a list, or JSON in another encoding.
    fn salvage(&self, status: StatusCode) -> Option<Account> {
        let decoded = self.text()?;
        let text = decoded.trim();
        let is_plain = text::media_type(self.content_type) == "text/plain";
        let problem = match serde_json::from_str(text) {
            Ok(Json::Object(members)) => self.problem_in(text, &members),
            Ok(list @ Json::Array(_)) => ProblemDetails::received([("errors", &list)]),
            Ok(Json::String(text)) => return self.excerpt(&text),
            Ok(Json::Null) => return None,
            // Express and Flask label any text as HTML, so only the text can tell markup.
            _ if text.starts_with(['<', '{', '[']) && !is_plain => return None,
            _ => return self.excerpt(text),
        };
        Some(problem.account(Some(status)))
    }

    fn excerpt(&self, text: &str) -> Option<Account> {
        let kept = text::start(text, TEXT_LIMIT);
        let more = if kept.len() < text.len() || self.incomplete.is_some() { "…" } else { "" };
        let message = Some([kept, more].concat()).filter(|_| !kept.is_empty());
        Some(Account { message, ..Account::default() })
    }

    /// `None` for bytes that are no text, or whose encoding nothing states.
    fn text(&self) -> Option<Cow<'_, str>> {
        let is_labelled = |charset| self.content_type.to_ascii_lowercase().contains(charset);
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units = self.bytes.as_chunks().0.iter().map(|pair| unit(*pair));
            let text = String::from_utf16_lossy(&units.collect::<Vec<_>>());
            Cow::Owned(text.trim_start_matches('\u{feff}').to_owned())
        };
        let text = match (text::decode(self.bytes), self.bytes) {
            (Ok(text), _) => text.into(),
            (_, [0xff, 0xfe, ..] | [_, 0, ..]) => utf16(u16::from_le_bytes),
            (_, [0xfe, 0xff, ..] | [0, ..]) => utf16(u16::from_be_bytes),
            // The default of Java's servlets.
            _ if is_labelled("iso-8859-1") => self.bytes.iter().map(|it| char::from(*it)).collect(),
            // The cut may go through a character.
            _ if self.incomplete.is_some() => self.bytes.utf8_chunks().next()?.valid().into(),
            _ => return None,
        };
        Some(text).filter(|text| !text.contains('\0'))
    }
}
