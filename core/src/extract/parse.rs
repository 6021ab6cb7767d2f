//! Parses an input as the framework would. serde's messages quote values, so none is passed on.

use http::StatusCode;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::pairs::Pairs;
use super::rules::{Broken, Rules};
use super::walk::{self, Document, Misfit, Target};
use crate::base::Validation;
use crate::error::{AppError, OneOff};
use crate::text::{self, NotUtf8};
use crate::validation::{RequestPart, ValidationErrors};

pub(super) const JSON: &str = "application/json";
pub(super) const FORM: &str = "application/x-www-form-urlencoded";
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Indexes the input, which only a failure needs.
type Index<'i, 'a> = &'i dyn Fn() -> Option<Document<'a>>;

/// Applies the rules to what the plain parse gave, or finds out why it gave nothing.
pub(super) fn conclude<T: DeserializeOwned>(
    parsed: Option<T>,
    rules: Rules<T>,
    part: RequestPart,
    index: Index<'_, '_>,
) -> Result<T, AppError> {
    // The value is dropped first, since what follows reads it anew.
    let broken = match parsed.map(|value| rules(&value).map(|()| value)) {
        Some(Ok(value)) => return Ok(value),
        Some(Err(broken)) => Some(broken),
        None => None,
    };
    Err(refusal(Target::of::<T>(), broken, part, index))
}

fn refusal(
    target: Target,
    broken: Option<Broken>,
    part: RequestPart,
    index: Index<'_, '_>,
) -> AppError {
    let errors = match broken {
        Some(broken) => Ok(broken(target, index())),
        None => walk::mistakes(target, index()),
    };
    errors.map_or_else(|why| misfit(target, &why), |errors| invalid(errors, part))
}

pub(super) fn json<T: DeserializeOwned>(
    content_type: &[u8],
    body: &[u8],
    rules: Rules<T>,
) -> Result<T, AppError> {
    let text = json_text(content_type, body)?;
    let parsed = serde_json::from_str(text).ok();
    if parsed.is_none() {
        check_syntax(text)?;
    }
    conclude(parsed, rules, RequestPart::Body, &|| Document::of_json(text))
}

fn json_text<'a>(content_type: &[u8], body: &'a [u8]) -> Result<&'a str, AppError> {
    let text = decode(&String::from_utf8_lossy(content_type), body)?;
    if text.trim_ascii().is_empty() {
        return Err(refuse(400, "The body is empty; send JSON."));
    }
    Ok(text)
}

/// With no type, serde_json complains only of syntax, and quotes nothing.
fn check_syntax(text: &str) -> Result<IgnoredAny, AppError> {
    serde_json::from_str(text)
        .map_err(|why| refuse(400, format!("The body is not valid JSON: {why}.")))
}

/// The pairs of a form's body.
pub(super) fn form(body: &[u8]) -> Result<&[u8], AppError> {
    match text::decode(body) {
        Err(why @ NotUtf8::Encoded(_)) => Err(not_utf8(&why)),
        _ => Ok(body.strip_prefix(BYTE_ORDER_MARK).unwrap_or(body)),
    }
}

pub(super) fn pairs<T: DeserializeOwned>(
    encoded: &[u8],
    part: RequestPart,
    rules: Rules<T>,
) -> Result<T, AppError> {
    // A statement of its own, so that its index is gone before the walk makes one.
    let parsed = T::deserialize(&Pairs::new::<T>(encoded));
    match parsed {
        Err(fault) if fault.is_of_container() => Err(misfit(Target::of::<T>(), &Misfit::Whole)),
        parsed => conclude(parsed.ok(), rules, part, &|| Pairs::new::<T>(encoded).index()),
    }
}

fn decode<'a>(content_type: &str, body: &'a [u8]) -> Result<&'a str, AppError> {
    let content_type = content_type.to_ascii_uppercase();
    let charset = content_type.split(';').find_map(|it| it.trim().strip_prefix("CHARSET="));
    match (charset.map(|it| it.trim_matches('"')), text::decode(body)) {
        (None | Some("UTF-8" | "UTF8" | "US-ASCII"), text) => text.map_err(|why| not_utf8(&why)),
        // ASCII reads the same whatever it is called.
        (_, Ok(text)) if text.is_ascii() => Ok(text),
        (_, Err(why @ NotUtf8::Encoded(_))) => Err(not_utf8(&why)),
        (Some(other), _) => Err(refuse(415, format!("The body is {other:.40}, not UTF-8."))),
    }
}

fn not_utf8(why: &NotUtf8) -> AppError {
    refuse(if let NotUtf8::Encoded(_) = why { 415 } else { 400 }, format!("The body is {why}."))
}

/// Whether a `Content-Type` is `wanted`, or for JSON a type with the suffix `+json`.
pub(super) fn check_content_type(content_type: &str, wanted: &str) -> Result<(), AppError> {
    let essence = text::media_type(content_type);
    let is_suffixed =
        wanted == JSON && essence.starts_with("application/") && essence.ends_with("+json");
    if essence == wanted || is_suffixed { Ok(()) } else { Err(wrong_content_type(wanted)) }
}

pub(super) fn wrong_content_type(wanted: &str) -> AppError {
    refuse(415, format!("Send the body with `Content-Type: {wanted}`."))
}

pub(super) fn invalid(mut errors: ValidationErrors, part: RequestPart) -> AppError {
    errors.messages_mut().for_each(|error| error.part = Some(part));
    AppError::unlocated(Validation::new(errors))
}

fn misfit(target: Target, why: &Misfit) -> AppError {
    refuse(500, format!("`{}` {why}", target.name))
}

/// The explanation of a 5xx goes only to the log.
pub(super) fn refuse(status: u16, explanation: impl ToString) -> AppError {
    let status = StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_REQUEST);
    AppError::unlocated(OneOff::of_status(status, Some(explanation.to_string())))
}
