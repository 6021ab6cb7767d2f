use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use http::header::CONTENT_TYPE;
use http::{HeaderName, StatusCode};

use super::constants::Constants;
use super::extension::Extension;
use super::framework;
use super::gather::gather;
use super::own_body;
use super::sample::{ANY_CODE, Fill, Sample, placeholder};
use super::sent::Sent;
use super::types::Given;
use crate::error::AppError;
use crate::json::Json;
use crate::pipeline::{Mapping, Pipeline};
use crate::problem::{Case, Extras, FREE_IN_OWN_BODY, GrpcCode, Kind};
use crate::wire::Format;

/// One kind in a [`Catalog`](super::Catalog), with what a caller gets for it.
///
/// For a shared code it has the extensions, headers and docs of all its kinds, and the name, title
/// and message key of the first.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) case: Case,
    /// Those of all the kinds that it stands for.
    pub(super) cases: Vec<Case>,
    status: Option<StatusCode>,
    /// The name of one that the status would not give.
    pub(super) grpc_code: Option<&'static str>,
    code: String,
    message_key: String,
    title: String,
    type_uri: String,
    message: Option<String>,
    /// The first path of its field errors, as it is sent.
    pub(super) field: Option<String>,
    extensions: Vec<&'static str>,
    pub(super) typed_extensions: Vec<Extension>,
    headers: Vec<&'static str>,
    pub(crate) constants: Constants,
    doc: String,
    pub(super) is_code_mapped: bool,
    pub(super) is_user_friendly: bool,
    pub(super) has_stale_key: bool,
    /// The message keys of all the kinds that it stands for.
    pub(super) message_keys: BTreeSet<String>,
    own_bodies: Option<Result<Vec<Sent>, String>>,
}

impl Entry {
    #[inline]
    pub(super) fn new(case: Case, pipeline: &Pipeline, given: &Given) -> Self {
        let (sample, mut typed_extensions) =
            (Sample::new(case, Fill::Usual), Extension::of_fields(case, given));
        typed_extensions
            .retain(|it| pipeline.has_own_body() || !FREE_IN_OWN_BODY.contains(&it.name));
        let (error, is_status_mapped) = pipeline.map_sample(AppError::unlocated(sample.clone()));
        let is_status_open = case.has_run_time_status && !is_status_mapped;
        let mut entry = Self {
            case,
            cases: vec![case],
            status: None,
            grpc_code: error
                .grpc_code()
                .filter(|code| is_status_open || *code != GrpcCode::of_status(error.status()))
                .map(GrpcCode::name),
            code: String::new(),
            message_key: error.message_key().to_owned(),
            title: String::new(),
            type_uri: String::new(),
            message: None,
            field: None,
            extensions: typed_extensions.iter().map(|it| it.name).collect(),
            headers: Vec::new(),
            constants: Constants::of(case, pipeline.has_own_body()),
            doc: paragraphs(case.doc),
            is_code_mapped: error.code() != case.kind.code(),
            is_user_friendly: error.is_user_friendly(),
            has_stale_key: Extras::for_translation(&*error).has_stale_key,
            message_keys: gather([error.message_key().to_owned()]),
            own_bodies: pipeline
                .has_own_body()
                .then(|| own_body::samples(case, &typed_extensions, pipeline)),
            typed_extensions,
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
        let names: BTreeSet<_> = gather(names.filter(|it| *it != CONTENT_TYPE).map(intern));
        entry.headers = names.into_iter().collect();

        entry.constants.headers.retain(|name, _| entry.headers.contains(&name.as_str()));
        let constant = case.kind.constants().map(|constant| constant.name);
        add_new(
            &mut entry.extensions,
            constant.filter(|it| entry.constants.extensions.contains_key(*it)),
        );
        let constants = entry.extensions.iter();
        entry.typed_extensions.extend(constants.filter_map(|name| {
            Some(Extension::constant(name, entry.constants.extensions.get(*name)?))
        }));
        entry
    }

    /// Takes sorted entries.
    #[inline]
    pub(super) fn listed(entries: &[Self]) -> Vec<Self> {
        let mut listed: Vec<Self> = Vec::new();
        for entry in entries.iter().filter(|entry| !entry.has_open_code()) {
            let peers = listed.iter_mut().rev();
            let mut peers =
                peers.take_while(|it| it.status == entry.status && it.code == entry.code);
            let is_alike =
                |it: &Self| it.type_uri == entry.type_uri && it.grpc_code == entry.grpc_code;
            match peers.find(|it| is_alike(it) && it.shares_code_with(entry)) {
                Some(first) => first.take_in(entry),
                None => listed.push(entry.clone()),
            }
        }
        listed
    }

    #[inline]
    fn take_in(&mut self, other: &Self) {
        self.cases.push(other.case);
        self.message.take_if(|message| other.message.as_ref() != Some(message));
        self.message_keys.insert(other.message_key.clone());
        self.typed_extensions = Extension::of_any(&[self, other]);
        self.case.field.take_if(|field| other.case.field != Some(field));
        self.field = self.field.take().or_else(|| other.field.clone());
        add_new(&mut self.extensions, other.extensions.iter().copied());
        add_new(&mut self.headers, other.headers.iter().copied());
        self.headers.sort_unstable();
        self.constants.keep_common(&other.constants);
        if !self.doc.contains(&other.doc) {
            self.doc = format!("{}\n{}", self.doc, other.doc).trim().to_owned();
        }
        if let Some(Ok(own_bodies)) = &mut self.own_bodies {
            own_bodies.extend_from_slice(other.own_bodies());
        }
    }

    /// The library's own kinds cannot say `shared_code`, and any kind that does may join them.
    #[inline]
    pub(super) fn shares_code_with(&self, other: &Self) -> bool {
        let kinds = [self.kind(), other.kind()];
        kinds.iter().any(|kind| kind.is_code_shared)
            && kinds.iter().all(|kind| kind.is_code_shared || framework::is_built_in(kind))
    }

    pub(crate) fn has_open_code(&self) -> bool {
        self.code == ANY_CODE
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
    #[inline]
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
        &self.extensions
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
    #[inline]
    pub(crate) fn example(&self, pipeline: &Pipeline, format: Format) -> Json {
        let sample = Sample::new(self.case, Fill::Usual).with_values(&self.typed_extensions, 0);
        let sent = Sent::of(sample, &pipeline.clone().format(format), Mapping::new());
        sent.ok().and_then(|it| it.json).unwrap_or(Json::Null)
    }

    /// What the application's own body makes of its samples, if it has one and that works.
    #[inline]
    pub(super) fn own_bodies(&self) -> &[Sent] {
        self.own_bodies.as_ref().and_then(|all| all.as_deref().ok()).unwrap_or_default()
    }

    #[inline]
    pub(super) fn own_body_fault(&self) -> Option<String> {
        let why = self.own_bodies.as_ref()?.as_ref().err()?;
        Some(format!("The application's body fails for a sample of `{}`: {why}.", self.code))
    }

    /// A sentence for each extension that the application's body may have found no sample of.
    #[inline]
    pub(super) fn untyped_extensions(&self) -> Vec<String> {
        let usual = self.own_bodies().first().and_then(|it| it.text.as_deref());
        let is_unseen = |it: &&Extension| {
            it.is_unknown() && usual.is_some_and(|text| !text.contains(&placeholder(it.name)))
        };
        let sentence = |it: &Extension| {
            let (name, code) = (it.name, &self.code);
            format!(
                "The extension `{name}` of `{code}` has no schema, so what the application's body makes of it is not known."
            )
        };
        self.typed_extensions.iter().filter(is_unseen).map(sentence).collect()
    }

    #[inline]
    pub(super) fn sort_key(&self) -> (u16, &str, &str) {
        (self.status.map_or(u16::MAX, u16::from), &self.code, self.name())
    }

    /// The highest ancestor that has the same code.
    #[inline]
    pub(super) fn owner_of_code(&self) -> Option<&'static Kind> {
        self.case.kind.lineage().filter(|kind| kind.code() == self.case.kind.code()).last()
    }
}

fn add_new(names: &mut Vec<&'static str>, more: impl Iterator<Item = &'static str>) {
    for name in more {
        if !names.contains(&name) {
            names.push(name);
        }
    }
}

/// An entry lends its headers as `&[&str]`. Each name is kept once, and an API has few.
#[inline]
fn intern(name: &HeaderName) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let known = names.get(name.as_str()).copied().unwrap_or_else(|| name.to_string().leak());
    names.insert(known);
    known
}

/// Undoes the line wrapping of a doc comment.
#[inline]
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
