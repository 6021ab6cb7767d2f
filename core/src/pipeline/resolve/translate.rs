//! Finds each text of a response in the caller's languages.

use crate::error::AppError;
use crate::guard::run_rule;
use crate::i18n::built_in::{self, NOT_FOUND_GENERIC};
use crate::i18n::{Args, negotiate, title_key};
use crate::pipeline::request::{Header, Visit};
use crate::pipeline::scope::{Settings, Source};
use crate::problem::{Extras, base_kinds, status};
use crate::validation::FieldError;

/// The languages to try for one request, best first.
pub(in crate::pipeline) struct Languages<'a> {
    candidates: Vec<&'a str>,
    pub(in crate::pipeline) default: &'a str,
    sources: Vec<&'a Source>,
}

/// Whose text is translated. The library's translations are only for the library's text.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::pipeline) enum Author {
    Library,
    Application,
}

pub(in crate::pipeline) struct Translated<'a> {
    pub(in crate::pipeline) text: String,
    pub(in crate::pipeline) language: &'a str,
}

impl<'a> Languages<'a> {
    /// `None` if no pipeline translates.
    pub(in crate::pipeline) fn of(visits: &'a [Visit], settings: &'a Settings) -> Option<Self> {
        let request = &visits.iter().find(|visit| visit.pipeline.0.translates())?.request;
        let sources: Vec<_> = visits.iter().flat_map(|it| &it.pipeline.0.translators).collect();
        let default = settings.default_language();

        let mut supported = vec![default];
        let supplied = sources.iter().flat_map(|source| &source.languages).map(String::as_str);
        for language in supplied.chain(built_in::LANGUAGES) {
            if !supported.iter().any(|known| known.eq_ignore_ascii_case(language)) {
                supported.push(language);
            }
        }

        let header = visits.iter().find_map(chosen_by_hook).unwrap_or_else(|| {
            let lines = request.header(Header::AcceptLanguage).map(|line| line.to_str().ok());
            lines.collect::<Option<Vec<_>>>().unwrap_or_default().join(",")
        });
        let mut candidates = negotiate::accepted(&header, &supported);
        if !candidates.contains(&default) {
            candidates.push(default);
        }
        Some(Self { candidates, default, sources })
    }

    /// The first of `keys` in the best language that has one.
    pub(in crate::pipeline) fn find(
        &self,
        keys: &[&str],
        args: &Args,
        by: Author,
    ) -> Option<Translated<'a>> {
        for &language in &self.candidates {
            let mut suppliers = self.suppliers(language).peekable();
            // With no translations of the default language, the source code is its only text.
            let is_last = language == self.default && suppliers.peek().is_none();
            let supplied = suppliers.find_map(|(source, tag)| {
                let translate = |key| source.translator.translate(tag, key, args);
                keys.iter().find_map(|key| run_rule("a translator", || translate(key))?)
            });
            let stock = || keys.iter().find_map(|key| built_in::translate(language, key, args));
            match supplied.or_else(|| (by == Author::Library).then(stock)?) {
                Some(text) => return Some(Translated { text, language }),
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
    pub(in crate::pipeline) fn message(&self, error: &AppError) -> Option<Translated<'a>> {
        let extras = Extras::for_translation(&**error);
        let key = error.message_key();
        if extras.has_stock_message {
            return self.stock(key, &extras.args, Author::Library);
        }
        // The key of `Conflict::new("That slug is taken.")` names the default message, not this.
        let is_overridden = built_in::has_key(key) && base_kinds::ALL.contains(&error.kind());
        if is_overridden || extras.has_stale_key {
            return None;
        }
        self.find(&[key], &extras.args, Author::Application)
    }

    /// The message under one of the library's keys.
    pub(in crate::pipeline) fn stock(
        &self,
        key: &str,
        args: &Args,
        by: Author,
    ) -> Option<Translated<'a>> {
        let is_not_found = key == base_kinds::NOT_FOUND.message_key();
        if is_not_found && args.get("resourceName").is_none() {
            return self.find(&[NOT_FOUND_GENERIC, key], args, by);
        }
        self.find(&[key], args, by)
    }

    /// A declared title is found under the error's key, or that of an ancestor it came from.
    pub(in crate::pipeline) fn title(&self, error: &AppError) -> Option<String> {
        let (keys, author) = match error.title() {
            None => (vec![status::wording(error.status().as_u16()).message_key], Author::Library),
            title => {
                let sharing = error.kind().lineage().take_while(|kind| kind.title() == title);
                let keys =
                    [error.message_key()].into_iter().chain(sharing.map(|it| it.message_key()));
                (keys.collect(), Author::Application)
            }
        };
        let keys: Vec<String> = keys.into_iter().map(title_key).collect();
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        Some(self.find(&keys, &Args::new(), author)?.text)
    }

    pub(in crate::pipeline) fn field_error(&self, error: &FieldError) -> Option<String> {
        let author = if error.is_stock() { Author::Library } else { Author::Application };
        Some(self.find(&[error.key()?], error.args(), author)?.text)
    }
}

fn chosen_by_hook(visit: &Visit) -> Option<String> {
    let (hook, parts) =
        (visit.pipeline.0.settings.language.as_ref()?, visit.request.whole.as_ref()?);
    run_rule("the language hook", || hook(parts))?
}
