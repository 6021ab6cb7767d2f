use std::borrow::Cow;
use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use super::RequestPart;
use super::path::Span;
use crate::args::Args;
use crate::redact::redacted;

/// One message about one field, with an optional key and arguments for translation.
///
/// ```
/// use thisproblem::ValidationErrors;
/// use thisproblem::validation::FieldError;
///
/// let mut errors = ValidationErrors::new();
/// errors.add("qty", FieldError::new("Order at most 9.").with_key("TooMany").with_arg("max", 9));
/// assert_eq!(errors.get("qty"), ["Order at most 9."]);
/// ```
#[derive(Clone, Debug)]
pub struct FieldError {
    pub(crate) message: String,
    translation: Option<Box<Translation>>,
    /// The segments of its field in a map, where the field's text alone would be misread.
    #[allow(clippy::box_collection)]
    pub(super) spans: Option<Box<Vec<Span>>>,
    pub(crate) part: Option<RequestPart>,
}

#[derive(Clone, Debug, Default)]
struct Translation {
    key: Option<Cow<'static, str>>,
    args: Args,
    is_stock: bool,
    /// The key of a built-in rule that has a message of its own, which no translation may replace.
    rule: Option<Cow<'static, str>>,
    /// A key for more cases than this one, which serves where that alone is translated.
    broader: Option<&'static str>,
}

impl FieldError {
    /// A message, which the caller will see. If it quotes a broken rule of `validator`, whose text
    /// has the rejected value, that part becomes `validation failed`.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: redacted(message.into()), translation: None, spans: None, part: None }
    }

    /// The library's own message for `key`.
    pub(crate) fn stock(key: &'static str, args: Args) -> Self {
        let message = super::wording::english(key).and_then(|template| args.fill(template));
        let translation =
            Translation { key: Some(key.into()), args, is_stock: true, ..Translation::default() };
        Self {
            message: message.unwrap_or_else(|| key.to_owned()),
            translation: Some(Box::new(translation)),
            spans: None,
            part: None,
        }
    }

    /// Sets the key that selects a translation.
    #[must_use]
    pub fn with_key(mut self, key: impl Into<Cow<'static, str>>) -> Self {
        self.translation.get_or_insert_default().key = Some(key.into());
        self
    }

    /// Adds an argument for translations.
    #[must_use]
    pub fn with_arg(self, name: impl Into<String>, value: impl Serialize) -> Self {
        let args = self.args().clone().with(name, value);
        self.with_args(args)
    }

    /// As it was stored.
    pub(crate) fn restored(
        mut self,
        key: Option<String>,
        rule: Option<String>,
        is_stock: bool,
    ) -> Self {
        let it = self.translation.get_or_insert_default();
        (it.key, it.rule, it.is_stock) = (key.map(Cow::Owned), rule.map(Cow::Owned), is_stock);
        self
    }

    pub(crate) fn with_args(mut self, args: Args) -> Self {
        self.translation.get_or_insert_default().args = args;
        self
    }

    /// Says which part of the request the field is in, as the extractors do.
    #[must_use]
    pub fn with_part(self, part: RequestPart) -> Self {
        Self { part: Some(part), ..self }
    }

    #[cfg(any(feature = "validator", feature = "validator-0_20"))]
    pub(super) fn of_rule(mut self, key: &'static str) -> Self {
        self.translation.get_or_insert_default().rule = Some(key.into());
        self
    }

    #[cfg(any(feature = "axum", feature = "actix"))]
    pub(crate) fn case_of(mut self, key: &'static str) -> Self {
        self.translation.get_or_insert_default().broader = Some(key);
        self
    }

    /// The keys that select a translation, best first.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.key().into_iter().chain(self.translation.as_ref().and_then(|it| it.broader))
    }

    /// The message. In a [`Failure`](crate::Failure), it is as the pipeline translated it.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The key that selects a translation.
    pub fn key(&self) -> Option<&str> {
        self.translation.as_ref()?.key.as_deref()
    }

    /// What went wrong, for a program: the [`key`](Self::key), or for a built-in rule with a message
    /// of its own, the key that it would have had.
    pub fn code(&self) -> Option<&str> {
        self.key().or(self.translation.as_ref()?.rule.as_deref())
    }

    /// The part of the request that the field is in, if an extractor or
    /// [`with_part`](Self::with_part) has said so.
    pub fn part(&self) -> Option<RequestPart> {
        self.part
    }

    /// The arguments for translations.
    pub fn args(&self) -> &Args {
        static NONE: Args = Args::new();
        self.translation.as_ref().map_or(&NONE, |translation| &translation.args)
    }

    pub(crate) fn is_stock(&self) -> bool {
        self.translation.as_ref().is_some_and(|translation| translation.is_stock)
    }
}

macro_rules! from_text {
    ($($text:ty),*) => {$(
        impl From<$text> for FieldError {
            fn from(message: $text) -> Self {
                Self::new(message)
            }
        }
    )*};
}

from_text!(&str, String, &String, Cow<'_, str>);

/// Compares the message, the key and the arguments.
impl PartialEq for FieldError {
    fn eq(&self, other: &Self) -> bool {
        self.message == other.message
            && (self.key(), self.args(), self.is_stock())
                == (other.key(), other.args(), other.is_stock())
    }
}

impl Eq for FieldError {}

/// Compares the message.
impl PartialEq<&str> for FieldError {
    fn eq(&self, message: &&str) -> bool {
        self.message == *message
    }
}

impl Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Writes the message alone.
impl Serialize for FieldError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.message)
    }
}
