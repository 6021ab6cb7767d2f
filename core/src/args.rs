use std::fmt::Write;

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
        match crate::guard::attempt(|| to_value(&value)) {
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
        // Room for each argument once, so that the text seldom has to move.
        let room: usize = self.iter().map(|(_, it)| it.as_str().map_or(24, str::len)).sum();
        let mut filled = String::with_capacity(template.len() + room.min(256));
        // On short text, this is several times as quick as `split_once`.
        fn split(text: &str, brace: u8) -> Option<(&str, &str)> {
            text.bytes().position(|byte| byte == brace).map(|at| (&text[..at], &text[at + 1..]))
        }
        let mut rest = template;
        while let Some((text, after)) = split(rest, b'{') {
            let (name, after) = split(after, b'}')?;
            filled.push_str(text);
            match self.get(name)? {
                Value::String(text) => filled.push_str(text),
                Value::Number(number) => write!(filled, "{number}").ok()?,
                other => write!(filled, "{other}").ok()?,
            }
            rest = after;
        }
        filled.push_str(rest);
        Some(filled)
    }
}

/// `serde_json::to_value` widens `2.3_f32` to 2.299999952316284. Its text has the digits as written.
fn to_value(value: &impl Serialize) -> serde_json::Result<Value> {
    let widened = serde_json::to_value(value)?;
    if !may_hold_f32(&widened) {
        return Ok(widened);
    }
    let text = serde_json::to_string(value)?;
    // The standard library reads a float exactly, which `serde_json` does not promise.
    text.parse::<f64>().map(Value::from).or_else(|_| serde_json::from_str(&text))
}

fn may_hold_f32(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(may_hold_f32),
        Value::Object(members) => members.values().any(may_hold_f32),
        value => value.is_f64() && value.as_f64().is_some_and(|it| f64::from(it as f32) == it),
    }
}

/// For a value that another crate has widened, so that only its digits tell of an `f32`.
#[cfg(any(feature = "validator", feature = "validator-0_20"))]
pub(crate) fn as_written(value: &Value) -> Value {
    let Some(wide) = value.as_f64().filter(|_| may_hold_f32(value)) else { return value.clone() };
    let (long, short) = (format!("{wide:e}"), format!("{:e}", wide as f32));
    let digits =
        |text: &str| text.bytes().take_while(|it| *it != b'e').filter(u8::is_ascii_digit).count();
    // 2147483648.0 and 1234567.125 fit an `f32` too, but are more likely meant as they are.
    let is_f32 = match wide.fract() == 0.0 {
        true => digits(&short) <= f32::DIGITS as usize,
        false => digits(&long) > digits(&short) + 2,
    };
    short.parse::<f64>().ok().filter(|_| is_f32).unwrap_or(wide).into()
}
