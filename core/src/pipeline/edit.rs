//! The last edit of a JSON object, which moves its members without reading their values.

use std::fmt;
use std::ops::Range;

use serde::Serialize;
use serde_json::Value;

use super::FailedRequest;
use crate::guard::{log_fault, run_rule};
use crate::json::{self, member_spans};
use crate::rules::Once;

/// The members of an error's body, in order, for the [last edit](crate::pipeline::Pipeline::edit).
///
/// ```
/// let pipeline = thisproblem::Pipeline::new().edit(|body, request| {
///     body.rename("errorCode", "code");
///     body.remove("messageKey");
///     body.set("method", request.method().as_str());
/// });
/// ```
#[derive(Clone)]
pub struct ErrorBody {
    /// The object as it was written, and after it each name and value that an edit gave.
    json: String,
    /// Each name, and where its value is.
    members: Vec<(Name, Range<usize>)>,
}

#[derive(Clone)]
enum Name {
    /// Where it stands with no escapes.
    Plain(Range<usize>),
    Escaped(String),
}

impl ErrorBody {
    /// A copy of one member.
    pub fn get(&self, name: &str) -> Option<Value> {
        serde_json::from_str(&self.json[self.members[self.place(name)?].1.clone()]).ok()
    }

    /// The members' names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|(name, _)| match name {
            Name::Plain(span) => &self.json[span.clone()],
            Name::Escaped(name) => name,
        })
    }

    /// Replaces a member in its place, or adds it last. `None` removes it. A value that fails to
    /// serialize is logged and changes nothing.
    pub fn set(&mut self, name: &str, value: impl Serialize) {
        let value = match crate::guard::attempt(|| serde_json::to_string(&value)) {
            Ok(null) if null == "null" => {
                self.take(name);
                return;
            }
            Ok(value) => self.push(&value),
            Err(why) => return log_fault(&format!("member `{name}` was not set: {why}")),
        };
        match self.place(name) {
            Some(place) => self.members[place].1 = value,
            None => {
                let name = Name::Plain(self.push(name));
                self.members.push((name, value));
            }
        }
    }

    /// Takes a member out.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        let span = self.take(name)?;
        serde_json::from_str(&self.json[span]).ok()
    }

    /// Renames a member in its place, if there is one, and drops any that had the new name.
    pub fn rename(&mut self, from: &str, to: &str) {
        if from != to && self.place(from).is_some() {
            self.take(to);
            if let Some(place) = self.place(from) {
                self.members[place].0 = Name::Plain(self.push(to));
            }
        }
    }

    fn of(json: String) -> Self {
        let mut body = Self { json, members: Vec::with_capacity(12) };
        for (quoted, value) in member_spans(&body.json) {
            let name = match &body.json[quoted.clone()] {
                name if name.contains('\\') => {
                    Name::Escaped(serde_json::from_str(name).unwrap_or_default())
                }
                _ => Name::Plain(quoted.start + 1..quoted.end - 1),
            };
            body.members.push((name, value));
        }
        body
    }

    fn to_json(&self) -> Vec<u8> {
        let mut json = Vec::with_capacity(self.json.len() + 4 * self.members.len());
        json.push(b'{');
        for (name, (_, value)) in self.names().zip(&self.members) {
            json.extend((json.len() > 1).then_some(b','));
            json::write_str(&mut json, name);
            json.push(b':');
            json.extend_from_slice(self.json[value.clone()].as_bytes());
        }
        json.push(b'}');
        json
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.names().position(|known| known == name)
    }

    /// A flattened struct can write a name twice, and a removed one must not stay.
    fn take(&mut self, name: &str) -> Option<Range<usize>> {
        std::iter::from_fn(|| Some(self.members.remove(self.place(name)?).1)).last()
    }

    fn push(&mut self, text: &str) -> Range<usize> {
        self.json.push_str(text);
        self.json.len() - text.len()..self.json.len()
    }
}

impl fmt::Debug for ErrorBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ErrorBody").field(&String::from_utf8_lossy(&self.to_json())).finish()
    }
}

impl FailedRequest {
    pub(crate) fn edit(&self, json: &mut Vec<u8>) {
        let mut edits = self.nest.scopes().flat_map(|scope| &scope.edits).peekable();
        if edits.peek().is_none() || !json.trim_ascii_start().starts_with(b"{") {
            return;
        }
        let mut body = ErrorBody::of(String::from_utf8(std::mem::take(json)).unwrap_or_default());
        let mut once = Once::default();
        for edit in edits.filter(|edit| once.is_first(edit)) {
            // An edit that panics halfway leaves nothing behind.
            let before = body.clone();
            if run_rule("an edit", || edit(&mut body, self)).is_none() {
                body = before;
            }
        }
        *json = body.to_json();
    }
}
