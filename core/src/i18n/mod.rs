//! Messages in the caller's language.
//!
//! Give a [`Pipeline`](crate::Pipeline) a [`Translator`], and it picks a language by
//! `Accept-Language` and a message by the error's message key.
//!
//! ```
//! use thisproblem::Pipeline;
//! use thisproblem::i18n::Table;
//!
//! let french = Table::new().with("fr", [
//!     ("OrderMissing", "La commande {id} n'existe pas."),
//!     ("NotFound.title", "Introuvable"),
//! ]);
//! let pipeline = Pipeline::new().translator(french);
//! ```

pub(crate) mod built_in;
#[cfg(feature = "cldr")]
mod cldr;
#[cfg(feature = "fluent")]
mod fluent;
pub(crate) mod negotiate;
mod recent;
mod scripts;
pub(crate) mod table;
mod tag;
mod vietnamese;

#[cfg(feature = "fluent")]
pub use self::fluent::{Fluent, FluentError};
pub use self::table::Table;
pub use crate::args::Args;

/// A source of translations.
pub trait Translator: Send + Sync + 'static {
    /// The language tags that it has messages for, such as `vi` or `pt-BR`.
    fn languages(&self) -> Vec<String>;

    /// The message for `key` in one of those languages, or `None` if there is none or it cannot be
    /// formatted. A title's key is the message key and `.title`.
    fn translate(&self, language: &str, key: &str, args: &Args) -> Option<String>;

    /// The names of the arguments that a message uses, or `None` if there is no such message.
    ///
    /// Only the [translation check](crate::catalog::Catalog::check_translations) asks. By default
    /// it gets no answer, and tries [`translate`](Self::translate) with the error's arguments.
    fn args_of(&self, language: &str, key: &str) -> Option<Vec<String>> {
        let _ = (language, key);
        None
    }

    /// What it knows to be wrong with its own sources, a sentence each, such as a file that no
    /// caller is answered from. The translation check lists these too.
    fn findings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Lets a pipeline and a test share one translator.
impl<T: Translator + ?Sized> Translator for std::sync::Arc<T> {
    fn languages(&self) -> Vec<String> {
        T::languages(self)
    }

    fn translate(&self, language: &str, key: &str, args: &Args) -> Option<String> {
        T::translate(self, language, key, args)
    }

    fn args_of(&self, language: &str, key: &str) -> Option<Vec<String>> {
        T::args_of(self, language, key)
    }

    fn findings(&self) -> Vec<String> {
        T::findings(self)
    }
}

/// What is said of a file for `jp` or `german`.
pub(crate) fn unknown_language(name: &str) -> String {
    format!("`{name}` is the tag of no language, as `ja` or `pt-BR` is, so no browser asks for it.")
}

pub(crate) fn title_key(message_key: &str) -> String {
    [message_key, ".title"].concat()
}
