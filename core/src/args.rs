use serde::Serialize;
use serde_json::Value;

/// The named values that a translation may use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Args(Vec<(String, Value)>);

impl Args {
    /// No arguments.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Sets one argument. A value that is `null`, or fails to serialize, is left out, so that a
    /// translation which needs it falls back.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Serialize) -> Self {
        let name = name.into();
        self.0.retain(|(known, _)| *known != name);
        match crate::guard::attempt(|| serde_json::to_value(value)) {
            Ok(Value::Null) => {}
            Ok(value) => self.0.push((name, value)),
            Err(why) => crate::guard::log_fault(&format!("argument `{name}` was left out: {why}")),
        }
        self
    }

    /// The value of one argument.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find_map(|(known, value)| (known == name).then_some(value))
    }

    /// Every argument, in the order added.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Replaces each `{name}` in `template`, or gives `None` if an argument is missing.
    ///
    /// ```
    /// use thisproblem::i18n::Args;
    ///
    /// let args = Args::new().with("max", 3);
    /// assert_eq!(args.fill("Au plus {max}.").as_deref(), Some("Au plus 3."));
    /// assert_eq!(args.fill("Au moins {min}."), None);
    /// ```
    pub fn fill(&self, template: &str) -> Option<String> {
        let mut filled = String::with_capacity(template.len());
        let mut rest = template;
        while let Some((text, after)) = rest.split_once('{') {
            let (name, after) = after.split_once('}')?;
            filled.push_str(text);
            match self.get(name)? {
                Value::String(text) => filled.push_str(text),
                other => filled.push_str(&other.to_string()),
            }
            rest = after;
        }
        filled.push_str(rest);
        Some(filled)
    }
}
