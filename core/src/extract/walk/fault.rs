//! serde's complaints as data. Of a value or a custom message, only a digest is kept.

use std::error::Error;
use std::fmt::{self, Display, Write};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Deref;

use serde::de::{self, Expected, Unexpected};

use super::document::{Id, Names, ROOT, Shape};
use super::expectation::Expectation;

pub(super) const POISON: &[u8] = b"\xff";
/// As much of a text as is worth reading, in bytes.
const EXCERPT: usize = 256;

/// Boxed, since every value that is read comes in a `Result` with one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Box<Facts>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Facts {
    pub(super) reason: Reason,
    pub(super) seen: Seen,
    /// Tells two faults of one reason apart.
    pub(super) digest: u64,
    /// The innermost node that was being read.
    origin: Option<Id>,
    /// Whether it was that member's key.
    pub(super) is_of_key: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reason {
    Type(Expectation),
    Value(Expectation),
    Length(Expectation),
    Variant(Names),
    Missing(&'static str),
    Repeated(&'static str),
    Unknown,
    Custom,
    TooDeep,
    TooLarge,
    /// A route has more or fewer parameters than the type.
    Misfit,
    Panic,
}

/// What the type says that it was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Seen {
    Scalar,
    Container(Shape),
    VariantName,
    Poison,
    Other,
}

impl Fault {
    pub(super) fn new(reason: Reason) -> Self {
        Self::with(reason, Seen::Other, 0)
    }

    fn with(reason: Reason, seen: Seen, digest: u64) -> Self {
        Self(Box::new(Facts { reason, seen, digest, origin: None, is_of_key: false }))
    }

    fn of_value(reason: Reason, value: Unexpected<'_>) -> Self {
        let (seen, digest) = match value {
            Unexpected::Str(text) => (Seen::Scalar, digest(text)),
            Unexpected::Unsigned(number) => (Seen::Scalar, number),
            Unexpected::Signed(number) => (Seen::Scalar, number.cast_unsigned()),
            Unexpected::Float(number) => (Seen::Scalar, number.to_bits()),
            Unexpected::Bool(value) => (Seen::Scalar, value.into()),
            Unexpected::Unit => (Seen::Scalar, 0),
            Unexpected::Seq => (Seen::Container(Shape::List), 0),
            Unexpected::Map => (Seen::Container(Shape::Object), 0),
            Unexpected::Bytes(POISON) => (Seen::Poison, 0),
            Unexpected::UnitVariant => (Seen::VariantName, 0),
            other => (Seen::Other, digest(&excerpt(other))),
        };
        Self::with(reason, seen, digest)
    }

    /// Says where it arose, unless something further in has said so.
    pub(super) fn at(mut self, id: Id) -> Self {
        self.0.origin.get_or_insert(id);
        self
    }

    pub(super) fn at_key(mut self, id: Id) -> Self {
        self.0.is_of_key |= self.origin.is_none();
        self.at(id)
    }

    /// For one that was found to be a key's.
    pub(super) fn of_key(mut self) -> Self {
        self.0.is_of_key = true;
        self
    }

    pub(super) fn origin(&self) -> Id {
        self.origin.unwrap_or(ROOT)
    }

    /// The same complaint, wherever it arose.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        (&self.reason, self.seen, self.digest) == (&other.reason, other.seen, other.digest)
    }

    /// Whether it is about which members an object has, and not about a value.
    pub(crate) fn is_of_members(&self) -> bool {
        matches!(self.reason, Reason::Missing(_) | Reason::Repeated(_) | Reason::Unknown)
    }

    /// Whether a value is of a shape that the type does not take.
    pub(crate) fn is_of_type(&self) -> bool {
        matches!(self.reason, Reason::Type(_))
    }

    /// Whether the type does not take the list or the object that it was given.
    pub(crate) fn is_of_container(&self) -> bool {
        self.is_of_type() && matches!(self.seen, Seen::Container(_))
    }

    pub(super) fn expectation(&self) -> Option<&Expectation> {
        match &self.reason {
            Reason::Type(wanted) | Reason::Value(wanted) | Reason::Length(wanted) => Some(wanted),
            _ => None,
        }
    }
}

impl Deref for Fault {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.0
    }
}

impl de::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Self::with(Reason::Custom, Seen::Other, digest(&excerpt(message)))
    }

    fn invalid_type(value: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::of_value(Reason::Type(Expectation::of(expected)), value)
    }

    fn invalid_value(value: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::of_value(Reason::Value(Expectation::of(expected)), value)
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::with(Reason::Length(Expectation::of(expected)), Seen::Other, length as u64)
    }

    fn unknown_variant(name: &str, variants: Names) -> Self {
        Self::with(Reason::Variant(variants), Seen::Scalar, digest(name))
    }

    fn unknown_field(name: &str, _: Names) -> Self {
        Self::with(Reason::Unknown, Seen::Other, digest(name))
    }

    fn missing_field(name: &'static str) -> Self {
        Self::new(Reason::Missing(name))
    }

    fn duplicate_field(name: &'static str) -> Self {
        Self::new(Reason::Repeated(name))
    }
}

/// For a type that wraps our error in one of its own.
impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "fault {:x}", self.digest)
    }
}

impl Error for Fault {}

pub(super) fn digest(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    (text.len(), &text.as_bytes()[..text.len().min(EXCERPT)]).hash(&mut hasher);
    hasher.finish()
}

/// The start of a text that may quote megabytes.
pub(super) fn excerpt(text: impl Display) -> String {
    struct Start(String);

    impl Write for Start {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let room = EXCERPT.saturating_sub(self.0.len());
            self.0.push_str(start_of(text, room));
            if text.len() > room { Err(fmt::Error) } else { Ok(()) }
        }
    }

    let mut start = Start(String::new());
    _ = write!(start, "{text}");
    start.0
}

/// Up to `bytes`, and on to the end of a character.
pub(super) fn start_of(text: &str, bytes: usize) -> &str {
    (bytes..text.len()).find_map(|end| text.get(..end)).unwrap_or(text)
}
