//! Translations from Fluent (`.ftl`) files.

mod files;
mod load;
mod names;
mod number;
mod rename;
mod variables;
mod walk;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use fluent_syntax::ast::Pattern;
use serde_json::Value;

pub use self::load::FluentError;
use crate::i18n::{Args, Translator};

type Bundle = FluentBundle<Arc<FluentResource>>;

/// A [`Translator`] over [Fluent](https://projectfluent.org) messages.
///
/// A message's name is the message key, with `-` for any character that Fluent does not allow. Its
/// attribute `.title` is the title.
///
/// ```
/// use thisproblem::i18n::{Args, Fluent, Translator};
///
/// let fluent = Fluent::new().with_text("en", "
/// OutOfStock = Only { $left ->
///     [one] one item is
///    *[other] { $left } items are
/// } left.
/// ")?;
///
/// let message = fluent.translate("en", "OutOfStock", &Args::new().with("left", 1));
/// assert_eq!(message.as_deref(), Some("Only one item is left."));
/// # Ok::<(), thisproblem::i18n::FluentError>(())
/// ```
#[derive(Default)]
pub struct Fluent {
    files: Vec<files::File>,
    /// A sentence for each file whose name keeps it from all callers.
    misnamed: Vec<String>,
    bundles: BTreeMap<String, Bundle>,
    source_language: Option<String>,
    is_isolating: bool,
}

impl Fluent {
    /// No messages.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts Unicode isolation marks around arguments, for clients that show right-to-left text.
    #[must_use]
    pub fn with_bidi_isolation(mut self, is_on: bool) -> Self {
        self.is_isolating = is_on;
        self.bundles.values_mut().for_each(|bundle| bundle.set_use_isolating(is_on));
        self
    }

    fn pattern(&self, language: &str, key: &str) -> Option<(&Bundle, &Pattern<&str>)> {
        let bundle = self.bundles.get(language)?;
        let is_legal = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let message = |key: &str| bundle.get_message(&key.replace(|c| !is_legal(c), "-"));
        let title = || Some(message(key.strip_suffix(".title")?)?.get_attribute("title")?.value());
        Some((bundle, title().or_else(|| message(key)?.value())?))
    }
}

impl Translator for Fluent {
    fn languages(&self) -> Vec<String> {
        self.bundles.keys().cloned().collect()
    }

    fn translate(&self, language: &str, key: &str, args: &Args) -> Option<String> {
        let (bundle, pattern) = self.pattern(language, key)?;
        let args: FluentArgs<'_> = args.iter().map(|(name, it)| (name, value(it))).collect();
        let mut errors = Vec::new();
        let text = bundle.format_pattern(pattern, Some(&args), &mut errors);
        let why = match errors.first() {
            Some(why) => {
                crate::log_text::one_line(&why.to_string().replace(rename::TERM, "")).into_owned()
            }
            None if text.contains(number::FAILED) => {
                "`NUMBER` was given no number, or an option that it cannot follow".to_owned()
            }
            None => return Some(text.into_owned()),
        };
        tracing::debug!(target: "thisproblem::i18n", language, key, why, "translation skipped");
        None
    }

    fn args_of(&self, language: &str, key: &str) -> Option<Vec<String>> {
        let (bundle, pattern) = self.pattern(language, key)?;
        Some(variables::used_by(bundle, pattern))
    }

    fn findings(&self) -> Vec<String> {
        self.unused()
    }
}

fn value(value: &Value) -> FluentValue<'_> {
    // Fluent's numbers are `f64`, which would round a large id.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    match (value, value.as_f64()) {
        (Value::String(text), _) => text.as_str().into(),
        (_, Some(number)) if number.abs() < EXACT => number.into(),
        (other, _) => other.to_string().into(),
    }
}

impl fmt::Debug for Fluent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fluent").field("languages", &self.bundles.keys()).finish_non_exhaustive()
    }
}
