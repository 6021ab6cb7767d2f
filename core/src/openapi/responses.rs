use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use utoipa::openapi::example::ExampleBuilder;
use utoipa::openapi::{Content, ContentBuilder, Header, RefOr, Response, Schema};

use super::{own_body, schemas};
use crate::catalog::{Catalog, Entry};
use crate::problem::{Problem, status};
use crate::wire::Format;

/// Says which kinds a response was made from, so that a catalog can make it again.
const MARK: &str = "x-thisproblem";
/// OpenAPI's key for every status that has no response of its own.
const DEFAULT: &str = "default";

#[doc(hidden)]
pub type Responses = BTreeMap<String, RefOr<Response>>;

#[doc(hidden)]
pub fn of_type<P: Problem>() -> Responses {
    of_catalog(&Catalog::new().with::<P>(), None)
}

/// With no `format`, the pipeline's.
pub(super) fn of_catalog(catalog: &Catalog, format: Option<Format>) -> Responses {
    of_entries(catalog, catalog.by_kind.iter(), format, !catalog.open_ends.is_empty())
}

/// Gives the name of a kind that the catalog lacks.
pub(super) fn rewrite(catalog: &Catalog, responses: &mut Responses) -> Result<(), String> {
    let marks: Vec<&Value> = responses.values().filter_map(mark).collect();
    let format = marks.iter().any(|it| it["envelope"] == true).then_some(Format::Envelope);
    let is_open = marks.iter().any(|it| it["open"] == true);
    let kinds = marks.iter().filter_map(|it| it["kinds"].as_array()).flatten();
    let kinds: BTreeSet<&str> = kinds.filter_map(Value::as_str).collect();

    let entries = catalog.by_kind.iter().filter(|entry| kinds.contains(identity(entry).as_str()));
    let known: BTreeSet<String> = entries.clone().map(identity).collect();
    if let Some(lacking) = kinds.iter().find(|kind| !known.contains(**kind)) {
        return Err((*lacking).to_owned());
    }
    let remade = of_entries(catalog, entries, format, is_open);
    responses.retain(|_, response| mark(response).is_none());
    for (status, mut response) in remade {
        if let (RefOr::T(response), Some(name)) =
            (&mut response, catalog.pipeline.chosen_request_id_header())
        {
            response.headers.insert(name.to_owned(), header("The id of the request.".to_owned()));
        }
        // A response that was written by hand stays.
        responses.entry(status).or_insert(response);
    }
    Ok(())
}

fn mark(response: &RefOr<Response>) -> Option<&Value> {
    let RefOr::T(response) = response else { return None };
    response.extensions.as_ref()?.get(MARK)
}

/// Two modules may each have an `Error::Missing`.
fn identity(entry: &Entry) -> String {
    format!("{} {} {}", entry.name(), entry.kind().status().as_u16(), entry.kind().code())
}

fn of_entries<'a>(
    catalog: &Catalog,
    entries: impl Iterator<Item = &'a Entry>,
    format: Option<Format>,
    is_open: bool,
) -> Responses {
    let mut by_status = BTreeMap::<_, Vec<_>>::new();
    entries.for_each(|entry| by_status.entry(entry.status()).or_default().push(entry));
    if is_open {
        by_status.entry(None).or_default();
    }
    let responses = by_status.into_iter().map(|(status, entries)| {
        let mut response = response(catalog, &entries, format);
        let summary =
            status.map_or("An error whose status is known only at run time", status::phrase);
        let codes: BTreeSet<_> =
            entries.iter().map(|entry| format!("`{}`", entry.code())).collect();
        let colon = if codes.is_empty() { "" } else { ": " };
        response.description = format!("{summary}{colon}{}", Vec::from_iter(codes).join(", "));

        let kinds: Vec<String> = entries.iter().copied().map(identity).collect();
        let mark = json!({ "kinds": kinds, "envelope": format.is_some(), "open": is_open });
        response.extensions = Some([(MARK, mark)].into_iter().collect());
        (status.as_ref().map_or(DEFAULT, |it| it.as_str()).to_owned(), response.into())
    });
    responses.collect()
}

fn response(catalog: &Catalog, entries: &[&Entry], format: Option<Format>) -> Response {
    let mut response = Response::default();
    let content = |schema: Option<RefOr<Schema>>| ContentBuilder::new().schema(schema).build();
    if format.is_none() && catalog.pipeline.has_own_body() {
        // An error that is known only at run time is written as the others are.
        let all: Vec<_> = catalog.by_kind.iter().collect();
        for (media_type, schema) in
            own_body::schemas(catalog, if entries.is_empty() { &all } else { entries })
        {
            let mut content = content(schema);
            for entry in entries {
                let sent = entry.own_bodies().iter().find(|sent| sent.media_type == media_type);
                let example = sent.and_then(|sent| match &sent.json {
                    Some(json) => serde_json::to_value(json).ok(),
                    None => sent.text.clone().map(Value::String),
                });
                example.into_iter().for_each(|example| add_example(&mut content, entry, example));
            }
            response.content.insert(media_type.to_owned(), RefOr::T(content));
        }
    } else {
        let format = format.unwrap_or(catalog.format());
        let mut content = content(Some(schemas::failure(entries, format).into()));
        for entry in entries {
            add_example(&mut content, entry, json!(entry.example(&catalog.pipeline, format)));
        }
        response.content.insert(format.content_type().to_owned(), RefOr::T(content));
    }

    for name in entries.iter().flat_map(|entry| entry.headers()) {
        let senders = entries.iter().filter(|it| it.headers().contains(name));
        let sender = |it: &&Entry| match it.constants.headers.get(*name).and_then(Value::as_str) {
            Some(value) => format!("`{}` (`{value}`)", it.code()),
            None => format!("`{}`", it.code()),
        };
        let codes = Vec::from_iter(senders.map(sender).collect::<BTreeSet<_>>());
        response.headers.insert((*name).to_owned(), header(format!("With {}.", codes.join(", "))));
    }
    response
}

fn header(description: String) -> RefOr<Header> {
    let mut header = Header::default();
    header.description = Some(description);
    RefOr::T(header)
}

fn add_example(content: &mut Content, entry: &Entry, body: Value) {
    let numbered = (2..).map(|number| format!("{} ({number})", entry.code()));
    let mut names = [entry.code().to_owned()].into_iter().chain(numbered);
    let name = names.find(|name| !content.examples.contains_key(name)).unwrap_or_default();
    let example = ExampleBuilder::new()
        .summary(entry.code())
        .description(crate::catalog::markdown::paragraphs(entry.doc()).trim())
        .value(Some(body));
    content.examples.insert(name, example.build().into());
}
