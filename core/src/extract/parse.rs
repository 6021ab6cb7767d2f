//! Reads a JSON body. Serde's messages quote values, so none is passed on as it is.

use http::StatusCode;
use serde::de::DeserializeOwned;
use serde_json::error::Category;
use serde_path_to_error::{Path, Segment};

use crate::args::Args;
use crate::base::Validation;
use crate::error::{AppError, OneOff};
use crate::text::{self, NotUtf8};
use crate::validation::{FieldError, FieldPath, ValidationErrors};

pub(super) fn json<T: DeserializeOwned>(
    content_type: Option<&[u8]>,
    body: &[u8],
) -> Result<T, AppError> {
    check_content_type(&String::from_utf8_lossy(content_type.unwrap_or_default()))
        .map_err(|why| refuse(StatusCode::UNSUPPORTED_MEDIA_TYPE, why))?;
    let text = text::decode(body).map_err(|why| {
        let status = match why {
            NotUtf8::Encoded(_) => StatusCode::UNSUPPORTED_MEDIA_TYPE,
            NotUtf8::Broken { .. } => StatusCode::BAD_REQUEST,
        };
        refuse(status, format!("The body is {why}."))
    })?;
    if text.trim_ascii().is_empty() {
        return Err(refuse(StatusCode::BAD_REQUEST, "The body is empty; send JSON.".to_owned()));
    }

    // The second, slower pass runs only for a body that fails.
    let first_failure = match serde_json::from_str(text) {
        Ok(value) => return Ok(value),
        Err(why) => why,
    };
    let malformed =
        |why| refuse(StatusCode::BAD_REQUEST, format!("The body is not valid JSON: {why}."));
    if let Err(why) = serde_json::from_str::<serde::de::IgnoredAny>(text) {
        return Err(malformed(why));
    }
    match serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text)) {
        Err(why) if why.inner().classify() == Category::Data || why.path().iter().len() > 0 => {
            let entry = explain(field_path(why.path()), why.inner());
            Err(invalid(ValidationErrors::from_iter([entry])))
        }
        _ if first_failure.classify() == Category::Data => Err(invalid(ValidationErrors::new())),
        _ => Err(malformed(first_failure)),
    }
}

pub(super) fn invalid(errors: ValidationErrors) -> AppError {
    AppError::unlocated(Validation::new(errors))
}

fn refuse(status: StatusCode, explanation: String) -> AppError {
    AppError::unlocated(OneOff::of_status(status, Some(explanation)))
}

fn check_content_type(content_type: &str) -> Result<(), String> {
    let content_type = content_type.to_ascii_lowercase();
    let mut parts = content_type.split(';').map(str::trim);
    let subtype = parts.next().and_then(|essence| essence.strip_prefix("application/"));
    if !subtype.is_some_and(|subtype| subtype == "json" || subtype.ends_with("+json")) {
        return Err("Send the body with `Content-Type: application/json`.".to_owned());
    }
    match parts.find_map(|it| it.strip_prefix("charset=")).map(|it| it.trim_matches('"')) {
        None | Some("utf-8" | "utf8" | "us-ascii") => Ok(()),
        Some(other) => Err(format!("The body is {:.40}, not UTF-8.", other.to_ascii_uppercase())),
    }
}

fn field_path(steps: &Path) -> FieldPath {
    steps.iter().fold(FieldPath::new(), |so_far, step| match step {
        Segment::Seq { index } => so_far.with(*index),
        Segment::Map { key: name } | Segment::Enum { variant: name } => so_far.with(name),
        Segment::Unknown => so_far,
    })
}

/// Serde's errors are only text. What follows the last ", expected " is the type's, never the
/// client's.
fn explain(here: FieldPath, why: &serde_json::Error) -> (FieldPath, FieldError) {
    let stock = |key| FieldError::stock(key, Args::new());
    let (message, place) =
        (why.to_string(), format!(" at line {} column {}", why.line(), why.column()));
    let message = message.strip_suffix(&place).unwrap_or(&message);
    for (opening, key) in
        [("missing field `", "FieldRequired"), ("duplicate field `", "FieldRepeated")]
    {
        if let Some(name) = message.strip_prefix(opening).and_then(|it| it.strip_suffix('`')) {
            return (here.with(name), stock(key));
        }
    }
    let expected = message.rsplit_once(", expected ").map_or("", |(_, expected)| expected);
    let error = match message.split([':', '`']).next().map(str::trim_end) {
        Some("unknown field") => stock("FieldUnknown"),
        Some("unknown variant") if !message.ends_with("there are no variants") => {
            let choices: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
            FieldError::stock("FieldNotOneOf", Args::new().with("choices", choices.join(", ")))
        }
        Some("invalid type") => stock(key_of_type(expected)),
        Some("invalid value") => integer_range(expected).unwrap_or_else(|| stock("FieldInvalid")),
        _ => stock("FieldInvalid"),
    };
    (here, error)
}

fn key_of_type(expected: &str) -> &'static str {
    let starts_with = |openings: &[&str]| openings.iter().any(|it| expected.starts_with(it));
    match expected {
        "a boolean" => "FieldNotBoolean",
        "f32" | "f64" => "FieldNotNumber",
        "usize" | "isize" | "u128" | "i128" => "FieldNotInteger",
        _ if integer_range(expected).is_some() || starts_with(&["a nonzero "]) => "FieldNotInteger",
        _ if expected.ends_with("string") || expected == "a character" => "FieldNotString",
        _ if starts_with(&["a sequence", "an array", "a tuple", "tuple "]) => "FieldNotList",
        _ if starts_with(&["a map", "struct "]) => "FieldNotObject",
        _ => "FieldInvalid",
    }
}

fn integer_range(expected: &str) -> Option<FieldError> {
    macro_rules! limits {
        ($($integer:ty),*) => {
            [$((stringify!($integer), <$integer>::MIN as i64, <$integer>::MAX as u64)),*]
        };
    }
    let limits = limits!(u8, u16, u32, u64, i8, i16, i32, i64);
    let (_, min, max) = limits.into_iter().find(|(name, ..)| *name == expected)?;
    Some(FieldError::stock("FieldBetween", Args::new().with("min", min).with("max", max)))
}
