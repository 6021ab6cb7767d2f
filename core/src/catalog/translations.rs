use std::collections::BTreeSet;

use super::gather::gather;
use super::{Catalog, CheckError, Entry, framework};
use crate::i18n::built_in::{self, NOT_FOUND_GENERIC};
use crate::i18n::{Args, Translator, negotiate, table, title_key, unknown_language};
use crate::problem::status;

/// One message that a pipeline may ask a translator for.
struct Need<'a> {
    key: String,
    args: Vec<&'a str>,
    is_required: bool,
    has_built_in: bool,
}

impl Catalog {
    /// Checks each of the translator's languages against the catalog.
    ///
    /// # Errors
    ///
    /// If a language lacks a message key, a translation uses an argument that the error does not
    /// supply, or no caller could be answered from some file. The default language lacks nothing,
    /// since the source code is its text, and titles may be left untranslated.
    pub fn check_translations(&self, translator: &impl Translator) -> Result<(), CheckError> {
        let optional =
            built_in::keys().map(|key| Need { is_required: false, ..Need::built_in(key) });
        let has_routes = self.by_kind.iter().any(|entry| framework::has_kind(entry.kind()));
        let no_route = has_routes.then(|| Need::built_in(NOT_FOUND_GENERIC));
        let own = self.by_kind.iter().flat_map(Need::of);
        let needs: Vec<_> = own.chain(no_route).chain(optional).collect();
        let mut findings: BTreeSet<_> = gather(translator.findings());
        // Whatever its name, callers are answered in the default language.
        let default = self.pipeline.chosen_default_language();
        findings.retain(|it| !it.ends_with(&unknown_language(default)));
        for language in translator.languages() {
            if !negotiate::is_tag(&language) {
                findings.insert(format!("{language}: it is no language tag such as `pt-BR`."));
            }
            let is_default = language.eq_ignore_ascii_case(default);
            for need in &needs {
                findings.extend(need.findings(translator, &language, is_default));
            }
        }
        let heading = "the translations do not fit the errors:".to_owned();
        CheckError::unless_empty(heading, findings.into_iter().collect())
    }
}

impl<'a> Need<'a> {
    #[inline]
    fn built_in(key: &str) -> Self {
        let args = table::holes(built_in::template("en", key).unwrap_or_default()).collect();
        Self { key: key.to_owned(), args, is_required: true, has_built_in: true }
    }

    #[inline]
    fn of(entry: &'a Entry) -> [Self; 2] {
        let key = entry.message_key();
        let own = |key: String, args: &[&'a str], is_required| Self {
            key,
            args: args.to_vec(),
            is_required,
            has_built_in: false,
        };
        let message = match entry.status() {
            Some(status) if !entry.is_user_friendly => match status.as_u16() {
                404 => Self::built_in(NOT_FOUND_GENERIC),
                status => Self::built_in(status::wording(status).message_key),
            },
            _ if framework::is_built_in(entry.kind()) && built_in::has_key(key) => {
                Self::built_in(key)
            }
            _ => own(key.to_owned(), entry.case.args, !entry.has_stale_key),
        };
        [message, own(title_key(key), &[], false)]
    }

    fn findings(
        &self,
        translator: &impl Translator,
        language: &str,
        is_default: bool,
    ) -> Vec<String> {
        let key = &self.key;
        let used = translator.args_of(language, key);
        let unsupplied = used.iter().flatten().filter(|name| !self.args.contains(&name.as_str()));
        let findings: Vec<String> = unsupplied
            .map(|name| {
                format!("{language}: `{key}` uses `{name}`, which the error does not supply.")
            })
            .collect();

        let args = self.args.iter().fold(Args::new(), |args, name| args.with(*name, 1));
        if !findings.is_empty() || translator.translate(language, key, &args).is_some() {
            return findings;
        }
        let is_covered =
            is_default || (self.has_built_in && built_in::template(language, key).is_some());
        match used {
            Some(_) => vec![format!("{language}: `{key}` cannot be formatted.")],
            None if self.is_required && !is_covered => {
                vec![format!("{language}: `{key}` is missing.")]
            }
            None => Vec::new(),
        }
    }
}
