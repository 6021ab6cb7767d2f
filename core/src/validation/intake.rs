//! Takes in the report of a validator, up to a size.

use super::{FieldError, FieldPath, ValidationErrors};

/// A report shares a path among the errors under it, and we copy it for each.
const PATH_BYTES: usize = 2 << 20;
/// What a segment takes besides its name.
const SEGMENT_BYTES: usize = 16;

#[derive(Default)]
pub(super) struct Intake {
    pub(super) errors: ValidationErrors,
    bytes: usize,
}

impl Intake {
    /// Makes the entry only if there is room for it, and otherwise counts it.
    pub(super) fn add(&mut self, entry: impl FnOnce() -> (FieldPath, FieldError)) {
        if self.bytes > PATH_BYTES || self.errors.len() == ValidationErrors::LIMIT {
            return self.errors.count_dropped(1);
        }
        let (path, error) = entry();
        self.bytes += path.text.len() + SEGMENT_BYTES * path.spans.as_ref().map_or(0, Vec::len);
        self.errors.add(path, error);
    }
}
