//! What a value must pass once it has been parsed.

use super::walk::{Document, Target};
use crate::validation::ValidationErrors;

pub(super) type Rules<T> = fn(&T) -> Result<(), Broken>;
/// Gives the errors at the paths that the client wrote.
pub(super) type Broken = Box<dyn FnOnce(Target, Option<Document<'_>>) -> ValidationErrors>;

pub(super) fn none<T>(_: &T) -> Result<(), Broken> {
    Ok(())
}

macro_rules! validators {
    ($($feature:literal $validator:ident),*) => {$(
        #[cfg(feature = $feature)]
        pub(super) fn $validator<T: $validator::Validate>(value: &T) -> Result<(), Broken> {
            value.validate().map_err(|report| broken(report.into(), false))
        }
    )*};
}

validators!("validator" validator, "validator-0_20" validator_0_20);

#[cfg(feature = "garde")]
pub(super) fn garde<T: garde::Validate<Context: Default>>(value: &T) -> Result<(), Broken> {
    crate::validation::from_garde(|| value.validate()).map_err(|errors| broken(errors, true))
}

#[cfg(any(feature = "validator", feature = "validator-0_20", feature = "garde"))]
fn broken(errors: ValidationErrors, enters_newtypes: bool) -> Broken {
    Box::new(move |target, document| {
        super::walk::wire_names(errors, target, document, enters_newtypes)
    })
}
