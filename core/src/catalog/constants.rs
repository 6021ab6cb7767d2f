//! The values that every error of an entry has.

use std::collections::BTreeMap;

use serde_json::Value;

use super::gather::gather;
use super::sample::{Fill, Sample};
use crate::problem::{Case, Extras, Wanted};

pub(crate) type Values = BTreeMap<String, Value>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Constants {
    pub(crate) extensions: Values,
    pub(crate) headers: Values,
}

impl Constants {
    /// What a sample with no fields sends, but for the names that a field can fill.
    #[inline]
    pub(super) fn of(case: Case, own_members: bool) -> Self {
        let extras =
            Extras::of(&Sample::new(case, Fill::Least), Wanted { own_members, ..Wanted::SENT });
        let object = extras.extensions.to_json().unwrap_or_default();
        let mut extensions: Values = serde_json::from_str(&object).unwrap_or_default();
        extensions.retain(|name, _| !case.extensions.contains(&name.as_str()));

        let headers =
            extras.headers.iter().filter(|(name, _)| !case.headers.contains(&name.as_str()));
        let headers =
            headers.filter_map(|(name, it)| Some((name.to_string(), it.to_str().ok()?.into())));
        Self { extensions, headers: gather(headers) }
    }

    #[inline]
    pub(super) fn keep_common(&mut self, other: &Self) {
        self.extensions.retain(|name, value| other.extensions.get(name) == Some(value));
        self.headers.retain(|name, value| other.headers.get(name) == Some(value));
    }
}

/// For a reference page: `retry-after, x-plan: "free"`.
pub(super) fn list<'a>(names: impl IntoIterator<Item = &'a str>, values: &Values) -> String {
    let line = |name: &str| values.get(name).map_or(name.to_owned(), |it| format!("{name}: {it}"));
    names.into_iter().map(line).collect::<Vec<_>>().join(", ")
}
