//! Holds the catalog to a saved copy, so that a change which breaks clients fails a test.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, fs, io};

use super::constants::Values;
use super::extension::Extension;
use super::gather::gather;
use super::saved::{Bodies, Promise, Saved};
use super::{Catalog, CheckError, Entry, extension, places};

const SWITCH: &str = "THISPROBLEM_UPDATE_CONTRACT";

type ByCode<'a> = BTreeMap<&'a str, Vec<&'a Promise>>;

impl Catalog {
    /// Compares the catalog with the one saved at `path`. Additions pass.
    ///
    /// With the environment variable `THISPROBLEM_UPDATE_CONTRACT=1`, it
    /// [updates](Self::update_contract) the file instead.
    ///
    /// # Errors
    ///
    /// If a code is gone, a status, a gRPC code, a `type`, a message key or the format changed, field errors, an
    /// extension or a header were dropped, an extension has another type or became optional, a
    /// constant has another value, a member of your own body is gone or changed, a
    /// retired code is back with another meaning, unrelated kinds share a code, or the file is
    /// missing or damaged.
    pub fn check_contract(&self, path: impl AsRef<Path>) -> Result<(), CheckError> {
        let path = path.as_ref();
        if env::var_os(SWITCH).is_some_and(|value| value == "1") {
            return self.update_contract(path);
        }
        let missing = || unusable(path, format!("it does not exist; create it with {SWITCH}=1"));
        let (saved, current) = (load(path)?.ok_or_else(missing)?, Saved::of(self));
        let now = by_code(&current.errors);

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
        findings.extend(saved.errors.iter().flat_map(|promise| breaches(promise, &now)));
        findings.dedup();
        findings.extend(revivals(&saved, &now).chain(self.defects()));
        let remedy = format!("if that is meant, run again with {SWITCH}=1");
        CheckError::unless_empty(format!("the API breaks {} ({remedy}):", path.display()), findings)
    }

    /// Saves the catalog at `path`. Codes that are gone stay in the file as retired.
    ///
    /// # Errors
    ///
    /// If a retired code is back with another meaning, unrelated kinds share a code, or the file
    /// is damaged or cannot be written. The file is then left as it is.
    pub fn update_contract(&self, path: impl AsRef<Path>) -> Result<(), CheckError> {
        let path = path.as_ref();
        let mut current = Saved::of(self);
        let mut findings: Vec<String> = self.defects().collect();
        if let Some(saved) = load(path)? {
            let now = by_code(&current.errors);
            findings.extend(revivals(&saved, &now));
            let earlier = saved.retired.into_iter().chain(saved.errors);
            current.retired = earlier.filter(|it| !now.contains_key(it.code.as_str())).collect();
            current.retired.sort_by(|a, b| a.code.cmp(&b.code));
        }
        CheckError::unless_empty(format!("{} was not updated:", path.display()), findings)?;
        save(path, &current.to_json())
            .map_err(|why| unusable(path, format!("it cannot be written: {why}")))
    }

    /// What no saved file can make right.
    #[inline]
    fn defects(&self) -> impl Iterator<Item = String> {
        self.conflict_reports().chain(self.by_kind.iter().filter_map(Entry::own_body_fault))
    }
}

#[inline]
fn by_code(promises: &[Promise]) -> ByCode<'_> {
    let mut groups = ByCode::new();
    promises.iter().for_each(|it| groups.entry(&it.code).or_default().push(it));
    groups
}

/// Where kinds share the code, it is enough that one of them keeps the promise.
#[inline]
fn breaches(promise: &Promise, now: &ByCode<'_>) -> Vec<String> {
    let heirs = now.get(promise.code.as_str()).into_iter().flatten();
    let fewest = heirs.map(|heir| changes(promise, heir)).min_by_key(Vec::len);
    let changes = fewest.unwrap_or_else(|| vec!["it is gone".to_owned()]);
    changes.into_iter().map(|change| format!("`{}`: {change}.", promise.code)).collect()
}

#[inline]
fn changes(old: &Promise, new: &Promise) -> Vec<String> {
    let mut changes = Vec::new();
    if old.status != new.status {
        let [from, to] =
            [old, new].map(|it| it.status.map_or("one set at run time".into(), |n| n.to_string()));
        changes.push(format!("the status changed from {from} to {to}"));
    }
    if old.grpc_code != new.grpc_code {
        let [from, to] = [old, new].map(|it| it.grpc_code.as_deref().unwrap_or("the status's"));
        changes.push(format!("the gRPC code changed from {from} to {to}"));
    }
    if old.type_uri != new.type_uri {
        changes.push(format!("the type changed from `{}` to `{}`", old.type_uri, new.type_uri));
    }
    for key in old.message_keys.iter().filter(|key| !new.message_keys.contains(key)) {
        let now = new.message_keys.join("` or `");
        changes.push(format!("the message key changed from `{key}` to `{now}`"));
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
    if let (Some(old), Some(new)) = (&old.bodies, &new.bodies) {
        body_changes(old, new, &mut changes);
    }
    changes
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
fn body_changes(old: &Bodies, new: &Bodies, changes: &mut Vec<String>) {
    let [from, to] = [old, new].map(|bodies| {
        let names = bodies.keys().map(|name| if name.is_empty() { "no body" } else { name });
        Vec::from_iter(gather::<BTreeSet<_>, _>(names)).join(" or ")
    });
    if from != to {
        changes.push(format!("it was sent as {from}, and now as {to}"));
    }
    for (media_type, before) in old {
        changes.extend(new.get(media_type).into_iter().flat_map(|it| places::changes(before, it)));
    }
}

#[inline]
fn revivals<'a>(saved: &'a Saved, now: &'a ByCode<'_>) -> impl Iterator<Item = String> + 'a {
    by_code(&saved.retired).into_iter().filter_map(|(code, meanings)| {
        let is_as_before = |new: &&Promise| meanings.iter().any(|old| changes(old, new).is_empty());
        let is_misused = !now.get(code)?.iter().all(is_as_before);
        is_misused.then(|| {
            format!(
                "`{code}`: it was retired, and is back with another meaning; choose a new code."
            )
        })
    })
}

#[inline]
fn load(path: &Path) -> Result<Option<Saved>, CheckError> {
    match fs::read(path) {
        Ok(bytes) => Saved::read(&bytes).map(Some).map_err(|why| unusable(path, why)),
        Err(why) if why.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(why) => Err(unusable(path, format!("it cannot be read: {why}"))),
    }
}

/// A crash halfway must not leave half a file.
#[inline]
fn save(path: &Path, json: &str) -> io::Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    target.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = target.with_added_extension(format!("{:08x}.tmp", fastrand::u32(..)));
    let saved = fs::write(&draft, json).and_then(|()| fs::rename(&draft, &target));
    saved.inspect_err(|_| drop(fs::remove_file(&draft)))
}

#[inline]
fn unusable(path: &Path, why: String) -> CheckError {
    CheckError::new(format!("the contract {} cannot be used:", path.display()), vec![why])
}
