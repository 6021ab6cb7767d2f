//! The catalog as JSON. Files of every earlier format version must keep opening.

use std::collections::BTreeMap;

use super::constants::{Constants, Values};
use super::gather::gather;
use super::places::{ABSENT, ANY, Places};
use super::{Catalog, Entry, own_body};
use crate::json::{Json, Members, UniqueNames};
use crate::problem::Kind;
use crate::text;
use crate::wire::Format;

const FORMAT_VERSION: u64 = 1;

/// By media type.
pub(super) type Bodies = BTreeMap<String, Places>;

pub(super) struct Saved {
    pub(super) format: String,
    /// The headers of every failure.
    pub(super) headers: Vec<String>,
    /// What the schema of the application's own body allows.
    pub(super) body_members: Places,
    pub(super) errors: Vec<Promise>,
    /// Codes that were removed on purpose, with what they meant.
    pub(super) retired: Vec<Promise>,
}

/// What clients may rely on of one entry.
#[derive(Clone)]
pub(super) struct Promise {
    pub(super) code: String,
    pub(super) status: Option<u64>,
    pub(super) grpc_code: Option<String>,
    pub(super) type_uri: String,
    /// Several, for a shared code.
    pub(super) message_keys: Vec<String>,
    pub(super) has_field_errors: bool,
    pub(super) extension_types: Values,
    pub(super) extensions: Vec<String>,
    pub(super) headers: Vec<String>,
    pub(super) constants: Constants,
    /// For the application's own body: each media type, and what stands at each place in it.
    pub(super) bodies: Option<Bodies>,
    /// Every member, to be written back.
    members: Members,
}

impl Catalog {
    /// The catalog as JSON with a format version, sorted by code. It is the same on every run.
    #[inline]
    pub fn to_json(&self) -> String {
        Saved::of(self).to_json()
    }
}

impl Saved {
    #[inline]
    pub(super) fn of(catalog: &Catalog) -> Self {
        let errors = catalog.by_code().into_values().flatten().map(Promise::of).collect();
        let pipeline = &catalog.pipeline;
        Self {
            format: if pipeline.has_own_body() { OWN } else { name_of(catalog.format()) }
                .to_owned(),
            headers: pipeline.chosen_request_id_header().map(str::to_owned).into_iter().collect(),
            body_members: catalog.body_places().unwrap_or_default(),
            errors,
            retired: Vec::new(),
        }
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
        if !self.body_members.is_empty() {
            file.set("bodyMembers", Json::of(&self.body_members).unwrap_or(Json::Null));
        }
        file.set("errors", list(&self.errors));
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
        Ok(Self {
            format,
            headers,
            body_members,
            errors: promises("errors")?,
            retired: promises("retired")?,
        })
    }
}

impl Promise {
    #[inline]
    fn of(entry: &Entry) -> Self {
        let sorted = |names: &[&str]| {
            let mut names: Vec<String> = names.iter().copied().map(str::to_owned).collect();
            names.sort();
            names
        };
        let bodies = own_body::shapes(&[entry]).into_iter().map(|(media_type, shape)| {
            (media_type.to_owned(), shape.map(|it| it.places(entry.code())).unwrap_or_default())
        });
        let bodies = (!entry.own_bodies().is_empty()).then(|| gather::<Bodies, _>(bodies));
        let (extensions, headers) = (sorted(entry.extensions()), sorted(entry.headers()));
        let status = entry.status().map(|status| u64::from(status.as_u16()));

        let mut members = Members::default();
        members.set("code", entry.code().into());
        members.set("status", status.map_or(RUN_TIME.into(), |it| Json::Number(it.into())));
        members.set(GRPC_CODE, entry.grpc_code.map_or(Json::Null, Json::from));
        members.set("type", entry.type_uri().into());
        members.set("title", entry.title().into());
        members.set("messageKey", entry.message_key().into());
        members.set("message", entry.message().map_or(Json::Null, Json::from));
        let message_keys = Vec::from_iter(entry.message_keys.iter().cloned());
        if message_keys.len() > 1 {
            members.set(MESSAGE_KEYS, texts(&message_keys));
        }
        if entry.has_field_errors() {
            members.set(FIELD_ERRORS, Json::Bool(true));
        }
        members.set("extensions", texts(&extensions));
        members.set("headers", texts(&headers));
        let constants = entry.constants.clone();
        let typed = entry.typed_extensions.iter();
        let typed = typed.filter(|it| !constants.extensions.contains_key(it.name));
        let extension_types: Values = gather(typed.map(|it| (it.name.to_owned(), it.promise())));
        for (name, values) in [
            (EXTENSION_TYPES, &extension_types),
            (EXTENSION_VALUES, &constants.extensions),
            (HEADER_VALUES, &constants.headers),
        ] {
            members.set(
                name,
                Json::of(&Some(values).filter(|it| !it.is_empty())).unwrap_or(Json::Null),
            );
        }
        members.set(
            "ancestors",
            Json::Array(entry.ancestors().map(Kind::code).map(Json::from).collect()),
        );
        members.set("bodies", Json::of(&bodies).unwrap_or(Json::Null));
        members.set("doc", entry.doc().into());
        Self {
            code: entry.code().to_owned(),
            status,
            grpc_code: entry.grpc_code.map(str::to_owned),
            type_uri: entry.type_uri().to_owned(),
            message_keys,
            has_field_errors: entry.has_field_errors(),
            extension_types,
            extensions,
            headers,
            constants,
            bodies,
            members,
        }
    }

    #[inline]
    fn read(entry: &Json) -> Result<Self, String> {
        let Json::Object(members) = entry else { return Err("it is not an object".to_owned()) };
        let bodies = members.get("bodies").map(Json::read_as).transpose();
        let bodies = bodies.map_err(|_| "`bodies` is not an object of objects of text")?;
        let status = match members.text("status") {
            Some(RUN_TIME) => None,
            _ => {
                let status = number(members, "status")?.filter(|it| (200..600).contains(it));
                Some(status.ok_or("`status` is missing or is not 200 to 599")?)
            }
        };
        let mut message_keys = vec![string(members, "messageKey")?];
        if members.get(MESSAGE_KEYS).is_some() {
            message_keys = names(members, MESSAGE_KEYS)?;
        }
        let has_field_errors = match members.get(FIELD_ERRORS) {
            None => false,
            Some(Json::Bool(has)) => *has,
            Some(_) => return Err(format!("`{FIELD_ERRORS}` is neither true nor false")),
        };
        let extension_types = values(members, EXTENSION_TYPES)?;
        if !extension_types.values().all(|it| it["type"].is_string() && it["required"].is_boolean())
        {
            return Err(format!("one of `{EXTENSION_TYPES}` lacks its `type` or `required`"));
        }
        Ok(Self {
            code: string(members, "code")?,
            status,
            grpc_code: members.get(GRPC_CODE).map(|_| string(members, GRPC_CODE)).transpose()?,
            type_uri: string(members, "type")?,
            message_keys,
            has_field_errors,
            extension_types,
            extensions: names(members, "extensions")?,
            headers: names(members, "headers")?,
            constants: Constants {
                extensions: values(members, EXTENSION_VALUES)?,
                headers: values(members, HEADER_VALUES)?,
            },
            bodies,
            members: members.clone(),
        })
    }
}

/// The `status` of an entry whose status is known only at run time.
const RUN_TIME: &str = "runTime";

/// The `format` of an application's own body.
const OWN: &str = "own";

const GRPC_CODE: &str = "grpcCode";
const MESSAGE_KEYS: &str = "messageKeys";
const FIELD_ERRORS: &str = "fieldErrors";
const EXTENSION_TYPES: &str = "extensionTypes";
const EXTENSION_VALUES: &str = "extensionValues";
const HEADER_VALUES: &str = "headerValues";

#[inline]
fn values(members: &Members, name: &str) -> Result<Values, String> {
    let read = |values: &Json| values.read_as().map_err(|_| format!("`{name}` is not an object"));
    members.get(name).map_or(Ok(Values::new()), read)
}

#[inline]
fn texts(names: &[String]) -> Json {
    Json::Array(names.iter().cloned().map(Json::String).collect())
}

#[inline]
fn names(members: &Members, name: &str) -> Result<Vec<String>, String> {
    let texts = list(members, name)?.iter().map(|it| it.as_str().map(str::to_owned));
    texts.collect::<Option<_>>().ok_or_else(|| format!("`{name}` holds something other than text"))
}

#[inline]
fn name_of(format: Format) -> &'static str {
    match format {
        Format::Problem => "problem",
        Format::Envelope => "envelope",
        Format::ProblemWithErrorList => "problemWithErrorList",
    }
}

#[inline]
fn string(members: &Members, name: &str) -> Result<String, String> {
    members
        .text(name)
        .map(str::to_owned)
        .ok_or_else(|| format!("`{name}` is missing or is not text"))
}

#[inline]
fn number(members: &Members, name: &str) -> Result<Option<u64>, String> {
    let read =
        |value: &Json| value.read_as().map_err(|_| format!("`{name}` is not a whole number"));
    members.get(name).map(read).transpose()
}

#[inline]
fn list<'a>(members: &'a Members, name: &str) -> Result<&'a [Json], String> {
    match members.get(name) {
        Some(Json::Array(items)) => Ok(items),
        _ => Err(format!("`{name}` is missing or is not a list")),
    }
}
