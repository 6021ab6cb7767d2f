use std::collections::HashSet;

use serde::Serialize;

use super::FREE_IN_OWN_BODY;
use crate::json;

/// The members that an error adds to its body, written once and in the order given.
#[derive(Clone, Default)]
pub(crate) struct Extensions {
    /// Each as `,"name":value`.
    members: Vec<u8>,
    names: HashSet<String>,
}

impl Extensions {
    /// A `null` is left out, and the first value for a name wins.
    pub(super) fn add<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        value: &T,
    ) -> Result<(), String> {
        let start = self.members.len();
        self.members.push(b',');
        json::write_str(&mut self.members, name);
        self.members.push(b':');
        let written = json::write_unless_null(&mut self.members, value);
        if !(written == Ok(true) && self.names.insert(name.to_owned())) {
            self.members.truncate(start);
        }
        written.map(drop)
    }

    /// Continues a problem that is open. An own body can make one too, of extensions that have its names.
    pub(crate) fn append_to(&self, problem: &mut Vec<u8>) {
        if !FREE_IN_OWN_BODY.iter().any(|name| self.names.contains(*name)) {
            return problem.extend_from_slice(&self.members);
        }
        let object = self.to_json().unwrap_or_default();
        for (name, value) in json::member_spans(&object) {
            if !FREE_IN_OWN_BODY.contains(&object[name.clone()].trim_matches('"')) {
                problem.push(b',');
                problem.extend_from_slice(&object.as_bytes()[name.start..value.end]);
            }
        }
    }

    /// As a JSON object of their own, if there are any.
    pub(crate) fn to_json(&self) -> Option<String> {
        Some(["{", &String::from_utf8_lossy(self.members.get(1..)?), "}"].concat())
    }
}
