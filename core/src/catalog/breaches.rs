//! The changes since a saved contract that a client would notice.

use std::collections::BTreeSet;

use serde_json::Value;

use super::constants::Values;
use super::extension::{self, Extension};
use super::gather::gather;
use super::promise::{self, Bodies, Promise};
use super::saved::Saved;
use super::{Catalog, Entry, fixed, places, sent};
use crate::pipeline::{Mapping, Pipeline};

pub(super) struct Comparison<'a> {
    pipeline: &'a Pipeline,
    saved: &'a Saved,
    current: &'a Saved,
    /// Those of `current.errors`, in their order.
    entries: Vec<Entry>,
}

impl<'a> Comparison<'a> {
    #[inline]
    pub(super) fn new(catalog: &'a Catalog, saved: &'a Saved, current: &'a Saved) -> Self {
        Self { pipeline: &catalog.pipeline, saved, current, entries: catalog.promised() }
    }

    #[inline]
    pub(super) fn breaches(&self) -> Vec<String> {
        let Self { saved, current, .. } = self;
        let mut findings = Vec::new();
        if saved.format != current.format {
            findings
                .push(format!("The format changed from {} to {}.", saved.format, current.format));
        }
        findings.extend(
            (dropped("header", &saved.headers, &current.headers))
                .chain(places::changes(&saved.body_members, &current.body_members))
                .map(|change| format!("Every failure: {change}.")),
        );
        let [was, is] = [saved, current].map(|it| &it.built_in_headers);
        let [had, has] = [was, is].map(|it| Vec::from_iter(it.keys().cloned()));
        findings.extend(
            (dropped("header", &had, &has).chain(altered("header", was, is, &has)))
                .map(|change| format!("Of those that the pipeline adds, {change}.")),
        );
        for old in saved.errors.iter().filter(|it| !self.is_renamed(it)) {
            // Where kinds share the code, it is enough that one of them keeps the promise.
            let heirs = self.heirs().filter(|(_, new)| new.code == old.code);
            let fewest = heirs.map(|heir| self.changes(old, heir)).min_by_key(Vec::len);
            let changes = fewest.unwrap_or_else(|| vec!["it is gone".to_owned()]);
            findings.extend(changes.iter().map(|change| format!("`{}`: {change}.", old.code)));
        }
        findings.dedup();
        findings
    }

    #[inline]
    pub(super) fn revivals(&self) -> Vec<String> {
        let misused = self.heirs().filter(|heir| {
            let mut meanings =
                self.saved.retired.iter().filter(|it| it.code == heir.1.code).peekable();
            meanings.peek().is_some() && meanings.all(|old| !self.changes(old, *heir).is_empty())
        });
        let codes: BTreeSet<_> = gather(misused.map(|(_, new)| &new.code));
        let remedy = "it was retired, and is back with another meaning; choose a new code";
        codes.into_iter().map(|code| format!("`{code}`: {remedy}.")).collect()
    }

    /// The codes that are gone, now or earlier.
    #[inline]
    pub(super) fn retired(&self) -> Vec<Promise> {
        let lately = self.saved.errors.iter().filter(|it| !self.is_renamed(it));
        let gone = self.saved.retired.iter().chain(lately).filter(|it| !self.current.has(&it.code));
        let mut retired: Vec<_> = gone.cloned().collect();
        retired.sort_by(|a, b| a.code.cmp(&b.code));
        retired
    }

    #[inline]
    fn heirs(&self) -> impl Iterator<Item = (&Entry, &Promise)> {
        self.entries.iter().zip(&self.current.errors)
    }

    /// Whether a new code has taken its place, and no response shows that.
    #[inline]
    fn is_renamed(&self, old: &Promise) -> bool {
        !self.current.has(&old.code)
            && self.heirs().any(|heir @ (entry, new)| {
                // A gRPC status always has the code.
                let is_for_grpc = entry.grpc_code.is_some() || self.pipeline.has_grpc_settings();
                (new.status == old.status && !is_for_grpc && !self.saved.has(&new.code))
                    && self.changes(old, heir).is_empty()
                    && !self.shows(old, entry, Mapping::with_code, &old.code)
            })
    }

    /// Whether responses would show that the name which `set` sets is no longer what it `was`.
    #[inline]
    fn shows(
        &self,
        old: &Promise,
        entry: &Entry,
        set: fn(Mapping, String) -> Mapping,
        was: &str,
    ) -> bool {
        let rename = |name: &str| set(Mapping::new(), name.to_owned());
        let values = |names| fixed::values(entry, self.pipeline, &names);
        // A body may look the name up. What it finds is among the values, if the file has them.
        fixed::quotes(entry, self.pipeline, &rename)
            || (old.values.is_none() && values(rename(was)) != values(Mapping::new()))
    }

    #[inline]
    fn changes(&self, old: &Promise, (entry, new): (&Entry, &Promise)) -> Vec<String> {
        let mut changes = Vec::new();
        if old.status != new.status {
            let [from, to] = [old, new]
                .map(|it| it.status.map_or("one set at run time".into(), |n| n.to_string()));
            changes.push(format!("the status changed from {from} to {to}"));
        }
        if old.grpc_code != new.grpc_code {
            let [from, to] = [old, new].map(|it| it.grpc_code.as_deref().unwrap_or("the status's"));
            changes.push(format!("the gRPC code changed from {from} to {to}"));
        }
        if old.type_uri != new.type_uri
            && self.shows(old, entry, Mapping::with_type_uri, &old.type_uri)
        {
            changes.push(format!("the type changed from `{}` to `{}`", old.type_uri, new.type_uri));
        }
        for key in old.message_keys.iter().filter(|key| !new.message_keys.contains(key)) {
            if self.shows(old, entry, Mapping::with_message_key, key) {
                let now = new.message_keys.join("` or `");
                changes.push(format!("the message key changed from `{key}` to `{now}`"));
            }
        }
        if old.has_field_errors && !new.has_field_errors {
            changes.push("it no longer carries field errors".to_owned());
        }
        changes.extend(dropped("extension", &old.extensions, &new.extensions));
        for (name, was) in &old.extension_types {
            let constant =
                new.constants.extensions.get(name).map(|it| Extension::constant("", it).promise());
            if let Some(is) = new.extension_types.get(name).or(constant.as_ref()) {
                changes.extend(extension::changes(name, was, is));
            }
        }
        changes.extend(dropped("header", &old.headers, &new.headers));
        let (was, is) = (&old.constants, &new.constants);
        changes.extend(altered("extension", &was.extensions, &is.extensions, &new.extensions));
        changes.extend(altered("header", &was.headers, &is.headers, &new.headers));

        let basic = old.values.is_none().then(|| promise::bodies(entry, |it| it.is_basic));
        let has_body = entry.status().is_none_or(|it| !sent::has_no_body(it.as_u16()));
        if let (Some(old), Some(new), true) =
            (&old.bodies, basic.as_ref().unwrap_or(&new.bodies), has_body)
        {
            changes.extend(body_changes(old, new));
        }
        if let (Some(old), Some(new)) = (&old.values, &new.values) {
            add_lost_values(old, new, &mut changes);
        }
        changes
    }
}

#[inline]
fn dropped(what: &str, before: &[String], after: &[String]) -> impl Iterator<Item = String> {
    let dropped = before.iter().filter(|name| !after.contains(name));
    dropped.map(move |name| format!("the {what} `{name}` was dropped"))
}

/// Of the constants whose names are `kept`.
#[inline]
fn altered(
    what: &str,
    before: &Values,
    after: &Values,
    kept: &[String],
) -> impl Iterator<Item = String> {
    let altered =
        before.iter().filter(|(name, was)| kept.contains(name) && after.get(*name) != Some(was));
    altered.map(move |(name, was)| match after.get(name) {
        Some(is) => format!("the {what} `{name}` changed from {was} to {is}"),
        None => format!("the {what} `{name}` is no longer always {was}"),
    })
}

#[inline]
fn body_changes(old: &Bodies, new: &Bodies) -> Vec<String> {
    let [from, to] = [old, new].map(|bodies| {
        let names = bodies.keys().map(|name| if name.is_empty() { "no body" } else { name });
        Vec::from_iter(gather::<BTreeSet<_>, _>(names)).join(" or ")
    });
    let media_types = (from != to).then(|| format!("it was sent as {from}, and now as {to}"));
    let members = old.iter().filter_map(|(name, was)| Some(places::changes(was, new.get(name)?)));
    media_types.into_iter().chain(members.flatten()).collect()
}

#[inline]
fn add_lost_values(old: &fixed::Fixed, new: &fixed::Fixed, changes: &mut Vec<String>) {
    for (place, before) in old {
        let what = match place.chars().next() {
            None => "the body".to_owned(),
            Some('/') => format!("the member `{place}`"),
            Some(_) => format!("the header `{place}`"),
        };
        let after = new.get(place).map_or(&[][..], Vec::as_slice);
        let [lost, gained] = [(&before[..], after), (after, before)].map(|(these, those)| {
            let only_here = these.iter().filter(|it| !those.contains(it));
            Vec::from_iter(only_here.map(Value::to_string)).join(" and ")
        });
        if !lost.is_empty() && !changes.iter().any(|said| said.starts_with(&what)) {
            changes.push(match gained.as_str() {
                "" => format!("{what} no longer has {lost}"),
                _ => format!("{what} changed from {lost} to {gained}"),
            });
        }
    }
}
