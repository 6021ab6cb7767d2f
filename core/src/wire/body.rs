//! Reads the body of a failed response, whichever format it has.

use super::{Format, ProblemDetails, Response};
use crate::json::Members;
use crate::text;

/// Gives the reason if it cannot be read. No reason quotes the body, which may be a whole page.
pub(super) fn read(content_type: Option<&str>, body: &[u8]) -> Result<ProblemDetails, String> {
    let essence = content_type.and_then(|it| it.split(';').next()).unwrap_or_default().trim();
    let text = text::decode(body).map_err(|why| format!("the body is {why}"))?;
    match text.trim_start().as_bytes() {
        [] => return Err("the body is empty".to_owned()),
        [b'{', ..] => {}
        _ if essence.is_empty() => return Err("the body is not a JSON object".to_owned()),
        _ => return Err(format!("the body is not a JSON object; it is labelled {essence:.64}")),
    }
    let members = Members::parse(text.as_bytes()).map_err(|why| match why.is_eof() {
        true => format!("the body was cut off after {} bytes", body.len()),
        false => format!("the body is not valid JSON: {why}"),
    })?;

    let has = |name: &str| members.iter().any(|(known, _)| known.eq_ignore_ascii_case(name));
    let is_envelope = !essence.eq_ignore_ascii_case(Format::Problem.content_type())
        && (has("success") || has("statusCode"));
    let envelope = || serde_json::from_str::<Response<serde::de::IgnoredAny>>(text).ok()?.problem();
    Ok(is_envelope.then(envelope).flatten().unwrap_or_else(|| ProblemDetails::received(members)))
}
