//! What a value must pass once it has been parsed.

use super::walk::Document;
#[cfg(any(feature = "validator", feature = "validator-0_20", feature = "garde"))]
use super::walk::{Target, wire_names};
use crate::validation::ValidationErrors;

/// Indexes the input, which only a failure needs.
pub(super) type Index<'i, 'a> = &'i dyn Fn() -> Option<Document<'a>>;
pub(super) type Rules<T> = fn(&T, Index<'_, '_>) -> Result<(), ValidationErrors>;

pub(super) fn none<T>(_: &T, _: Index<'_, '_>) -> Result<(), ValidationErrors> {
    Ok(())
}

macro_rules! validators {
    ($($feature:literal $validator:ident),*) => {$(
        #[cfg(feature = $feature)]
        pub(super) fn $validator<T>(value: &T, index: Index<'_, '_>) -> Result<(), ValidationErrors>
        where
            T: serde::de::DeserializeOwned + $validator::Validate,
        {
            value.validate().map_err(|report| wire_names(report.into(), Target::of::<T>(), index(), false))
        }
    )*};
}

validators!("validator" validator, "validator-0_20" validator_0_20);

#[cfg(feature = "garde")]
pub(super) fn garde<T>(value: &T, index: Index<'_, '_>) -> Result<(), ValidationErrors>
where
    T: serde::de::DeserializeOwned + garde::Validate<Context: Default>,
{
    crate::validation::from_garde(|| value.validate())
        .map_err(|errors| wire_names(errors, Target::of::<T>(), index(), true))
}
