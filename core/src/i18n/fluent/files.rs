//! Which file's entry each language gets.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use fluent_bundle::FluentResource;
use fluent_syntax::ast::{Attribute, Entry, Pattern};

use super::{Bundle, Fluent, number, rename};
use crate::text;

pub(super) struct File {
    /// Its path, for messages.
    pub(super) place: String,
    pub(super) audience: Audience,
    pub(super) resource: Arc<FluentResource>,
}

/// Whom a file is for. Where two define one name, the earlier kind wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Audience {
    /// `de.ftl` or `de/errors.ftl`.
    Language(String),
    /// `errors/de.ftl` or `errors.de.ftl`.
    LanguageOfPart(String),
    /// `templates/errors.ftl`: the text that translators start from.
    Source,
    Everyone,
}

/// A message or a term.
pub(super) struct Definition<'a> {
    pub(super) name: &'a str,
    pub(super) text: (Option<&'a Pattern<&'a str>>, &'a [Attribute<&'a str>]),
}

impl Definition<'_> {
    pub(super) fn plain_name(&self) -> &str {
        self.name.strip_suffix(rename::TERM).unwrap_or(self.name)
    }
}

impl Audience {
    pub(super) fn language(&self) -> Option<&str> {
        match self {
            Self::Language(language) | Self::LanguageOfPart(language) => Some(language),
            Self::Source | Self::Everyone => None,
        }
    }
}

impl File {
    pub(super) fn definitions(&self) -> impl Iterator<Item = Definition<'_>> {
        self.resource.entries().filter_map(|entry| {
            let (id, value, attributes) = match entry {
                Entry::Message(it) => (&it.id, it.value.as_ref(), &it.attributes),
                Entry::Term(it) => (&it.id, Some(&it.value), &it.attributes),
                _ => return None,
            };
            Some(Definition { name: id.name, text: (value, attributes) })
        })
    }

    /// `de.ftl:12`.
    pub(super) fn place_of(&self, definition: &Definition<'_>) -> String {
        let ftl = self.resource.source();
        let line = text::line_at(ftl.as_bytes(), rename::offset(ftl, definition.name));
        format!("{}:{line}", self.place)
    }

    fn is_empty(&self) -> bool {
        self.definitions().next().is_none()
    }
}

impl Fluent {
    /// Makes anew the bundles that the files from `first` on belong in.
    pub(super) fn bundle_from(&mut self, first: usize) {
        let mut languages = BTreeSet::new();
        for file in &self.files[first..] {
            match self.language_of(file) {
                Some(language) => drop(languages.insert(language.to_owned())),
                None => languages.extend(self.bundles.keys().cloned()),
            }
        }
        for language in languages {
            let bundle = self.bundle(&language);
            self.bundles.insert(language, bundle);
        }
    }

    /// `None` for a file that all share.
    fn language_of<'a>(&'a self, file: &'a File) -> Option<&'a str> {
        match &file.audience {
            Audience::Source => Some(self.source_language.as_deref().unwrap_or("en")),
            other => other.language(),
        }
    }

    fn bundle(&self, language: &str) -> Bundle {
        // Mozilla's `ja-JP-mac` has the plurals and the numbers of `ja-JP`.
        let mut stems = std::iter::successors(Some(language), |it| Some(it.rsplit_once('-')?.0));
        let id: unic_langid::LanguageIdentifier =
            stems.find_map(|stem| stem.parse().ok()).unwrap_or_default();
        let mut bundle = Bundle::new_concurrent(vec![id.clone()]);
        bundle.set_use_isolating(self.is_isolating);
        number::add_functions(&mut bundle, &id.to_string());
        for (_, file) in self.files_for(language) {
            // It fails for a name that an earlier file has, and adds the others.
            let _ = bundle.add_resource(Arc::clone(&file.resource));
        }
        bundle
    }

    /// Each with its place among all files. The one that wins is first.
    fn files_for(&self, language: &str) -> Vec<(usize, &File)> {
        let is_for = |file: &File| self.language_of(file).is_none_or(|it| it == language);
        let mut files: Vec<_> =
            self.files.iter().enumerate().filter(|(_, it)| is_for(it)).collect();
        files.sort_by_key(|(_, file)| &file.audience);
        files
    }

    /// A sentence for each file that no caller is answered from, and for each name that two files
    /// have an equal claim to, or that one has twice.
    pub(super) fn unused(&self) -> Vec<String> {
        let mut findings: BTreeSet<String> = self.misnamed.iter().cloned().collect();
        let mut is_used = vec![false; self.files.len()];
        for language in self.bundles.keys() {
            let files = self.files_for(language);
            let mut entries = files.iter().flat_map(|(_, file)| file.resource.entries());
            if !entries.any(|entry| matches!(entry, Entry::Message(_))) {
                let why = format!("`{language}` is taken for a language, and has only terms");
                let with_terms = files.iter().filter(|(_, file)| !file.is_empty());
                let own = with_terms.filter(|(_, file)| file.audience != Audience::Everyone);
                findings.extend(own.map(|(_, file)| never_used(&file.place, &why)));
            }
            let mut winners = HashMap::<&str, &File>::new();
            for (index, file) in files {
                // A language may well have its own copy of the source text.
                is_used[index] |= file.audience == Audience::Source;
                for definition in file.definitions() {
                    let name = definition.plain_name();
                    match winners.get(definition.name) {
                        None => {
                            winners.insert(definition.name, file);
                            is_used[index] = true;
                        }
                        Some(winner) if std::ptr::eq(*winner, file) => {
                            findings.insert(format!(
                                "{}: `{name}` is repeated.",
                                file.place_of(&definition)
                            ));
                        }
                        Some(winner) if winner.audience == file.audience => {
                            let (place, other) = (&file.place, &winner.place);
                            findings.insert(format!(
                                "{place}: `{name}` is not used, since {other} has it too."
                            ));
                        }
                        Some(_) => {}
                    }
                }
            }
        }
        let why = match self.bundles.is_empty() {
            true => "it is named for no language, and there is none to share it with",
            false => "other files replace all that it has",
        };
        let unused = self.files.iter().zip(is_used).filter(|(_, is_used)| !is_used);
        let unused = unused.map(|(file, _)| file).filter(|file| !file.is_empty());
        findings.extend(unused.map(|file| never_used(&file.place, why)));
        findings.into_iter().collect()
    }
}

pub(super) fn never_used(place: &str, why: &str) -> String {
    format!("{place}: no caller is answered from it: {why}.")
}
