//! The fields that are marked `log_field`.

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub use crate::error::log_names::is_free as is_free_log_name;

type Shown<'a> = Box<dyn Display + 'a>;

/// `Way` only keeps the impls apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "a `#[problem(log_field)]` field cannot be `{Self}`",
    label = "expected a `Display` type, a path, or an `Option` of one"
)]
pub trait LogField<Way> {
    fn shown(&self) -> Option<Shown<'_>>;
}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> LogField<()> for T {
    fn shown(&self) -> Option<Shown<'_>> {
        Some(Box::new(self))
    }
}

macro_rules! paths {
    ($($path:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl LogField<PathBuf> for $path {
            fn shown(&self) -> Option<Shown<'_>> {
                Some(Box::new(self.display()))
            }
        }
    )*};
}

paths!(PathBuf, &Path);

#[diagnostic::do_not_recommend]
impl<T: LogField<Way>, Way> LogField<Option<Way>> for Option<T> {
    fn shown(&self) -> Option<Shown<'_>> {
        self.as_ref()?.shown()
    }
}

pub fn log_fields<'a, const COUNT: usize>(
    fields: [(&'static str, Option<Shown<'a>>); COUNT],
) -> Vec<(&'static str, Shown<'a>)> {
    fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
