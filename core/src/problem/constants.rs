//! The extensions and headers that every error of a kind has. Generated code names these types.

use std::mem;
use std::panic::RefUnwindSafe;

use serde::{Serialize, Serializer};

use super::{Extras, Kind};

/// What one kind declares. Those of its ancestors stay with them.
#[derive(Clone, Copy)]
pub struct Constants {
    pub own: &'static [Constant],
    pub of_enum: &'static [Constant],
    /// The variant names a parent of its own, which is then nearer than the enum.
    pub is_enum_last: bool,
}

impl Constants {
    pub(super) const NONE: Self = Self { own: &[], of_enum: &[], is_enum_last: false };
}

pub struct Constant {
    pub(crate) name: &'static str,
    pub(crate) value: ConstantValue,
}

pub(crate) enum ConstantValue {
    Extension(&'static dyn Extension),
    Header(&'static str),
}

pub(crate) trait Extension: Sync + RefUnwindSafe {
    fn add_to(&self, extras: &mut Extras<'_>, name: &str);
}

impl<T: Serialize + Sync + RefUnwindSafe> Extension for T {
    fn add_to(&self, extras: &mut Extras<'_>, name: &str) {
        extras.extension(name, self);
    }
}

/// A value that a `static` may not be able to hold, such as that of `json!`.
pub struct Computed<T>(pub fn() -> T);

impl<T: Serialize> Serialize for Computed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0().serialize(serializer)
    }
}

impl Constant {
    pub const fn extension(
        name: &'static str,
        value: &'static (impl Serialize + Sync + RefUnwindSafe),
    ) -> Self {
        Self { name, value: ConstantValue::Extension(value) }
    }

    #[track_caller]
    pub const fn header(name: &'static str, value: &'static str) -> Self {
        let mut rest = value.as_bytes();
        while let [byte, after @ ..] = rest {
            let is_legal = matches!(byte, b' '..=b'~' | b'\t');
            assert!(is_legal, "this header's value is not legal; use visible ASCII and spaces");
            rest = after;
        }
        Self { name, value: ConstantValue::Header(value) }
    }

    fn overrides(&self, other: &Self) -> bool {
        mem::discriminant(&self.value) == mem::discriminant(&other.value) && self.name == other.name
    }
}

impl Kind {
    /// Its own and those that it inherits. Of each name, only the nearest.
    pub(crate) fn constants(&self) -> impl Iterator<Item = &'static Constant> {
        let mut nearest: Vec<&Constant> = Vec::new();
        let mut add = |declared: &'static [Constant]| {
            for constant in declared {
                if !nearest.iter().any(|nearer| nearer.overrides(constant)) {
                    nearest.push(constant);
                }
            }
        };
        for Kind { constants, .. } in self.lineage() {
            add(constants.own);
            add(if constants.is_enum_last { &[] } else { constants.of_enum });
        }
        for Kind { constants, .. } in self.lineage() {
            add(if constants.is_enum_last { constants.of_enum } else { &[] });
        }
        nearest.into_iter()
    }
}

impl Extras<'_> {
    /// Comes last, since what the error itself has handed over wins.
    pub(super) fn add_constants(&mut self, kind: &Kind) {
        for Constant { name, value } in kind.constants() {
            match value {
                ConstantValue::Extension(value) => value.add_to(self, name),
                ConstantValue::Header(_) if self.headers.iter().any(|(own, _)| own == name) => {}
                ConstantValue::Header(value) => self.header(name, value),
            }
        }
    }
}
