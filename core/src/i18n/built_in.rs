//! The library's own messages, in English and Vietnamese.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Args, title_key, vietnamese};
use crate::base::{NOT_FOUND_TEMPLATE, default_message};
use crate::problem::{base_kinds, status};
use crate::validation::wording;
use crate::wire::{SUCCESS_KEY, SUCCESS_MESSAGE};

pub(crate) const LANGUAGES: [&str; 2] = ["en", "vi"];

/// Stands in for `NotFound` where no resource is named.
pub(crate) const NOT_FOUND_GENERIC: &str = "NotFoundGeneric";

type Templates = HashMap<String, &'static str>;

static ENGLISH: LazyLock<Templates> = LazyLock::new(|| {
    let messages = (status::wordings().map(|it| (it.message_key, it.message)))
        .chain(base_kinds::ALL.iter().map(|kind| (kind.message_key(), default_message(kind))))
        .chain(wording::ENGLISH.iter().copied())
        .chain([
            (base_kinds::NOT_FOUND.message_key(), NOT_FOUND_TEMPLATE),
            (NOT_FOUND_GENERIC, status::wording(404).message),
            (SUCCESS_KEY, SUCCESS_MESSAGE),
        ]);
    templates(messages, status::wordings().map(|it| (it.message_key, it.phrase)))
});

static VIETNAMESE: LazyLock<Templates> = LazyLock::new(|| {
    let statuses = vietnamese::STATUSES.iter();
    let messages = statuses.clone().map(|&(key, _, message)| (key, message));
    let titles = statuses.map(|&(key, title, _)| (key, title));
    templates(messages.chain(vietnamese::MESSAGES.iter().copied()), titles)
});

fn templates(
    messages: impl Iterator<Item = (&'static str, &'static str)>,
    titles: impl Iterator<Item = (&'static str, &'static str)>,
) -> Templates {
    let messages = messages.map(|(key, message)| (key.to_owned(), message));
    messages.chain(titles.map(|(key, title)| (title_key(key), title))).collect()
}

/// Every key, in no order.
pub(crate) fn keys() -> impl Iterator<Item = &'static str> {
    ENGLISH.keys().map(String::as_str)
}

pub(crate) fn has_key(key: &str) -> bool {
    ENGLISH.contains_key(key)
}

pub(crate) fn is_english(language: &str) -> bool {
    matches!(language.as_bytes(), [b'e' | b'E', b'n' | b'N'] | [b'e' | b'E', b'n' | b'N', b'-', ..])
}

/// The message in `en` or `vi`, which also serve their regions.
pub(crate) fn template(language: &str, key: &str) -> Option<&'static str> {
    let templates = match language.as_bytes() {
        _ if is_english(language) => &ENGLISH,
        [b'v' | b'V', b'i' | b'I'] | [b'v' | b'V', b'i' | b'I', b'-', ..] => &VIETNAMESE,
        _ => return None,
    };
    templates.get(key).copied()
}

pub(crate) fn translate(language: &str, key: &str, args: &Args) -> Option<String> {
    args.fill(template(language, key)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vietnamese_has_every_key_with_the_same_arguments() {
        let holes = |text: &'static str| {
            let mut names: Vec<_> = crate::i18n::table::holes(text).collect();
            names.sort_unstable();
            names
        };
        for (key, english) in ENGLISH.iter() {
            assert_eq!(template("vi", key).map(holes), Some(holes(english)), "{key}");
        }
        assert_eq!(VIETNAMESE.len(), ENGLISH.len());
    }
}
