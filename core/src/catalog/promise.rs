//! One entry of a contract file.

use std::collections::BTreeMap;

use super::constants::{Constants, Values};
use super::fixed::{self, Fixed};
use super::gather::gather;
use super::members::{names, number, string, texts, values};
use super::places::Places;
use super::sent::Sent;
use super::{Entry, own_body};
use crate::json::{Json, Members};
use crate::pipeline::{Mapping, Pipeline};
use crate::problem::Kind;

/// By media type.
pub(super) type Bodies = BTreeMap<String, Places>;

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
    /// Beside `bodies`, except in a file of 0.1.1.
    pub(super) values: Option<Fixed>,
    /// Every member, to be written back.
    pub(super) members: Members,
}

impl Promise {
    #[inline]
    pub(super) fn of(entry: &Entry, pipeline: &Pipeline) -> Self {
        let sorted = |names: &[&str]| {
            let mut names: Vec<String> = names.iter().copied().map(str::to_owned).collect();
            names.sort();
            names
        };
        let wording = [entry.message(), Some(entry.title())];
        let bodies = bodies(entry, |_| true).map(|it| free_to_reword(it, &wording));
        let fixed = bodies.as_ref().map(|_| fixed::values(entry, pipeline, &Mapping::new()));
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
        members.set("values", Json::of(&fixed).unwrap_or(Json::Null));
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
            values: fixed,
            members,
        }
    }

    #[inline]
    pub(super) fn read(entry: &Json) -> Result<Self, String> {
        let Json::Object(members) = entry else { return Err("it is not an object".to_owned()) };
        let bodies = members.get("bodies").map(Json::read_as).transpose();
        let bodies = bodies.map_err(|_| "`bodies` is not an object of objects of text")?;
        let bodies = bodies.map(|it| free_to_reword(it, &[members.text("message")]));
        let fixed = members.get("values").map(Json::read_as).transpose();
        let fixed = fixed.map_err(|_| "`values` is not an object of lists")?;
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
            values: fixed,
            members: members.clone(),
        })
    }
}

/// The `status` of an entry whose status is known only at run time.
const RUN_TIME: &str = "runTime";

const GRPC_CODE: &str = "grpcCode";
const MESSAGE_KEYS: &str = "messageKeys";
const FIELD_ERRORS: &str = "fieldErrors";
const EXTENSION_TYPES: &str = "extensionTypes";
const EXTENSION_VALUES: &str = "extensionValues";
const HEADER_VALUES: &str = "headerValues";

/// What the application's own body makes of the samples that count.
#[inline]
pub(super) fn bodies(entry: &Entry, counts: fn(&&Sent) -> bool) -> Option<Bodies> {
    let bodies = own_body::shapes_among(&[entry], counts).into_iter().map(|(media_type, shape)| {
        (media_type.to_owned(), shape.map(|it| it.places(entry.code())).unwrap_or_default())
    });
    (!entry.own_bodies().is_empty()).then(|| gather(bodies))
}

/// The message "Invalid token." looks like the code `INVALID_TOKEN`, and was taken for it.
#[inline]
fn free_to_reword(mut bodies: Bodies, wording: &[Option<&str>]) -> Bodies {
    for words in bodies.values_mut().flat_map(Places::values_mut) {
        for text in wording.iter().flatten() {
            *words = words.replace(&format!("\"{text}\""), "string");
        }
    }
    bodies
}
