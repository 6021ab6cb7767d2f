use http::StatusCode;

use super::sample::Sample;
use crate::error::AppError;
use crate::pipeline::Pipeline;
use crate::pipeline::mark::Mark;
use crate::problem::{Case, Extras, Kind};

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
}

impl Entry {
    pub(super) fn new(case: Case, pipeline: &Pipeline) -> Self {
        let (error, is_status_mapped) = pipeline.map_sample(AppError::unlocated(Sample(case)));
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
            headers: case.headers.to_vec(),
            doc: paragraphs(case.doc),
            is_code_mapped: error.code() != case.kind.code(),
            is_user_friendly: error.is_user_friendly(),
            has_stale_key: Extras::for_translation(&*error).has_stale_key,
        };
        let _ = pipeline.write_sample(error, Mark::default(), |failure| {
            let is_message_open = match entry.is_user_friendly {
                true => case.message.is_empty() && failure.message() == Sample(case).to_string(),
                false => is_status_open,
            };
            entry.status = (!is_status_open).then_some(failure.status());
            entry.code = failure.code().to_owned();
            entry.title = failure.title().to_owned();
            entry.type_uri = failure.type_uri().to_owned();
            entry.message = (!is_message_open).then(|| failure.message().to_owned());
            entry.field = failure.field_errors().next().map(|(path, _)| path.to_string());
            entry.headers.extend((failure.status() == 401).then_some("www-authenticate"));
        });
        entry.headers.extend(pipeline.sends_code_header().then_some("x-error-code"));
        entry.headers.sort_unstable();
        entry.headers.dedup();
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

    /// A body as the pipeline would write it, with placeholders for values.
    #[cfg(feature = "utoipa")]
    pub(crate) fn example(&self, pipeline: &Pipeline, format: crate::Format) -> serde_json::Value {
        let (error, _) = pipeline.map_sample(AppError::unlocated(Sample(self.case)));
        let body = pipeline
            .clone()
            .format(format)
            .write_sample(error, Mark::default(), |_| {})
            .unwrap_or_default()
            .into_body();
        serde_json::from_slice(&body).unwrap_or_default()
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
        let facts = [
            ("Status", self.status.map_or(OPEN.to_owned(), |status| status.as_str().to_owned())),
            ("Title", self.status.map(|_| self.title.clone()).unwrap_or_default()),
            ("Message", self.message().unwrap_or(OPEN).to_owned()),
            ("Message key", self.message_key.clone()),
            ("Type", self.type_uri.clone()),
            ("Field errors", field_errors.to_owned()),
            ("Extensions", self.extensions().join(", ")),
            ("Headers", self.headers.join(", ")),
            ("A kind of", ancestors.join(", ")),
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
