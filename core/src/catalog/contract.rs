//! Holds the catalog to a saved copy, so that a change which breaks clients fails a test.

use std::path::Path;
use std::{env, fs, io};

use super::breaches::Comparison;
use super::saved::Saved;
use super::{Catalog, CheckError, Entry};
use crate::guard::log_fault;

const SWITCH: &str = "THISPROBLEM_UPDATE_CONTRACT";

impl Catalog {
    /// Compares the catalog with the one saved at `path`. Additions pass.
    ///
    /// With the environment variable `THISPROBLEM_UPDATE_CONTRACT=1`, it
    /// [updates](Self::update_contract) the file instead.
    ///
    /// # Errors
    ///
    /// If a client would notice a change: a code is gone, or a status, a gRPC code, a `type`, a message
    /// key, a constant or the format changed; field errors, an extension, a header or a member of your
    /// own body were dropped, became optional or have another type. Also if a retired code is back with
    /// another meaning, unrelated kinds share a code, or the file is missing or damaged.
    pub fn check_contract(&self, path: impl AsRef<Path>) -> Result<(), CheckError> {
        let path = path.as_ref();
        if env::var_os(SWITCH).is_some_and(|value| value == "1") {
            return self.update_contract(path);
        }
        let missing = || unusable(path, format!("it does not exist; create it with {SWITCH}=1"));
        let (saved, current) = (load(path)?.ok_or_else(missing)?, Saved::of(self));
        let comparison = Comparison::new(self, &saved, &current);
        let findings = [comparison.breaches(), comparison.revivals(), self.defects()].concat();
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
        let mut findings = self.defects();
        if let Some(saved) = load(path)? {
            let comparison = Comparison::new(self, &saved, &current);
            findings.extend(comparison.revivals());
            current.retired = comparison.retired();
        }
        CheckError::unless_empty(format!("{} was not updated:", path.display()), findings)?;
        save(path, &current.to_json())
            .map_err(|why| unusable(path, format!("it cannot be written: {why}")))
    }

    /// What no saved file can make right.
    #[inline]
    fn defects(&self) -> Vec<String> {
        // These fail nothing, since an error that is made at run time may have the code.
        self.idle_rules().iter().for_each(|it| log_fault(it));
        let faults = self.by_kind.iter().filter_map(Entry::own_body_fault);
        self.conflict_reports().chain(faults).collect()
    }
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
    let mut draft = target.clone().into_os_string();
    draft.push(format!(".{:08x}.tmp", fastrand::u32(..)));
    let saved = fs::write(&draft, json).and_then(|()| fs::rename(&draft, &target));
    saved.inspect_err(|_| drop(fs::remove_file(&draft)))
}

#[inline]
fn unusable(path: &Path, why: String) -> CheckError {
    CheckError::new(format!("the contract {} cannot be used:", path.display()), vec![why])
}
