use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use http::header::CONTENT_TYPE;
use http::{HeaderName, StatusCode};

use super::own_body::{self, Sent};
use super::sample::{Fill, Sample};
use crate::error::AppError;
use crate::pipeline::Pipeline;
use crate::problem::{Case, Extras, Kind};
use crate::wire::Format;

/// One kind in a [`Catalog`](super::Catalog), with what a caller gets for it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) case: Case,
    status: Option<StatusCode>,
    code: String,
    message_key: String,
    title: String,
    type_uri: String,
    message: Option<String>,
    /// The first path of its field errors, as it is sent.
    field: Option<String>,
    headers: Vec<&'static str>,
    doc: String,
    pub(super) is_code_mapped: bool,
    pub(super) is_user_friendly: bool,
    pub(super) has_stale_key: bool,
    own_bodies: Option<Result<Vec<Sent>, String>>,
}

impl Entry {
    pub(super) fn new(case: Case, pipeline: &Pipeline) -> Self {
        let sample = Sample { case, fill: Fill::Usual };
        let (error, is_status_mapped) = pipeline.map_sample(AppError::unlocated(sample));
        let is_status_open = case.has_run_time_status && !is_status_mapped;
        let mut entry = Self {
            case,
            status: None,
            code: String::new(),
            message_key: error.message_key().to_owned(),
            title: String::new(),
            type_uri: String::new(),
            message: None,
            field: None,
            headers: Vec::new(),
            doc: paragraphs(case.doc),
            is_code_mapped: error.code() != case.kind.code(),
            is_user_friendly: error.is_user_friendly(),
            has_stale_key: Extras::for_translation(&*error).has_stale_key,
            own_bodies: pipeline.has_own_body().then(|| own_body::samples(case, pipeline)),
        };
        let as_problem = pipeline.clone().format(Format::Problem);
        let sent = as_problem.write_sample(error, false, |failure| {
            let is_message_open = match entry.is_user_friendly {
                true => case.message.is_empty() && failure.message() == sample.to_string(),
                false => is_status_open,
            };
            entry.status = Some(failure.status());
            entry.code = failure.code().to_owned();
            entry.title = failure.title().to_owned();
            entry.type_uri = failure.type_uri().to_owned();
            entry.message = (!is_message_open).then(|| failure.message().to_owned());
            entry.field = failure.field_errors().next().map(|(path, _)| path.to_string());
        });
        let own_status = entry.own_bodies().first().map(|sent| sent.status);
        entry.status = own_status.or(entry.status).filter(|_| !is_status_open);

        let own = entry.own_bodies().iter().map(|sent| &sent.headers);
        let built_in = sent.iter().map(|it| it.headers()).filter(|_| own_status.is_none());
        let names = own.chain(built_in).flat_map(|headers| headers.keys());
        let names: BTreeSet<_> = names.filter(|it| *it != CONTENT_TYPE).map(intern).collect();
        entry.headers = names.into_iter().collect();
        entry
    }

    /// The kind as it is declared.
    pub fn kind(&self) -> &'static Kind {
        self.case.kind
    }

    /// The name in the source: `OrderError::Shipped`.
    pub fn name(&self) -> &str {
        self.case.kind.name
    }

    /// The status, unless it is known only at run time.
    pub fn status(&self) -> Option<StatusCode> {
        self.status
    }

    /// The `errorCode`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The `messageKey`.
    pub fn message_key(&self) -> &str {
        &self.message_key
    }

    /// The `title`. With a status known only at run time, it may follow that.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The `type`. With a status known only at run time, it may follow that.
    pub fn type_uri(&self) -> &str {
        &self.type_uri
    }

    /// The kinds above this one, nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &'static Kind> + use<> {
        self.case.kind.lineage().skip(1)
    }

    /// The template of the public message, or the generic text that hides a private one. `None`
    /// if it is known only at run time.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The names of the extensions.
    pub fn extensions(&self) -> &[&str] {
        self.case.extensions
    }

    /// The names of the response headers, in lower case.
    pub fn headers(&self) -> &[&str] {
        &self.headers
    }

    /// Whether it carries errors of single fields.
    pub fn has_field_errors(&self) -> bool {
        self.field.is_some()
    }

    /// The doc comment, with one line for each paragraph or list item.
    pub fn doc(&self) -> &str {
        &self.doc
    }

    /// A body in a built-in format, with placeholders for values.
    #[cfg(feature = "utoipa")]
    pub(crate) fn example(&self, pipeline: &Pipeline, format: Format) -> serde_json::Value {
        let sample = Sample { case: self.case, fill: Fill::Usual };
        let (error, _) = pipeline.map_sample(AppError::unlocated(sample));
        let sent = pipeline.clone().format(format).write_sample(error, false, |_| {});
        serde_json::from_slice(sent.unwrap_or_default().body()).unwrap_or_default()
    }

    /// What the application's own body makes of its samples, if it has one and that works.
    pub(crate) fn own_bodies(&self) -> &[Sent] {
        self.own_bodies.as_ref().and_then(|all| all.as_deref().ok()).unwrap_or_default()
    }

    pub(super) fn own_body_fault(&self) -> Option<String> {
        let why = self.own_bodies.as_ref()?.as_ref().err()?;
        Some(format!("The application's body fails for a sample of `{}`: {why}.", self.code))
    }

    /// The labelled lines of a reference page.
    pub(super) fn facts(&self) -> impl Iterator<Item = (&'static str, String)> {
        const OPEN: &str = "known only at run time";
        let ancestors: Vec<&str> = self.ancestors().map(Kind::code).collect();
        let field_errors = match &self.field {
            Some(field) if self.case.field.is_some() => field,
            Some(_) => "by field",
            None => "",
        };
        let own = self.own_bodies().first();
        let body = own.and_then(|sent| sent.text.as_deref()).unwrap_or_default();
        // The application's own body may have no place for these.
        let if_sent = |text: &str| (own.is_none() || body.contains(text)).then(|| text.to_owned());
        let extensions = self.extensions().iter().filter_map(|name| if_sent(name));
        let media_types = own_body::shapes(&[self]).into_keys();
        let media_types = media_types.map(|it| if it.is_empty() { "no body" } else { it });
        let facts = [
            ("Status", self.status.map_or(OPEN.to_owned(), |status| status.as_str().to_owned())),
            ("Title", self.status.and_then(|_| if_sent(&self.title)).unwrap_or_default()),
            ("Message", self.message().unwrap_or(OPEN).to_owned()),
            ("Message key", if_sent(&self.message_key).unwrap_or_default()),
            ("Type", if_sent(&self.type_uri).unwrap_or_default()),
            ("Field errors", field_errors.to_owned()),
            ("Extensions", extensions.collect::<Vec<_>>().join(", ")),
            ("Headers", self.headers.join(", ")),
            ("A kind of", ancestors.join(", ")),
            ("Sent as", media_types.collect::<Vec<_>>().join(", ")),
            ("Example", body.to_owned()),
        ];
        facts.into_iter().filter(|(_, text)| !text.is_empty())
    }

    pub(super) fn sort_key(&self) -> (u16, &str, &str) {
        (self.status.map_or(u16::MAX, u16::from), &self.code, self.name())
    }

    /// The highest ancestor that has the same code.
    pub(super) fn owner_of_code(&self) -> Option<&'static Kind> {
        self.case.kind.lineage().filter(|kind| kind.code() == self.case.kind.code()).last()
    }
}

/// An entry lends its headers as `&[&str]`. Each name is kept once, and an API has few.
fn intern(name: &HeaderName) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let known = names.get(name.as_str()).copied().unwrap_or_else(|| name.to_string().leak());
    names.insert(known);
    known
}

/// Undoes the line wrapping of a doc comment.
fn paragraphs(doc: &str) -> String {
    let mut text = String::new();
    let mut is_new = false;
    for line in doc.lines().map(str::trim) {
        if !line.is_empty() && !text.is_empty() {
            text.push(if is_new || line.starts_with("- ") || line.starts_with("* ") {
                '\n'
            } else {
                ' '
            });
        }
        text.push_str(line);
        is_new = line.is_empty();
    }
    text
}
