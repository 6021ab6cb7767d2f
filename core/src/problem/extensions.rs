use std::collections::HashSet;

use serde::Serialize;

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

    /// Continues a JSON object that is open and has a member already.
    pub(crate) fn append_to(&self, object: &mut Vec<u8>) {
        object.extend_from_slice(&self.members);
    }

    /// As a JSON object of their own, if there are any.
    pub(crate) fn to_json(&self) -> Option<String> {
        Some(["{", &String::from_utf8_lossy(self.members.get(1..)?), "}"].concat())
    }
}
