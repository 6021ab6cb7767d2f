use std::borrow::Cow;
use std::collections::HashMap;
use std::error::Error;
use std::fmt::{self, Display};

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{FieldError, FieldPath};

/// Up to this many fields, a scan finds one faster than a hash.
const SCANNED_FIELDS: usize = 24;
const DISPLAYED_MESSAGES: usize = 10;

/// Messages by field, in the order added. An error of the whole request goes under `""`.
///
/// It is a [`Problem`](trait@crate::Problem) of the kind [`Validation`](crate::Validation), so `?`
/// takes it:
///
/// ```
/// use thisproblem::{AppError, ValidationErrors};
///
/// fn check(name: &str, qty: u32) -> Result<(), AppError> {
///     let mut errors = ValidationErrors::new();
///     if name.is_empty() {
///         errors.add("name", "Enter a name.");
///     }
///     if qty == 0 {
///         errors.add("qty", "Order at least one.");
///     }
///     errors.into_result()?;
///     Ok(())
/// }
///
/// assert_eq!(check("", 0).unwrap_err().code(), "VALIDATION_ERROR");
/// ```
#[derive(Clone, Default)]
pub struct ValidationErrors {
    fields: Vec<(String, Vec<FieldError>)>,
    /// The place of each field after the scanned ones. Boxed to keep users' error types small.
    #[allow(clippy::box_collection)]
    places: Option<Box<HashMap<String, usize>>>,
    len: usize,
    dropped: usize,
}

impl ValidationErrors {
    /// The most messages kept. Later ones are counted in [`dropped`](Self::dropped), and the
    /// response says so in a last message under `""`. So it does for those that would take it
    /// past 1 MiB.
    pub const LIMIT: usize = 10_000;

    /// No errors.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a message, or a [`FieldError`] with a key, after those that the field has.
    ///
    /// The field is text such as `lines[1].qty`, or a [`FieldPath`].
    pub fn add(&mut self, field: impl Into<FieldPath>, message: impl Into<FieldError>) {
        if self.len < Self::LIMIT {
            self.push(field.into(), message.into());
        } else {
            self.dropped += 1;
        }
    }

    /// Adds all of `other`.
    pub fn merge(&mut self, other: impl Into<Self>) {
        let other = other.into();
        self.dropped += other.dropped;
        self.extend(other.field_errors().map(|(path, message)| (path, message.clone())));
    }

    /// `Ok` if there are no errors.
    pub fn into_result(self) -> Result<(), Self> {
        if self.is_empty() { Ok(()) } else { Err(self) }
    }

    /// The messages of one field.
    pub fn get(&self, field: &str) -> &[FieldError] {
        self.place(field).map_or(&[], |place| &self.fields[place].1)
    }

    /// Each field with its messages.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[FieldError])> {
        self.fields.iter().map(|(field, messages)| (field.as_str(), messages.as_slice()))
    }

    /// Each message with the path of its field, in the order of [`iter`](Self::iter).
    pub fn field_errors(&self) -> impl Iterator<Item = (FieldPath, &FieldError)> {
        self.iter().flat_map(|(field, all)| all.iter().map(move |one| (path_of(field, one), one)))
    }

    /// The number of messages kept.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no messages.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of messages that came after [`LIMIT`](Self::LIMIT). An extractor stops looking
    /// sooner, and counts only the first that it leaves out.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// Renames each field to the path that the client sent, for example with
    /// [`camel_case`](super::camel_case). Fields that get the same name are joined.
    #[must_use]
    pub fn rename_fields(self, rename: impl FnMut(&str) -> String) -> Self {
        self.renamed(rename)
    }

    pub(crate) fn renamed(&self, mut rename: impl FnMut(&str) -> String) -> Self {
        let mut renamed = Self::new();
        for (field, messages) in self.iter() {
            let name = rename(field);
            // Not `add`: the note of a full map is one message past the limit.
            for message in messages {
                renamed.push(path_of(field, message).renamed(name.clone()), message.clone());
            }
        }
        Self { dropped: self.dropped, ..renamed }
    }

    /// Notes messages that were not worth making.
    #[cfg(any(
        feature = "axum",
        feature = "actix",
        feature = "garde",
        feature = "tonic",
        feature = "validator",
        feature = "validator-0_20"
    ))]
    pub(crate) fn count_dropped(&mut self, messages: usize) {
        self.dropped += messages;
    }

    pub(crate) fn messages_mut(&mut self) -> impl Iterator<Item = &mut FieldError> {
        self.fields.iter_mut().flat_map(|(_, messages)| messages)
    }

    pub(crate) fn push(&mut self, path: FieldPath, mut message: FieldError) {
        let (field, spans) = path.into_parts();
        message.spans = spans.map(Box::new);
        self.len += 1;
        if let Some(place) = self.place(&field) {
            return self.fields[place].1.push(message);
        }
        if self.fields.len() >= SCANNED_FIELDS {
            self.places.get_or_insert_default().insert(field.clone(), self.fields.len());
        }
        self.fields.push((field, vec![message]));
    }

    fn place(&self, field: &str) -> Option<usize> {
        let scanned = self.fields.iter().take(SCANNED_FIELDS).position(|(name, _)| name == field);
        scanned.or_else(|| self.places.as_ref()?.get(field).copied())
    }
}

pub(super) fn path_of(field: &str, message: &FieldError) -> FieldPath {
    FieldPath { text: field.to_owned(), spans: message.spans.as_deref().cloned() }
}

impl<F: Into<FieldPath>, M: Into<FieldError>> Extend<(F, M)> for ValidationErrors {
    fn extend<I: IntoIterator<Item = (F, M)>>(&mut self, entries: I) {
        for (field, message) in entries {
            self.add(field, message);
        }
    }
}

impl<F: Into<FieldPath>, M: Into<FieldError>> FromIterator<(F, M)> for ValidationErrors {
    fn from_iter<I: IntoIterator<Item = (F, M)>>(entries: I) -> Self {
        let mut errors = Self::new();
        errors.extend(entries);
        errors
    }
}

impl PartialEq for ValidationErrors {
    fn eq(&self, other: &Self) -> bool {
        self.fields == other.fields && self.dropped == other.dropped
    }
}

impl Eq for ValidationErrors {}

impl fmt::Debug for ValidationErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// Lists the start of the first few messages.
impl Display for ValidationErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.iter().flat_map(|(field, all)| all.iter().map(move |one| (field, one)));
        for (index, (field, message)) in entries.take(DISPLAYED_MESSAGES).enumerate() {
            let gap = if index == 0 { "" } else { "; " };
            let colon = if field.is_empty() { "" } else { ": " };
            // A request can make either as long as it likes.
            write!(f, "{gap}{field:.300}{colon}{:.300}", message.message())?;
        }
        match (self.len + self.dropped).saturating_sub(DISPLAYED_MESSAGES) {
            0 if self.is_empty() => f.write_str("no field errors"),
            0 => Ok(()),
            more => write!(f, "; and {more} more"),
        }
    }
}

impl Error for ValidationErrors {}

impl Serialize for ValidationErrors {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(Self::for_wire(Cow::Borrowed(self)).iter())
    }
}

impl<'de> Deserialize<'de> for ValidationErrors {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields;

        impl<'de> Visitor<'de> for Fields {
            type Value = ValidationErrors;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a map from fields to lists of messages")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut errors = ValidationErrors::new();
                while let Some((field, messages)) = map.next_entry::<String, Vec<String>>()? {
                    errors.extend(messages.into_iter().map(|message| (&field, message)));
                }
                Ok(errors)
            }
        }

        deserializer.deserialize_map(Fields)
    }
}
