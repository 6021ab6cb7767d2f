//! One response for each status of an operation, with one schema for each code.

use std::collections::{BTreeMap, BTreeSet};

use http::StatusCode;
use serde_json::{Map, Value};

use super::components::Components;
use super::schemas;
use crate::catalog::gather::gather;
use crate::catalog::places::has_required;
use crate::catalog::schema::{any, object, of_type};
use crate::catalog::{Catalog, Entry, markdown, own_body};
use crate::problem::status;
use crate::wire::Format;

/// Says which kinds a response was made from, so that a catalog can make it again.
pub(crate) const MARK: &str = "x-thisproblem";

/// What one operation can fail with.
#[derive(Default)]
pub(crate) struct Failures<'a> {
    /// What its handler returns.
    pub(crate) own: Vec<&'a Entry>,
    /// What the framework and the pipeline send, which is always in the pipeline's format.
    pub(crate) stock: Vec<&'a Entry>,
    pub(crate) is_envelope: bool,
    /// The handler may return errors that no catalog knows.
    pub(crate) is_open: bool,
    /// The handler returns an `AppError`, which stands for the whole of a catalog.
    pub(crate) is_any: bool,
}

/// The entries that one style writes with one code. `None` is the application's own body, and a
/// group with no entries is any failure.
type Group<'a> = (Option<Format>, Vec<&'a Entry>);

/// Two modules may each have an `Error::Missing`.
#[inline]
pub(super) fn identity(entry: &Entry) -> String {
    format!("{} {} {}", entry.name(), entry.kind().status().as_u16(), entry.kind().code())
}

impl<'a> Failures<'a> {
    /// With no `components`, the schemas are inline.
    #[inline]
    pub(crate) fn responses(
        &self,
        catalog: &Catalog,
        mut components: Option<&mut Components>,
    ) -> Vec<(String, Value)> {
        let statuses = self.own.iter().chain(&self.stock).map(|entry| entry.status());
        let statuses: BTreeSet<_> = gather(statuses.chain(self.is_open.then_some(None)));
        let response = |status: Option<StatusCode>| {
            let groups = self.groups(catalog, status);
            let entries = groups.iter().flat_map(|(_, entries)| entries).copied();
            let entries: Vec<_> = entries.filter(|it| it.status() == status).collect();
            let codes: BTreeSet<_> = gather(entries.iter().map(|it| format!("`{}`", it.code())));
            let summary =
                status.map_or("An error whose status is known only at run time", status::phrase);
            let colon = if codes.is_empty() { "" } else { ": " };
            let description = format!("{summary}{colon}{}", Vec::from_iter(codes).join(", "));

            let own = self.own.iter().filter(|it| it.status() == status);
            let mut sent = entries.iter().flat_map(|it| it.own_bodies());
            let mark = object(
                [
                    ("kinds", own.map(|it| identity(it)).collect()),
                    ("envelope", self.is_envelope.into()),
                    ("open", self.is_open.into()),
                ]
                .into_iter()
                .chain(
                    [("any", self.is_any), ("empty", sent.any(|it| it.media_type.is_empty()))]
                        .into_iter()
                        .filter(|it| it.1)
                        .map(|(flag, _)| (flag, true.into())),
                ),
            );
            let request_id = components.as_ref().and(catalog.pipeline.chosen_request_id_header());
            let mut response = object([("description", description.into()), (MARK, mark)]);
            let content = content(catalog, &groups, status, components.as_deref_mut());
            for (name, members) in
                [("headers", headers(&entries, request_id)), ("content", content)]
            {
                if !members.is_empty() {
                    response[name] = members.into();
                }
            }
            (status.as_ref().map_or("default", |it| it.as_str()).to_owned(), response)
        };
        statuses.into_iter().map(response).collect()
    }

    /// What has no fixed status can come with any.
    #[inline]
    fn groups(&self, catalog: &Catalog, status: Option<StatusCode>) -> Vec<Group<'a>> {
        let usual = (!catalog.pipeline.has_own_body()).then(|| catalog.format());
        let of_handler = if self.is_envelope { Some(Format::Envelope) } else { usual };
        let own = self.own.iter().map(|entry| (of_handler, *entry));
        let all = own.chain(self.stock.iter().map(|entry| (usual, *entry)));
        let mut groups: Vec<Group<'a>> = Vec::new();
        for (style, entry) in all.filter(|(_, it)| it.status().is_none() || it.status() == status) {
            match groups.iter_mut().find(|it| it.0 == style && it.1[0].code() == entry.code()) {
                Some((_, entries)) if entries.iter().any(|it| it.kind() == entry.kind()) => {}
                Some((_, entries)) => entries.push(entry),
                None => groups.push((style, vec![entry])),
            }
        }
        groups.extend(self.is_open.then(|| (of_handler, Vec::new())));
        groups
    }
}

#[derive(Default)]
struct Content {
    schemas: Vec<Value>,
    examples: Map<String, Value>,
    /// A body may fit several of the schemas.
    overlaps: bool,
}

#[inline]
fn content(
    catalog: &Catalog,
    groups: &[Group<'_>],
    status: Option<StatusCode>,
    mut components: Option<&mut Components>,
) -> Map<String, Value> {
    let mut by_type = BTreeMap::<String, Content>::new();
    for (style, entries) in groups {
        let code = entries.first().filter(|it| !it.has_open_code()).map(|it| it.code());
        let schemas = match style {
            Some(format) => {
                vec![(format.content_type().to_owned(), Some(schemas::failure(entries, *format)))]
            }
            None => own_schemas(catalog, entries, code, components.as_deref()),
        };
        for (media_type, mut schema) in schemas {
            if let Some(components) = &mut components {
                let is_named =
                    |it: &mut Value| media_type.ends_with("json") && it.get("$ref").is_none();
                let named =
                    schema.take_if(is_named).map(|it| components.name(&name(code, *style), it));
                schema = schema.or(named);
            }
            let content = by_type.entry(media_type.clone()).or_default();
            content.schemas.extend(schema.filter(|it| !content.schemas.contains(it)));
            content.overlaps |= style.is_none() || code.is_none();
            for entry in entries.iter().filter(|it| it.status() == status) {
                let body = match style {
                    Some(format) => {
                        serde_json::to_value(entry.example(&catalog.pipeline, *format)).ok()
                    }
                    None => own_example(entry, &media_type),
                };
                body.into_iter().for_each(|body| add_example(&mut content.examples, entry, body));
            }
        }
    }
    let write = |Content { mut schemas, examples, overlaps }| {
        let schema = match schemas.len() {
            0 | 1 => schemas.pop(),
            _ => Some(object([(if overlaps { "anyOf" } else { "oneOf" }, schemas.into())])),
        };
        let examples = (!examples.is_empty()).then(|| ("examples", examples.into()));
        object(schema.map(|it| ("schema", it)).into_iter().chain(examples))
    };
    gather(by_type.into_iter().map(|(media_type, content)| (media_type, write(content))))
}

/// Each media type of the application's own body, with its schema if one is known.
#[inline]
fn own_schemas(
    catalog: &Catalog,
    entries: &[&Entry],
    code: Option<&str>,
    components: Option<&Components>,
) -> Vec<(String, Option<Value>)> {
    // An error that is known only at run time is written as the others are.
    let all: Vec<_> = catalog.by_kind.iter().collect();
    let entries = if entries.is_empty() { &all } else { entries };
    let extensions = Vec::from_iter(entries.iter().flat_map(|it| &it.typed_extensions).cloned());
    let mut shapes = own_body::shapes(entries);
    shapes.remove("");
    let asked = catalog.body_places();
    let schemas = shapes.into_iter().map(|(media_type, shape)| {
        let schema = match shape {
            // A body that lacks what the schema requires was written from another struct.
            Some(shape) if asked.as_ref().is_some_and(|it| has_required(&shape.places(""), it)) => {
                let given = components.map_or_else(any, Components::body);
                Some(match code.and_then(|code| shape.only_code(code)) {
                    Some(code) => object([("allOf", vec![given, code].into())]),
                    None => given,
                })
            }
            Some(shape) => Some(shape.schema(code, &extensions)),
            None => media_type.starts_with("text/").then(|| of_type("string")),
        };
        (media_type.to_owned(), schema)
    });
    schemas.collect()
}

#[inline]
fn own_example(entry: &Entry, media_type: &str) -> Option<Value> {
    let sent = entry.own_bodies().iter().find(|sent| sent.media_type == media_type)?;
    sent.value().or_else(|| sent.text.clone().map(Value::String))
}

/// `OrderMissingProblem`, in the letters that a component's name may have.
#[inline]
fn name(code: Option<&str>, style: Option<Format>) -> String {
    let mut name = String::new();
    for word in code.unwrap_or("Other").split(|c: char| !c.is_ascii_alphanumeric()) {
        let (first, rest) = word.split_at(word.len().min(1));
        name += &first.to_uppercase();
        name +=
            &if rest.contains(char::is_lowercase) { rest.to_owned() } else { rest.to_lowercase() };
    }
    name + match style {
        None => "Failure",
        Some(Format::Envelope) => "Envelope",
        Some(_) => "Problem",
    }
}

#[inline]
fn add_example(examples: &mut Map<String, Value>, entry: &Entry, body: Value) {
    let numbered = (2..).map(|number| format!("{} ({number})", entry.code()));
    let mut names = [entry.code().to_owned()].into_iter().chain(numbered);
    let name = names.find(|name| !examples.contains_key(name)).unwrap_or_default();
    let mut example = object([("summary", entry.code().into()), ("value", body)]);
    if !entry.doc().is_empty() {
        example["description"] = markdown::paragraphs(entry.doc()).trim().into();
    }
    examples.insert(name, example);
}

#[inline]
fn headers(entries: &[&Entry], request_id: Option<&str>) -> Map<String, Value> {
    let names = entries.iter().flat_map(|entry| entry.headers());
    let described = names.map(|name| {
        let senders = entries.iter().filter(|it| it.headers().contains(name));
        let sender = |it: &&Entry| match it.constants.headers.get(*name).and_then(Value::as_str) {
            Some(value) => format!("`{}` (`{value}`)", it.code()),
            None => format!("`{}`", it.code()),
        };
        let codes = Vec::from_iter(gather::<BTreeSet<_>, _>(senders.map(sender)));
        (*name, format!("With {}.", codes.join(", ")))
    });
    let all = described.chain(request_id.map(|name| (name, "The id of the request.".to_owned())));
    let header =
        |about: String| object([("description", about.into()), ("schema", of_type("string"))]);
    gather(all.map(|(name, about)| (name.to_owned(), header(about))))
}
