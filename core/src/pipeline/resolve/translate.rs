//! Finds each text of a response in the caller's languages.

use std::borrow::Cow;

use crate::error::AppError;
use crate::guard::run_rule;
use crate::i18n::built_in::{self, NOT_FOUND_GENERIC};
use crate::i18n::{Args, negotiate, title_key};
use crate::pipeline::nest::Nest;
use crate::pipeline::scope::Source;
use crate::pipeline::snapshot::Snapshot;
use crate::problem::{Extras, base_kinds, status};
use crate::validation::FieldError;
use crate::wire::StoredFailure;

/// The languages to try for one request, best first.
pub(crate) struct Languages<'a> {
    candidates: Vec<&'a str>,
    pub(crate) default: &'a str,
    sources: Vec<&'a Source>,
}

/// Whose text is translated. The library's translations are only for the library's text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Author {
    Library,
    Application,
}

pub(crate) struct Translated<'a> {
    pub(crate) text: String,
    pub(crate) language: &'a str,
    is_built_in: bool,
}

impl<'a> Languages<'a> {
    /// `None` if no pipeline translates.
    pub(crate) fn of(nest: &'a Nest) -> Option<Self> {
        let (snapshots, settings) = (nest.snapshots(), nest.settings());
        let request = snapshots.clone().find(|it| it.pipeline.0.translates())?;
        let sources: Vec<_> = snapshots.clone().flat_map(|it| &it.pipeline.0.translators).collect();
        let default = settings.default_language();

        let mut supported = Vec::with_capacity(8);
        supported.push(default);
        let supplied = sources.iter().flat_map(|source| &source.languages).map(String::as_str);
        for language in supplied.chain(built_in::LANGUAGES) {
            if !supported.iter().any(|known| known.eq_ignore_ascii_case(language)) {
                supported.push(language);
            }
        }

        let header = match snapshots.clone().find_map(chosen_by_hook) {
            Some(chosen) => chosen.into(),
            None => {
                let lines = request.header("accept-language");
                let lines = lines.map(|line| match str::from_utf8(line.as_bytes()) {
                    Ok(text) => Cow::Borrowed(text),
                    Err(_) => String::from_utf8_lossy(line.as_bytes()),
                });
                lines.reduce(|all, line| format!("{all},{line}").into()).unwrap_or_default()
            }
        };
        let mut candidates = negotiate::accepted(&header, &supported);
        if !candidates.contains(&default) {
            candidates.push(default);
        }
        Some(Self { candidates, default, sources })
    }

    /// The first of `keys` in the best language that has one.
    pub(crate) fn find(&self, keys: &[&str], args: &Args, by: Author) -> Option<Translated<'a>> {
        for &language in &self.candidates {
            let mut suppliers = self.suppliers(language).peekable();
            // With no translations of the default language, the source code is its only text.
            let is_last = language == self.default && suppliers.peek().is_none();
            let supplied = suppliers.find_map(|(source, tag)| {
                let translate = |key| source.translator.translate(tag, key, args);
                keys.iter().find_map(|key| run_rule("a translator", || translate(key))?)
            });
            let stock = || keys.iter().find_map(|key| built_in::translate(language, key, args));
            let is_built_in = supplied.is_none();
            match supplied.or_else(|| (by == Author::Library).then(stock)?) {
                Some(text) => return Some(Translated { text, language, is_built_in }),
                None if is_last => break,
                None => {}
            }
        }
        None
    }

    fn suppliers(&self, language: &str) -> impl Iterator<Item = (&'a Source, &'a str)> {
        self.sources.iter().filter_map(move |&source| {
            let tag = source.languages.iter().find(|tag| tag.eq_ignore_ascii_case(language))?;
            Some((source, tag.as_str()))
        })
    }

    /// The message of a user-friendly error.
    pub(crate) fn message(&self, error: &AppError, extras: &Extras<'_>) -> Option<Translated<'a>> {
        match author_of_message(error, extras)? {
            Author::Library => {
                let mut found = self.stock(error.message_key(), &extras.args, Author::Library)?;
                // The error has the built-in English already, and perhaps a wrapper's words too.
                if found.is_built_in && built_in::is_english(found.language) {
                    found.text = error.public_message();
                }
                Some(found)
            }
            Author::Application => {
                self.find(&[error.message_key()], &extras.args, Author::Application)
            }
        }
    }

    /// The message under one of the library's keys.
    pub(crate) fn stock(&self, key: &str, args: &Args, by: Author) -> Option<Translated<'a>> {
        let is_not_found = key == base_kinds::NOT_FOUND.message_key();
        if is_not_found && args.get("resourceName").is_none() {
            return self.find(&[NOT_FOUND_GENERIC, key], args, by);
        }
        self.find(&[key], args, by)
    }

    pub(crate) fn title(&self, error: &AppError) -> Option<Cow<'a, str>> {
        if error.title().is_none() {
            let key = status::wording(error.status().as_u16()).title_key;
            return Some(self.find(&[key], &Args::new(), Author::Library)?.text.into());
        }
        let keys = title_keys(error);
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        Some(self.find(&keys, &Args::new(), Author::Application)?.text.into())
    }

    pub(crate) fn field_error(&self, error: &FieldError) -> Option<Translated<'a>> {
        let author = if error.is_stock() { Author::Library } else { Author::Application };
        error.key().and_then(|_| self.find(&Vec::from_iter(error.keys()), error.args(), author))
    }
}

/// `None` if the error's key does not name its message.
pub(crate) fn author_of_message(error: &AppError, extras: &Extras<'_>) -> Option<Author> {
    if extras.has_stock_message {
        return Some(Author::Library);
    }
    // The key of `Conflict::new("That slug is taken.")` names the default message, not this.
    let is_overridden = base_kinds::ALL.contains(&error.kind())
        && built_in::has_key(error.message_key())
        && StoredFailure::of(error).is_none();
    (!is_overridden && !extras.has_stale_key).then_some(Author::Application)
}

/// A declared title is found under the error's key, or that of an ancestor it came from.
pub(crate) fn title_keys(error: &AppError) -> Vec<String> {
    if let Some(stored) = StoredFailure::of(error) {
        return stored.0.title_keys.clone();
    }
    let Some(title) = error.title() else { return Vec::new() };
    let sharing = error.kind().lineage().take_while(|kind| kind.title() == Some(title));
    [error.message_key()]
        .into_iter()
        .chain(sharing.map(|it| it.message_key()))
        .map(title_key)
        .collect()
}

fn chosen_by_hook(snapshot: &Snapshot) -> Option<String> {
    let (hook, parts) = (snapshot.pipeline.0.settings.language.as_ref()?, snapshot.parts()?);
    run_rule("the language hook", || hook(parts))?
}
