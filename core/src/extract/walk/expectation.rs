//! What a type says that it wants. It can say so only in words, which are never the client's.

use serde::de::Expected;

use super::document::{Dialect, Shape};
use super::fault::excerpt;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expectation {
    Integer {
        min: i128,
        max: u128,
        is_nonzero: bool,
    },
    Number,
    Boolean,
    Character,
    String,
    Null,
    Sequence,
    Tuple(Option<usize>),
    Map,
    Struct,
    /// An enum with `tag` and `content`.
    Adjacent,
    Enum,
    /// The member that selects the variant of an internally tagged enum.
    Tag,
    Anything,
    /// The words of a deserializer that is not serde's.
    Custom(String),
}

impl Expectation {
    pub(super) fn of(expected: &dyn Expected) -> Self {
        let words = excerpt(expected);
        // Most of these go on with the name of a Rust type, which is not for the client.
        let opens = |openings: &[&str]| openings.iter().any(|it| words.starts_with(it));
        let count = || words.rsplit(' ').find_map(|word| word.parse().ok());
        match words.as_str() {
            "a sequence" => Self::Sequence,
            "a map" => Self::Map,
            "f32" | "f64" => Self::Number,
            "a boolean" => Self::Boolean,
            "a character" => Self::Character,
            "a string" | "a borrowed string" | "path string" => Self::String,
            "any valid JSON value" => Self::Anything,
            "variant identifier" => Self::Tag,
            "string or map" | "map with a single key" => Self::Enum,
            "unit" => Self::Null,
            "an empty array" => Self::Tuple(Some(0)),
            _ if opens(&["struct ", "internally tagged enum "]) => Self::Struct,
            _ if opens(&["adjacently tagged enum "]) => Self::Adjacent,
            _ if opens(&["enum ", "variant of enum ", "variant index "]) => Self::Enum,
            _ if opens(&["unit struct ", "unit variant"]) => Self::Null,
            _ if opens(&["a tuple of size ", "an array of length ", "tuple struct "])
                || opens(&["tuple variant"])
                || words.ends_with(" in sequence") =>
            {
                Self::Tuple(count())
            }
            _ => integer(&words).unwrap_or(Self::Custom(words)),
        }
    }

    pub(super) fn may_take(&self, shape: Shape, dialect: Dialect) -> bool {
        match self {
            Self::Integer { .. } | Self::Number => shape == Shape::Number,
            Self::Boolean => shape == Shape::Boolean,
            Self::Character | Self::String => shape == Shape::Text,
            // Its refusal shows that no parameter would do.
            _ if shape == Shape::Text && dialect != Dialect::Json => true,
            Self::Sequence | Self::Tuple(_) => shape == Shape::List,
            Self::Map | Self::Struct | Self::Adjacent => shape == Shape::Object,
            _ => true,
        }
    }

    pub(super) fn is_uniform(&self) -> bool {
        matches!(self, Self::Sequence | Self::Map | Self::Anything)
    }
}

fn integer(words: &str) -> Option<Expectation> {
    macro_rules! limits {
        ($($integer:ty),*) => {
            [$((stringify!($integer), <$integer>::MIN as i128, <$integer>::MAX as u128)),*]
        };
    }
    let nonzero = words.strip_prefix("a nonzero ");
    let limits = limits!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
    let (_, min, max) = limits.into_iter().find(|(name, ..)| *name == nonzero.unwrap_or(words))?;
    Some(Expectation::Integer { min, max, is_nonzero: nonzero.is_some() })
}
