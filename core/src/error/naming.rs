//! Names an error by its type and variant, and never by its text, which may hold an id.

use std::any::type_name;
use std::error::Error;
use std::fmt::{self, Write};
use std::io::{self, ErrorKind};

use super::one_off::PANIC;
use crate::guard;
use crate::problem::Problem;
use crate::versions::for_each_version;

/// Types that say nothing of the error in them.
const HOLDERS: [&str; 6] =
    ["dyn ", "&str", "Cow<", "alloc::string::String", "anyhow::Error", "eyre::Report"];
const WORD_LIMIT: usize = 128;

pub(super) struct Name {
    pub(super) text: String,
    pub(super) tells: Tells,
}

/// How much a name says of what went wrong.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tells {
    /// All is in the error's text.
    Nothing,
    /// A type that many causes share.
    Sort,
    /// A variant, or a type that the application declared.
    Cause,
}

impl Name {
    pub(super) fn of_problem(problem: &dyn Problem, text: &str) -> Self {
        let (type_name, tells) = (problem.__about().type_name, Tells::Sort);
        match type_name {
            // These two stand for any error, and their code is all that they have of a variant.
            "thisproblem::AppError" | "thisproblem::ProblemDetails" => {
                Self { text: format!("{type_name}::{}", problem.code()), tells }
            }
            _ if type_name.starts_with("thisproblem::") || type_name == PANIC => {
                Self { text: type_name.to_owned(), tells }
            }
            _ => {
                let word =
                    variant(problem).map(str::to_owned).or_else(|| debug_word(problem, text));
                Self { tells: Tells::Cause, ..Self::of_type(type_name, word) }
            }
        }
    }

    pub(super) fn of_foreign(
        error: &(dyn Error + 'static),
        held_as: Option<&str>,
        text: &str,
    ) -> Option<Self> {
        if let Some(error) = error.downcast_ref::<io::Error>() {
            let kind = format!("{:?}", error.kind());
            let is_vague = error.kind() == ErrorKind::Other || kind == "Uncategorized";
            let tells = if is_vague { Tells::Nothing } else { Tells::Cause };
            return Some(Self { text: format!("{}::{kind}", type_name::<io::Error>()), tells });
        }
        if let Some(error) = error.downcast_ref::<serde_json::Error>() {
            let text = format!("{}::{:?}", type_name::<serde_json::Error>(), error.classify());
            return Some(Self { text, tells: Tells::Sort });
        }
        // Whatever a database refuses is this one variant, so only its code tells the cause.
        for_each_version!(sqlx, {
            if let Some(sqlx::Error::Database(refusal)) = error.downcast_ref()
                && let Some(code) = refusal.code()
            {
                let text = format!("{}::Database::{code}", type_name::<sqlx::Error>());
                return Some(Self { text, tells: Tells::Cause });
            }
        });
        let word = debug_word(error, text);
        match held_as.filter(|name| !is_holder(name)) {
            Some(type_name) => Some(Self::of_type(type_name, word)),
            // Each context of `anyhow` and `eyre` calls itself `Error`.
            None => word.filter(|it| it != "Error").map(|text| Self { text, tells: Tells::Sort }),
        }
    }

    fn of_type(type_name: &str, word: Option<String>) -> Self {
        let is_in_type = |word: &str| {
            type_name.contains(word) && type_name.split([':', '<', '>']).any(|it| it == word)
        };
        let variant = word.as_deref().and_then(|it| it.rsplit(':').next());
        match variant.filter(|word| !is_in_type(word)) {
            Some(variant) => {
                Self { text: [type_name, "::", variant].concat(), tells: Tells::Cause }
            }
            None => Self { text: type_name.to_owned(), tells: Tells::Sort },
        }
    }
}

/// The variant of a derived enum, which its kind names if it has one of its own.
fn variant(problem: &dyn Problem) -> Option<&'static str> {
    problem.__about().variant.or_else(|| {
        let (of_type, variant) = problem.kind().name.split_once("::")?;
        let own_type = problem.__about().type_name.split('<').next()?.rsplit(':').next()?;
        (of_type == own_type).then_some(variant)
    })
}

fn is_holder(type_name: &str) -> bool {
    let pointers = ["alloc::boxed::Box<", "alloc::sync::Arc<", "alloc::borrow::"];
    match pointers.iter().find_map(|pointer| type_name.strip_prefix(pointer)) {
        Some(held) => is_holder(held),
        None => HOLDERS.iter().any(|holder| type_name.starts_with(holder)),
    }
}

/// The name of the struct or variant, if `Debug` has the derive's form. Any other may be data.
fn debug_word(error: &dyn Error, text: &str) -> Option<String> {
    let mut line = FirstLine::default();
    let is_whole = guard::contain(|| write!(line, "{error:#?}")).ok()?.is_ok();
    let word = match line.0.strip_suffix(" {\n").or_else(|| line.0.strip_suffix("(\n")) {
        Some(word) => word,
        // It has no fields, unless its `Debug` only repeats its text.
        None if is_whole && (line.0 != text || size_of_val(error) <= 1) => &line.0,
        None => return None,
    };
    let is_name = word.rsplit(':').next()?.starts_with(char::is_uppercase)
        && word.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | ':'));
    is_name.then(|| word.to_owned())
}

/// Refuses the rest, so that a `Debug` that is long or loops is never run to its end.
#[derive(Default)]
struct FirstLine(String);

impl Write for FirstLine {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| {
            let has_room = !self.0.ends_with('\n') && self.0.len() < WORD_LIMIT;
            has_room.then(|| self.0.push(c)).ok_or(fmt::Error)
        })
    }
}
