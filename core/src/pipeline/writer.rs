//! Step two: the one place where a protocol meets the engine.

use std::any::Any;
use std::fmt::{self, Display};

use http::StatusCode;
use serde::Serialize;

use super::resolve::translate::Languages;
use super::{FailedRequest, Reply, debug};
use crate::error::log_names;
use crate::validation::FieldError;
use crate::wire::Failure;

/// Puts a failure in the form of one protocol. [`Reporter::fail`](crate::Reporter::fail) calls it
/// between the rules and the log event.
///
/// ```
/// use thisproblem::adapter::{Notes, Writer};
/// use thisproblem::{Failure, NotFound, Pipeline, http};
///
/// struct Line;
///
/// impl Writer for Line {
///     type Output = String;
///
///     fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> String {
///         notes.log_field("protocol", "lines");
///         format!("-{} {}", failure.code(), failure.message())
///     }
/// }
///
/// let (request, ()) = http::Request::new(()).into_parts();
/// let line = Pipeline::new().reporter(&request).fail(NotFound::new("Order", 7), Line);
/// assert_eq!(line, "-NOT_FOUND Order '7' was not found.");
/// ```
///
/// If `write` panics, it is called once more with a generic 500, and the log says why.
pub trait Writer {
    /// What is sent, such as a JSON object or a status.
    type Output;

    /// With `true`, the failure stays in the language that it was written in, and the caller's is
    /// in [`Notes::translation`]. gRPC sends both.
    const TRANSLATES_BESIDE: bool = false;

    /// Writes the failure, which is mapped and translated, and holds nothing private.
    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> Self::Output;
}

/// What a [`Writer`] can ask of the pipelines, and add to the log event.
pub struct Notes<'a> {
    pub(crate) request: &'a FailedRequest,
    /// A catcher's answer, which is to be sent in place of the failure.
    pub(crate) reply: Option<Reply>,
    pub(crate) is_caught: bool,
    /// The language of the message or of its translation, if any pipeline translates.
    pub(crate) language: Option<&'a str>,
    pub(super) languages: Option<Languages<'a>>,
    pub(super) translation: Option<String>,
    /// Why the writer gave up.
    pub(crate) defect: Option<String>,
    pub(crate) written: Written,
}

/// What the event tells beside the error and its request.
pub(crate) struct Written {
    /// The status that was sent.
    pub(crate) status: StatusCode,
    pub(crate) faults: Vec<String>,
    pub(super) fields: Vec<(&'static str, String)>,
    pub(super) place: Option<String>,
}

impl Notes<'_> {
    /// Says what had to be left out. It goes into the event's `faults`, which makes that a warning
    /// at least.
    pub fn fault(&mut self, fault: impl Display) {
        self.written.faults.push(fault.to_string());
    }

    /// Adds a field to the event, such as `rpc.method`. A name that the event has, or one that is
    /// not 1 to 48 letters, digits or marks of `_.-`, is a fault.
    pub fn log_field(&mut self, name: &'static str, value: impl Display) {
        match log_names::why_not(name).filter(|_| !RELEASED_FIELDS.contains(&name)) {
            Some(why) => self.fault(format_args!("the log field `{name}` was left out: {why}")),
            None => self.written.fields.push((name, value.to_string())),
        }
    }

    /// Names where the failure happened, such as a method, for an exception whose line is not known.
    /// By default that is the route. Sentry groups by it, so the caller must not choose it.
    pub fn set_place(&mut self, place: impl Display) {
        self.written.place = Some(place.to_string());
    }

    /// The `T` that the innermost pipeline with one was given by
    /// [`adapter_setting`](super::Pipeline::adapter_setting).
    pub fn setting<T: Any>(&self) -> Option<&T> {
        let mut all = self.request.nest.scopes().flat_map(|it| it.adapter_settings.iter().rev());
        all.find_map(|setting| setting.downcast_ref())
    }

    /// The caller's language and the message in it, for a writer that
    /// [translates beside](Writer::TRANSLATES_BESIDE).
    pub fn translation(&self) -> Option<(&str, &str)> {
        self.language.zip(self.translation.as_deref())
    }

    /// As [`translation`](Self::translation), for one field error.
    pub fn field_translation(&self, error: &FieldError) -> Option<(&str, String)> {
        self.languages.as_ref()?.field_error(error).map(|it| (it.language, it.text))
    }

    /// In [debug mode](super::Pipeline::debug), the private story of the error: the members of
    /// `__DEBUG__`, or one line of text.
    pub fn debug(&self) -> Option<impl Serialize + Display + use<>> {
        self.request.nest.settings().is_debug().then(|| debug::Section(self.request.error.clone()))
    }
}

/// The event has had these at fixed places since 0.1.1.
pub(super) const RELEASED_FIELDS: [&str; 2] = ["grpc.code", "graphql.path"];

impl fmt::Debug for Notes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Notes").field("faults", &self.written.faults).finish_non_exhaustive()
    }
}
