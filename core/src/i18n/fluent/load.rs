use std::error::Error;
use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use fluent_bundle::FluentResource;
use unic_langid::LanguageIdentifier;

use super::{Bundle, Fluent, number};
use crate::text;

/// Why translations could not be loaded. It names the file and, where there is one, the line.
pub struct FluentError {
    place: String,
    why: String,
}

impl FluentError {
    fn new(place: impl Display, why: impl Display) -> Self {
        Self { place: place.to_string(), why: why.to_string() }
    }
}

impl Fluent {
    /// Adds the messages in `ftl` to a language.
    ///
    /// # Errors
    ///
    /// If the language is no tag, the text has a syntax error, or a message is defined twice.
    pub fn with_text(mut self, language: &str, ftl: &str) -> Result<Self, FluentError> {
        self.add(language, &format!("the text for `{language}`"), ftl.as_bytes())?;
        Ok(self)
    }

    /// Adds each `vi.ftl` and `vi/*.ftl` in a folder, under the language that it is named for.
    ///
    /// # Errors
    ///
    /// As [`with_text`](Self::with_text), and if a file cannot be read or is not UTF-8, or the
    /// folder has none.
    pub fn with_folder(mut self, folder: impl AsRef<Path>) -> Result<Self, FluentError> {
        let folder = folder.as_ref();
        let mut is_empty = true;
        for entry in entries(folder)? {
            let language = if entry.is_dir() { entry.file_name() } else { entry.file_stem() };
            let language = language.unwrap_or_default().to_string_lossy();
            for file in ftl_files(&entry, 0)? {
                let bytes = fs::read(&file).map_err(|why| FluentError::new(file.display(), why))?;
                self.add(&language, &file.display().to_string(), &bytes)?;
                is_empty = false;
            }
        }
        if is_empty {
            return Err(FluentError::new(folder.display(), "it holds no `.ftl` file"));
        }
        Ok(self)
    }

    fn add(&mut self, language: &str, place: &str, bytes: &[u8]) -> Result<(), FluentError> {
        let language: LanguageIdentifier = language.parse().map_err(|_| {
            FluentError::new(place, format!("`{language}` is no language tag such as `pt-BR`"))
        })?;
        let ftl =
            text::decode(bytes).map_err(|why| FluentError::new(place, format!("it is {why}")))?;
        // A lone CR is no line end to Fluent, which would read the whole file as one message.
        let ftl = ftl.replace("\r\n", "\n").replace('\r', "\n");
        let at = |offset| format!("{place}:{}", text::line_at(ftl.as_bytes(), offset));

        let resource = FluentResource::try_new(ftl.clone()).map_err(|(_, errors)| {
            let first = errors.first().map(|error| (at(error.pos.start), error.to_string()));
            let (place, why) = first.unwrap_or_default();
            FluentError::new(place, why)
        })?;
        let bundle = self.bundles.entry(language.to_string()).or_insert_with(|| {
            let mut bundle = Bundle::new_concurrent(vec![language.clone()]);
            bundle.set_use_isolating(self.is_isolating);
            number::add_functions(&mut bundle, &language.to_string());
            bundle
        });
        let resource = number::rename_calls_in_text(resource);
        bundle.add_resource(resource).map_err(|errors| match errors.first() {
            Some(fluent_bundle::FluentError::Overriding { id, .. }) => {
                let place = last_definition(&ftl, id).map_or_else(|| place.to_owned(), at);
                FluentError::new(place, format!("`{id}` is defined twice"))
            }
            other => FluentError::new(place, format!("{other:?}")),
        })
    }
}

fn last_definition(ftl: &str, id: &str) -> Option<usize> {
    ftl.rmatch_indices(id).map(|(offset, _)| offset).find(|offset| {
        let before = ftl[..*offset].trim_end_matches('-');
        (before.is_empty() || before.ends_with('\n'))
            && ftl[offset + id.len()..].trim_start_matches(' ').starts_with('=')
    })
}

/// Sorted, and without hidden files, such as the `._vi.ftl` that macOS leaves.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, FluentError> {
    let listed = fs::read_dir(folder).and_then(|all| all.map(|it| Ok(it?.path())).collect());
    let mut paths: Vec<PathBuf> = listed.map_err(|why| FluentError::new(folder.display(), why))?;
    paths
        .retain(|path| path.file_name().is_some_and(|it| !it.as_encoded_bytes().starts_with(b".")));
    paths.sort();
    Ok(paths)
}

fn ftl_files(path: &Path, depth: usize) -> Result<Vec<PathBuf>, FluentError> {
    const DEPTH_LIMIT: usize = 8;
    if !path.is_dir() {
        let is_ftl = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ftl"));
        return Ok(is_ftl.then(|| path.to_owned()).into_iter().collect());
    }
    if depth == DEPTH_LIMIT {
        let why = format!("it is more than {DEPTH_LIMIT} folders deep, or a link loops");
        return Err(FluentError::new(path.display(), why));
    }
    let nested: Result<Vec<_>, _> =
        entries(path)?.iter().map(|it| ftl_files(it, depth + 1)).collect();
    Ok(nested?.concat())
}

impl Display for FluentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.why)
    }
}

/// As `Display`, since `main` and `unwrap` print this.
impl fmt::Debug for FluentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Error for FluentError {}
