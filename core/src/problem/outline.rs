//! What a type tells the catalog. Nothing else refers to it, so the linker drops it when unused.

use super::Kind;

/// One declared struct or variant.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub kind: &'static Kind,
    pub doc: &'static str,
    /// The template of the message, whether or not callers may see it. Empty if it is not known.
    pub message: &'static str,
    pub extensions: &'static [&'static str],
    /// The `type_name` of each extension.
    pub extension_types: &'static [fn() -> &'static str],
    pub headers: &'static [&'static str],
    pub args: &'static [&'static str],
    /// The key of `field = "..."`.
    pub field: Option<&'static str>,
    pub has_errors: bool,
    pub has_run_time_status: bool,
    pub has_run_time_code: bool,
}

impl Case {
    pub const fn new(kind: &'static Kind, doc: &'static str, message: &'static str) -> Self {
        Self {
            kind,
            doc,
            message,
            extensions: &[],
            extension_types: &[],
            headers: &[],
            args: &[],
            field: None,
            has_errors: false,
            has_run_time_status: false,
            has_run_time_code: false,
        }
    }
}

#[doc(hidden)]
pub trait Outline {
    /// Whether the type is new to this outline, which ends the walk of a recursive one.
    fn enter(&mut self, type_name: &'static str) -> bool;

    fn cases(&mut self, cases: &[Case]);

    /// Something ends as the generic 500.
    fn internal(&mut self);

    /// A foreign error gives this status, with nothing of its own.
    fn status(&mut self, status: u16);

    /// What values of this type mean is known only at run time.
    fn unknown(&mut self, type_name: &'static str);

    /// A transparent variant, and the outline of its field.
    fn forward(&mut self, variant: &'static str, field: fn(&mut dyn Outline));
}
