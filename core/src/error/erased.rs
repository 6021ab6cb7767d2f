use std::any::Any;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;

/// What async-graphql keeps of any value that `?` converts: the value as an `Any`, and its text.
pub struct Erased {
    pub(crate) value: Arc<dyn Any + Send + Sync>,
    pub(crate) text: String,
}

impl Erased {
    /// A data loader shares its errors.
    pub(crate) fn downcast<T: 'static>(&self) -> Option<&T> {
        self.value.downcast_ref().or_else(|| Some(&**self.value.downcast_ref::<Arc<T>>()?))
    }
}

impl Display for Erased {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Not a name, which telemetry would take for the error's.
impl fmt::Debug for Erased {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<an error of unknown type>")
    }
}

impl Error for Erased {}
