//! Reports of the `garde` crate.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;

use garde::Report;
use garde::error::Kind;
use garde::i18n::{I18n, InvalidCreditCard, InvalidEmail, InvalidPhoneNumber, InvalidUrl, IpKind};
use serde_json::{Number, Value};

use super::intake::Intake;
use crate::args::Args;
use crate::validation::{FieldError, FieldPath, ValidationErrors};

/// Keeps garde's own text, which has no message keys.
/// [`from_garde`](crate::validation::from_garde) gives keys.
impl From<&Report> for ValidationErrors {
    fn from(report: &Report) -> Self {
        collect(report, |text| FieldError::new(text))
    }
}

impl From<Report> for ValidationErrors {
    fn from(report: Report) -> Self {
        Self::from(&report)
    }
}

/// Runs a `garde` validation so that built-in rules get message keys, and can be translated.
///
/// ```
/// use garde::Validate;
/// use thisproblem::validation::from_garde;
///
/// #[derive(Validate)]
/// struct Line {
///     #[garde(range(min = 1))]
///     qty: u32,
/// }
///
/// let errors = from_garde(|| Line { qty: 0 }.validate()).unwrap_err();
/// assert_eq!(errors.get("qty"), ["Must be at least 1."]);
/// assert_eq!(errors.get("qty")[0].key(), Some("FieldMin"));
/// ```
pub fn from_garde<T>(validate: impl FnOnce() -> Result<T, Report>) -> Result<T, ValidationErrors> {
    let recorder = Recorder::default();
    garde::i18n::with_i18n(&recorder, validate).map_err(|report| {
        let keyed = recorder.0.into_inner();
        collect(&report, |text| keyed.get(text).cloned().unwrap_or_else(|| FieldError::new(text)))
    })
}

fn collect(report: &Report, message: impl Fn(&str) -> FieldError) -> ValidationErrors {
    let mut intake = Intake::default();
    for (path, error) in report.iter() {
        intake.add(|| (field(path), message(error.message())));
    }
    intake.errors
}

/// Only `__iter`, which garde's own macros call, tells a map key with a dot from two names.
fn field(path: &garde::Path) -> FieldPath {
    path.__iter().rev().fold(FieldPath::new(), |path, (kind, name)| {
        match (kind, name.parse::<usize>()) {
            (Kind::None, _) => path,
            (Kind::Index, Ok(index)) => path.with(index),
            _ => path.with(name.strip_prefix("r#").unwrap_or(name)),
        }
    })
}

/// Remembers which key each message came from, since a report keeps only the text.
#[derive(Default)]
struct Recorder(RefCell<HashMap<String, FieldError>>);

impl Recorder {
    fn say(&self, key: &'static str, args: Args) -> Cow<'static, str> {
        let error = FieldError::stock(key, args);
        let text = error.message().to_owned();
        self.0.borrow_mut().insert(text.clone(), error);
        text.into()
    }
}

/// A limit stays a number, so that a translation can choose a plural.
fn limit(name: &str, value: &dyn Display) -> Args {
    let text = value.to_string();
    let number = text.parse().ok().filter(|number: &Number| number.to_string() == text);
    Args::new().with(name, number.map_or(Value::String(text), Value::Number))
}

fn text(value: &dyn Display) -> Args {
    Args::new().with("text", value.to_string())
}

macro_rules! messages {
    ($($method:ident($($argument:tt: $ty:ty)?) => $key:literal, $args:expr;)*) => {$(
        fn $method(&self $(, $argument: $ty)?) -> Cow<'static, str> {
            self.say($key, $args)
        }
    )*};
}

impl I18n for Recorder {
    fn ip_invalid(&self, kind: IpKind) -> Cow<'static, str> {
        let key = match kind {
            IpKind::Any => "FieldIp",
            IpKind::V4 => "FieldIpv4",
            IpKind::V6 => "FieldIpv6",
        };
        self.say(key, Args::new())
    }

    messages! {
        length_lower_than(min: usize) => "FieldLengthMin", limit("min", &min);
        length_greater_than(max: usize) => "FieldLengthMax", limit("max", &max);
        range_lower_than(min: &dyn Display) => "FieldMin", limit("min", min);
        range_greater_than(max: &dyn Display) => "FieldMax", limit("max", max);
        contains_missing(part: &dyn Display) => "FieldContains", text(part);
        prefix_missing(part: &dyn Display) => "FieldPrefix", text(part);
        suffix_missing(part: &dyn Display) => "FieldSuffix", text(part);
        pattern_no_match(_: &dyn Display) => "FieldPattern", Args::new();
        matches_field_mismatch(_: &dyn Display) => "FieldMismatch", Args::new();
        credit_card_invalid(_: InvalidCreditCard) => "FieldCreditCard", Args::new();
        email_invalid(_: InvalidEmail) => "FieldEmail", Args::new();
        phone_number_invalid(_: InvalidPhoneNumber) => "FieldPhone", Args::new();
        url_invalid(_: InvalidUrl) => "FieldUrl", Args::new();
        ascii_invalid() => "FieldAscii", Args::new();
        alphanumeric_invalid() => "FieldAlphanumeric", Args::new();
        required_not_set() => "FieldRequired", Args::new();
    }
}
