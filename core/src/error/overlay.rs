//! An error with something laid over it: notes, a mapping, or another error that it stands for.

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;

use http::StatusCode;
use tracing::Level;

use super::note::{self, Note};
use super::{AppError, Mapping};
use crate::problem::status::{self, Wording};
use crate::problem::{About, Extras, GrpcCode, Kind, Link, Problem, Speaker, base_kinds};
use crate::validation::ValidationErrors;

pub(crate) struct Overlay {
    /// It speaks to the caller, but for what the notes and the mapping say.
    pub(super) error: AppError,
    pub(super) notes: Vec<Note>,
    mapping: Option<Arc<Mapping>>,
    behind: Option<Behind>,
}

/// What really happened, which only the log is told.
enum Behind {
    /// The error that a mapper answered.
    Replaced(AppError),
    /// The error that `or_problem` gave a meaning, and the name of its type.
    Source(Box<dyn Error + Send + Sync>, &'static str),
}

impl Overlay {
    pub(super) fn new(error: AppError, notes: Vec<Note>) -> Self {
        Self { error, notes, mapping: None, behind: None }
    }

    pub(crate) fn over(error: AppError, mapping: Arc<Mapping>) -> AppError {
        AppError::unlocated(Self { mapping: Some(mapping), ..Self::new(error, Vec::new()) })
    }

    pub(crate) fn in_place_of(replaced: AppError, error: AppError) -> AppError {
        let behind = Some(Behind::Replaced(replaced));
        AppError::unlocated(Self { behind, ..Self::new(error, Vec::new()) })
    }

    pub(super) fn explaining(
        source: Box<dyn Error + Send + Sync>,
        source_type: &'static str,
        error: AppError,
    ) -> AppError {
        let behind = Some(Behind::Source(source, source_type));
        AppError::unlocated(Self { behind, ..Self::new(error, Vec::new()) })
    }

    pub(super) fn of<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a Self> {
        error.downcast_ref()
    }

    pub(super) fn notes_of<'a>(error: &'a (dyn Error + 'static)) -> &'a [Note] {
        Self::of(error).map_or(&[], |overlay| &overlay.notes)
    }

    /// Whether it leaves the error what it is.
    pub(super) fn has_only_notes(&self) -> bool {
        self.mapping.is_none() && self.behind.is_none()
    }

    /// Tells one failure from another, whatever notes and mappings were laid over it.
    pub(crate) fn identity(mut error: &AppError) -> usize {
        while let Some(overlay) = Self::of(&**error)
            && !matches!(overlay.behind, Some(Behind::Source(..)))
        {
            error = overlay.original();
        }
        std::ptr::from_ref(&**error).addr()
    }

    /// The error whose text and type the log tells.
    fn original(&self) -> &AppError {
        match &self.behind {
            Some(Behind::Replaced(replaced)) => replaced,
            _ => &self.error,
        }
    }

    fn mapped<'a, T>(&'a self, part: impl FnOnce(&'a Mapping) -> Option<T>) -> Option<T> {
        part(self.mapping.as_deref()?)
    }

    fn new_status(&self) -> Option<StatusCode> {
        self.mapped(|it| it.status).filter(|status| *status != self.error.status())
    }

    fn became_5xx(&self) -> bool {
        self.new_status().is_some_and(|status| status.is_server_error())
            && self.error.status().is_client_error()
    }

    /// The generic 500 has no names of its own, so it takes those of its new status.
    fn new_wording(&self) -> Option<&'static Wording> {
        let status = self.mapped(|it| it.status)?;
        (self.error.code() == base_kinds::INTERNAL.code()).then(|| status::wording(status.as_u16()))
    }
}

/// The level that was laid over the problem, else its kind's.
pub(super) fn log_level(problem: &(dyn Problem + 'static)) -> Option<Level> {
    if let Some(overlay) = Overlay::of(problem) {
        let noted = overlay.notes.iter().rev().find_map(|note| match note {
            Note::Level(level) => Some(*level),
            _ => None,
        });
        let own = noted.or(overlay.mapped(|it| it.log_level));
        return own.or_else(|| overlay.error.log_level());
    }
    match problem.__speaker() {
        Speaker::Problem(inner) => log_level(inner.problem),
        _ => problem.kind().log_level(),
    }
}

/// The gRPC code that was laid over the problem, else its kind's.
pub(super) fn grpc_code(problem: &(dyn Problem + 'static)) -> Option<GrpcCode> {
    if let Some(overlay) = Overlay::of(problem) {
        let noted = overlay.notes.iter().rev().find_map(|note| match note {
            Note::GrpcCode(code) => Some(*code),
            _ => None,
        });
        let own = noted.or(overlay.mapped(|it| it.grpc_code));
        // A 403 that is mapped to a 404 must not say `PERMISSION_DENIED`.
        return own
            .or_else(|| overlay.error.grpc_code().filter(|_| overlay.new_status().is_none()));
    }
    match problem.__speaker() {
        Speaker::Problem(inner) => grpc_code(inner.problem),
        _ => problem.kind().grpc_code(),
    }
}

impl Display for Overlay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&**self.original(), f)
    }
}

/// A source's own `Debug` might print a value that a validator rejected.
impl fmt::Debug for Overlay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.original(), f)
    }
}

impl Error for Overlay {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match &self.behind {
            Some(Behind::Source(source, _)) => Some(&**source),
            _ => Error::source(self.original()),
        }
    }
}

impl Problem for Overlay {
    fn kind(&self) -> &'static Kind {
        match self.new_wording() {
            Some(_) => base_kinds::for_bare_status(self.status().as_u16()),
            None => self.error.kind(),
        }
    }

    fn status(&self) -> StatusCode {
        match &self.mapping {
            Some(mapping) => mapping.status.unwrap_or_else(|| self.error.status()),
            // As it is declared, so that a status which is no error's is still logged as a fault.
            None => Problem::status(&*self.error),
        }
    }

    fn code(&self) -> &str {
        let stock = self.new_wording().map(|wording| wording.code);
        self.mapped(|it| it.code.as_deref()).or(stock).unwrap_or_else(|| self.error.code())
    }

    fn message_key(&self) -> &str {
        let stock = self.new_wording().map(|wording| wording.message_key);
        let own = self.mapped(|it| it.message_key.as_deref()).or(stock);
        own.unwrap_or_else(|| self.error.message_key())
    }

    fn title(&self) -> Option<&str> {
        self.mapped(|it| it.title.as_deref()).or_else(|| self.error.title())
    }

    fn type_uri(&self) -> Option<&str> {
        self.mapped(|it| it.type_uri.as_deref()).or_else(|| self.error.type_uri())
    }

    fn is_user_friendly(&self) -> bool {
        self.mapped(|it| it.message.as_deref()).is_some()
            || (self.error.is_user_friendly() && !self.became_5xx())
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        self.error.validation_errors().filter(|_| !self.became_5xx())
    }

    fn fmt_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.mapped(|it| it.message.as_deref()) {
            Some(message) => f.write_str(message),
            None => self.error.fmt_message(f),
        }
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        note::add_extras(&self.notes, &*self.error, extras);
        if let Some(Mapping { message: Some(_), message_key, .. }) = self.mapping.as_deref() {
            extras.has_stock_message = false;
            extras.has_stale_key = message_key.is_none();
        }
    }

    fn __speaker<'a>(&self) -> Speaker<'_, 'a>
    where
        Self: 'a,
    {
        Speaker::Problem(self.error.as_inner())
    }

    fn __about<'a>(&self) -> About<'_, 'a>
    where
        Self: 'a,
    {
        let wrapped = self.behind.as_ref().map(|behind| match behind {
            Behind::Replaced(replaced) => Link::Problem(replaced.as_inner()),
            Behind::Source(source, type_name) => Link::Typed(&**source, type_name),
        });
        // The meaning that a source was given is told before it.
        let is_echo = !matches!(self.behind, Some(Behind::Source(..)));
        About { wrapped, is_echo, ..About::named(self.original().type_name()) }
    }
}
