//! Settings that a pipeline could not take.

use std::collections::HashSet;
use std::fmt;

use super::Pipeline;
use crate::error::own_fields;
use crate::guard::log_fault;
use crate::rules::Target;

/// The settings that a pipeline ignored, each with the reason. [`Pipeline::check`] gives it.
#[derive(Clone)]
pub struct InvalidSettings(Vec<String>);

impl Pipeline {
    /// Fails if a setting was not valid, in this pipeline or in one that was merged into it.
    ///
    /// Such a setting is ignored and logged, but perhaps before there is a log. So call this in a
    /// test, or at start-up:
    ///
    /// ```
    /// let pipeline = thisproblem::Pipeline::new().default_language("English!");
    /// assert_eq!(
    ///     pipeline.check().unwrap_err().to_string(),
    ///     "`English!` was ignored: it is no language tag such as `pt-BR`"
    /// );
    /// ```
    pub fn check(&self) -> Result<(), InvalidSettings> {
        let mut mistakes = self.0.mistakes.clone();
        let names: HashSet<_> = self.0.log_fields.iter().map(|(name, _)| name).collect();
        if names.len() > own_fields::LIMIT {
            let (count, limit) = (names.len(), own_fields::LIMIT);
            mistakes.push(format!("`log_field` names {count} fields, and an event takes {limit}"));
        }
        for target in self.0.targets() {
            if matches!(target, Target::Status(..400 | 600..)) {
                mistakes.push(format!("a rule for {target} never runs: an error has 400 to 599"));
            }
        }
        if mistakes.is_empty() { Ok(()) } else { Err(InvalidSettings(mistakes)) }
    }

    pub(super) fn with_mistake(self, mistake: String) -> Self {
        log_fault(&mistake);
        self.change(|scope| scope.mistakes.push(mistake))
    }

    /// Sets a value that had to be read first.
    pub(super) fn or_mistake<T>(
        self,
        read: Result<T, String>,
        set: impl FnOnce(Self, T) -> Self,
    ) -> Self {
        match read {
            Ok(value) => set(self, value),
            Err(mistake) => self.with_mistake(mistake),
        }
    }
}

impl fmt::Display for InvalidSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}

/// As `Display`, since `unwrap` and `main` print this one.
impl fmt::Debug for InvalidSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for InvalidSettings {}
