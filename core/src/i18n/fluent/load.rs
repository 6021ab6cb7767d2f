use std::collections::HashMap;
use std::error::Error;
use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fluent_bundle::FluentResource;
use unic_langid::LanguageIdentifier;

use super::files::{Audience, File, never_used};
use super::{Fluent, names, rename};
use crate::i18n::{negotiate, unknown_language};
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
    /// Adds the messages in `ftl` to a language. With `*` for the language, all share them.
    ///
    /// # Errors
    ///
    /// If the language is no tag, the text has a syntax error, or a message is defined twice in
    /// different words.
    pub fn with_text(mut self, language: &str, ftl: &str) -> Result<Self, FluentError> {
        let place = format!("the text for `{language}`");
        let audience = match language {
            "*" => Audience::Everyone,
            language => Audience::Language(tag(language, &place)?),
        };
        self.add(place, audience, ftl.as_bytes())?;
        self.bundle_from(self.files.len() - 1);
        Ok(self)
    }

    /// Adds the `.ftl` files in a folder and below it, each under the language in its path:
    /// `vi.ftl`, `vi/errors.ftl`, `errors/vi.ftl`. One with none, such as `core.ftl`, serves every
    /// language, and a language's own entry wins. But those under `templates/` or `source/` hold the
    /// [source language](Self::with_source_language).
    ///
    /// A file that no caller can be answered from is logged, and the
    /// [translation check](crate::catalog::Catalog::check_translations) names it.
    ///
    /// # Errors
    ///
    /// As [`with_text`](Self::with_text), and if a file cannot be read or is not UTF-8, or the
    /// folder has none.
    pub fn with_folder(mut self, folder: impl AsRef<Path>) -> Result<Self, FluentError> {
        let (folder, first) = (folder.as_ref(), self.files.len());
        for path in files_in(folder, 0)? {
            self.add_file(&path, path.strip_prefix(folder).unwrap_or(&path))?;
        }
        if self.files.len() == first {
            return Err(FluentError::new(folder.display(), "it holds no `.ftl` file"));
        }
        self.bundle_from(first);
        for finding in self.unused() {
            let finding = &*crate::log_text::one_line(&finding);
            tracing::warn!(target: "thisproblem", finding, "translations not used");
        }
        Ok(self)
    }

    /// Says which language the files under `templates/` or `source/` are in. Unless set, it is `en`.
    ///
    /// # Errors
    ///
    /// If the language is no tag.
    pub fn with_source_language(mut self, language: &str) -> Result<Self, FluentError> {
        self.source_language = Some(tag(language, "the source language")?);
        self.bundles.clear();
        self.bundle_from(0);
        Ok(self)
    }

    fn add_file(&mut self, path: &Path, within_folder: &Path) -> Result<(), FluentError> {
        let place = path.display().to_string();
        let lowercase = place.to_ascii_lowercase();
        if lowercase.ends_with(".ftl.txt") {
            self.misnamed.push(never_used(&place, "its name ends in `.txt`"));
        }
        if !lowercase.ends_with(".ftl") {
            return Ok(());
        }
        let audience = audience(within_folder, &place)?;
        if let Some(language) = audience.language().filter(|it| !names::is_asked_for(it)) {
            self.misnamed.push(format!("{place}: {}", unknown_language(language)));
            if !negotiate::is_tag(language) {
                return Ok(());
            }
        }
        let bytes = fs::read(path).map_err(|why| FluentError::new(&place, why))?;
        self.add(place, audience, &bytes)
    }

    fn add(&mut self, place: String, audience: Audience, bytes: &[u8]) -> Result<(), FluentError> {
        let resource = Arc::new(rename::set_apart(parse(&place, bytes)?));
        let file = File { place, audience, resource };
        let is_rival = |other: &&File| {
            matches!(file.audience, Audience::Language(_)) && other.audience == file.audience
        };
        let rivals = self.files.iter().filter(is_rival).flat_map(File::definitions);
        let mut earlier: HashMap<_, _> = rivals.map(|it| (it.name, it.text)).collect();
        for it in file.definitions() {
            if *earlier.entry(it.name).or_insert(it.text) != it.text {
                let why = format!("`{}` is defined twice", it.plain_name());
                return Err(FluentError::new(file.place_of(&it), why));
            }
        }
        self.files.push(file);
        Ok(())
    }
}

/// By the first language in a path within the folder.
fn audience(path: &Path, place: &str) -> Result<Audience, FluentError> {
    for (depth, name) in path.with_extension("").iter().enumerate() {
        let name = &*name.to_string_lossy();
        // A copy such as `de (1).ftl` must not serve every language.
        if depth == 0 && !name.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_.".contains(&it))
        {
            return Err(no_tag(name, place));
        }
        match names::language_in(name) {
            Some(whole) if (depth, whole) == (0, name) => {
                return tag(whole, place).map(Audience::Language);
            }
            Some(part) => {
                return Ok(Audience::LanguageOfPart(
                    tag(part, place).unwrap_or_else(|_| part.to_owned()),
                ));
            }
            None => {}
        }
    }
    let mut folders = path.parent().into_iter().flatten();
    let is_source =
        folders.any(|it| ["templates", "source"].iter().any(|name| it.eq_ignore_ascii_case(name)));
    Ok(if is_source { Audience::Source } else { Audience::Everyone })
}

/// In its usual spelling: `pt-BR` for `pt_br`.
fn tag(language: &str, place: &str) -> Result<String, FluentError> {
    let hyphenated = language.replace('_', "-");
    match language.parse::<LanguageIdentifier>() {
        Ok(id) => Ok(id.to_string()),
        // Fluent's identifiers have no room for `ja-JP-mac` or `en-x-pseudo`.
        Err(_) if hyphenated.contains('-') && negotiate::is_tag(&hyphenated) => Ok(hyphenated),
        Err(_) => Err(no_tag(language, place)),
    }
}

fn no_tag(name: &str, place: &str) -> FluentError {
    FluentError::new(place, format!("`{name}` is no language tag such as `pt-BR`"))
}

fn parse(place: &str, bytes: &[u8]) -> Result<FluentResource, FluentError> {
    let ftl = text::decode(bytes).map_err(|why| FluentError::new(place, format!("it is {why}")))?;
    // A lone CR is no line end to Fluent, which would read the whole file as one message.
    let ftl = ftl.replace("\r\n", "\n").replace('\r', "\n");
    // Files that were joined have a mark at each seam, and DOS tools leave one at the end.
    let ftl = ftl.replace("\n\u{feff}", "\n");
    let ftl = ftl.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');

    FluentResource::try_new(ftl.to_owned()).map_err(|(_, errors)| {
        let first = errors.first().map(|error| (error.pos.start, error.to_string()));
        let (offset, why) = first.unwrap_or_default();
        let line = text::line_at(ftl.as_bytes(), offset);
        // The parser's own words would not name a cause that cannot be seen.
        let is_odd_blank = |c: char| c.is_whitespace() && c != ' ';
        let unseen = ftl.lines().enumerate().skip(line - 1).take(2).find_map(|(index, text)| {
            let before_text = text.split(['=', '#']).next()?;
            Some((index + 1, before_text.chars().find(|c| is_odd_blank(*c))?))
        });
        let hint = unseen.map(|(line, blank)| {
            format!("; line {line} has {blank:?}, and Fluent takes only spaces for layout")
        });
        FluentError::new(format!("{place}:{line}"), why + &hint.unwrap_or_default())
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

fn files_in(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, FluentError> {
    const DEPTH_LIMIT: usize = 8;
    if depth > DEPTH_LIMIT {
        let why = format!("it is more than {DEPTH_LIMIT} folders deep, or a link loops");
        return Err(FluentError::new(folder.display(), why));
    }
    let mut files = Vec::new();
    for path in entries(folder)? {
        files.extend(if path.is_dir() { files_in(&path, depth + 1)? } else { vec![path] });
    }
    Ok(files)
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
