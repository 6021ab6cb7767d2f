//! The catalog as JSON. Files of every earlier format version must keep opening.

use super::constants::Values;
use super::gather::gather;
use super::members::{list, names, number, string, texts, values};
use super::places::{ABSENT, ANY, Places};
use super::promise::Promise;
use super::{Catalog, Entry};
use crate::json::{Json, Members, UniqueNames};
use crate::problem::Case;
use crate::text;
use crate::wire::Format;

const FORMAT_VERSION: u64 = 1;

pub(super) struct Saved {
    pub(super) format: String,
    /// The headers of every failure.
    pub(super) headers: Vec<String>,
    /// Those that the pipeline adds to some failures, with their values.
    pub(super) built_in_headers: Values,
    /// What the schema of the application's own body allows.
    pub(super) body_members: Places,
    pub(super) errors: Vec<Promise>,
    /// How many of those are listed codes. The rest are the defaults of codes from fields.
    listed: usize,
    /// Codes that were removed on purpose, with what they meant.
    pub(super) retired: Vec<Promise>,
}

impl Catalog {
    /// The catalog as JSON with a format version, sorted by code. It is the same on every run.
    #[inline]
    pub fn to_json(&self) -> String {
        Saved::of(self).to_json()
    }

    /// The listed entries by code, and then each with a code from a field as it is sent without one.
    #[inline]
    pub(super) fn promised(&self) -> Vec<Entry> {
        let open = self.by_kind.iter().filter(|it| it.has_open_code());
        let defaults = open.map(|it| Case { has_run_time_code: false, ..it.case });
        let defaults = defaults.map(|case| Entry::new(case, &self.pipeline, &self.given));
        self.by_code().into_values().flatten().cloned().chain(defaults).collect()
    }
}

impl Saved {
    #[inline]
    pub(super) fn of(catalog: &Catalog) -> Self {
        let pipeline = &catalog.pipeline;
        let built_in = pipeline.built_in_headers().map(|(name, it)| (name.to_owned(), it.into()));
        Self {
            format: if pipeline.has_own_body() { OWN } else { name_of(catalog.format()) }
                .to_owned(),
            headers: pipeline.chosen_request_id_header().map(str::to_owned).into_iter().collect(),
            body_members: catalog.body_places().unwrap_or_default(),
            built_in_headers: gather(built_in),
            errors: catalog.promised().iter().map(|it| Promise::of(it, pipeline)).collect(),
            listed: catalog.listed.len(),
            retired: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn has(&self, code: &str) -> bool {
        self.errors.iter().any(|it| it.code == code)
    }

    #[inline]
    pub(super) fn to_json(&self) -> String {
        let list = |all: &[Promise]| {
            Json::Array(all.iter().map(|it| Json::Object(it.members.clone())).collect())
        };
        let mut file = Members::default();
        file.set("formatVersion", Json::Number(FORMAT_VERSION.into()));
        file.set("format", self.format.as_str().into());
        file.set("headers", texts(&self.headers));
        file.set(BUILT_IN_HEADERS, Json::of(&self.built_in_headers).unwrap_or(Json::Null));
        if !self.body_members.is_empty() {
            file.set("bodyMembers", Json::of(&self.body_members).unwrap_or(Json::Null));
        }
        let (listed, defaults) = self.errors.split_at(self.listed);
        file.set("errors", list(listed));
        if !defaults.is_empty() {
            file.set(DEFAULT_CODES, list(defaults));
        }
        file.set("retired", list(&self.retired));
        serde_json::to_string_pretty(&file).unwrap_or_default() + "\n"
    }

    #[inline]
    pub(super) fn read(bytes: &[u8]) -> Result<Self, String> {
        let text = text::decode(bytes).map_err(|why| format!("it is {why}"))?;
        let file =
            serde_json::from_str(text).and_then(|UniqueNames| Members::parse(text.as_bytes()));
        let file = file.map_err(|why| format!("it is not valid: {why}"))?;
        match number(&file, "formatVersion")? {
            Some(FORMAT_VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "it has format version {other}; this release reads {FORMAT_VERSION}"
                ));
            }
            None => return Err("it has no `formatVersion`".to_owned()),
        }
        let promises = |name: &str| {
            let read = |(index, entry)| {
                Promise::read(entry).map_err(|why| format!("`{name}[{index}]`: {why}"))
            };
            list(&file, name)?.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()
        };
        let format = string(&file, "format")?;
        let built_in =
            [Format::Problem, Format::Envelope, Format::ProblemWithErrorList].map(name_of);
        if format != OWN && !built_in.contains(&format.as_str()) {
            return Err(format!("`format` is neither `{}` nor `{OWN}`", built_in.join("`, `")));
        }
        // A file that lacks a list promises nothing of it.
        let optional = |name| file.get(name).map_or(Ok(Vec::new()), |_| names(&file, name));
        let headers = optional("headers")?;
        // 0.1.1 listed only their names.
        let untyped = |name| (name, format!("{ANY}|{ABSENT}"));
        let body_members = match file.get("bodyMembers").and_then(|it| it.read_as().ok()) {
            Some(typed) => typed,
            None => gather(optional("bodyMembers")?.into_iter().map(untyped)),
        };
        let listed = promises("errors")?;
        let defaults =
            file.get(DEFAULT_CODES).map_or(Ok(Vec::new()), |_| promises(DEFAULT_CODES))?;
        Ok(Self {
            format,
            headers,
            built_in_headers: values(&file, BUILT_IN_HEADERS)?,
            body_members,
            listed: listed.len(),
            errors: [listed, defaults].concat(),
            retired: promises("retired")?,
        })
    }
}

/// The `format` of an application's own body.
const OWN: &str = "own";
const BUILT_IN_HEADERS: &str = "builtInHeaders";
const DEFAULT_CODES: &str = "defaultCodes";

#[inline]
fn name_of(format: Format) -> &'static str {
    match format {
        Format::Problem => "problem",
        Format::Envelope => "envelope",
        Format::ProblemWithErrorList => "problemWithErrorList",
    }
}
