use std::collections::{BTreeMap, HashMap};

use super::{Args, Translator};

/// Translations held in memory, in which `{name}` stands for an argument.
#[derive(Clone, Debug, Default)]
pub struct Table(BTreeMap<String, HashMap<String, String>>);

impl Table {
    /// No translations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds pairs of a key and a message to one language.
    #[must_use]
    pub fn with<K: Into<String>, M: Into<String>>(
        mut self,
        language: impl Into<String>,
        messages: impl IntoIterator<Item = (K, M)>,
    ) -> Self {
        let messages = messages.into_iter().map(|(key, message)| (key.into(), message.into()));
        self.0.entry(language.into()).or_default().extend(messages);
        self
    }

    fn template(&self, language: &str, key: &str) -> Option<&String> {
        self.0.get(language)?.get(key)
    }
}

impl Translator for Table {
    fn languages(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    fn translate(&self, language: &str, key: &str, args: &Args) -> Option<String> {
        args.fill(self.template(language, key)?)
    }

    fn args_of(&self, language: &str, key: &str) -> Option<Vec<String>> {
        Some(holes(self.template(language, key)?).map(str::to_owned).collect())
    }
}

/// The names in a template's braces.
pub(crate) fn holes(template: &str) -> impl Iterator<Item = &str> {
    template.split('{').skip(1).filter_map(|hole| hole.split('}').next())
}
