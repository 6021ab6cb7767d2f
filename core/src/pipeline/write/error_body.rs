use serde::Serialize;
use serde_json::Value;

use crate::guard::log_fault;
use crate::json::{Json, Members};

/// The members of an error's body, in order, for the [last edit](crate::pipeline::Pipeline::edit).
///
/// ```
/// let pipeline = thisproblem::Pipeline::new().edit(|body, request| {
///     body.rename("errorCode", "code");
///     body.remove("messageKey");
///     body.set("method", request.method().as_str());
/// });
/// ```
#[derive(Clone, Debug)]
pub struct ErrorBody(pub(in crate::pipeline) Members);

impl ErrorBody {
    /// A copy of one member.
    pub fn get(&self, name: &str) -> Option<Value> {
        serde_json::to_value(self.0.get(name)?).ok()
    }

    /// The members' names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name)
    }

    /// Replaces a member in its place, or adds it last. `None` removes it. A value that fails to
    /// serialize is logged and changes nothing.
    pub fn set(&mut self, name: &str, value: impl Serialize) {
        match Json::of(&value) {
            Ok(value) => self.0.set(name, value),
            Err(why) => log_fault(&format!("member `{name}` was not set: {why}")),
        }
    }

    /// Takes a member out.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        serde_json::to_value(self.0.remove(name)?).ok()
    }

    /// Renames a member in its place, if there is one, and drops any that had the new name.
    pub fn rename(&mut self, from: &str, to: &str) {
        self.0.rename(from, to);
    }
}
