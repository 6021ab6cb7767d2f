use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;

use http::StatusCode;
use tracing::Level;

use crate::error::{AppError, Mapping};
use crate::problem::status::{self, Wording};
use crate::problem::{Extras, GrpcCode, Inner, Kind, Link, Problem, base_kinds};
use crate::validation::ValidationErrors;

/// An error with a mapping laid over it.
#[derive(Debug)]
pub(in crate::pipeline) struct Mapped {
    error: AppError,
    mapping: Arc<Mapping>,
    /// The error that a mapper answered this one for.
    replaced: Option<AppError>,
}

impl Mapped {
    pub(in crate::pipeline) fn over(error: AppError, mapping: Arc<Mapping>) -> AppError {
        AppError::unlocated(Self { error, mapping, replaced: None })
    }

    pub(in crate::pipeline) fn in_place_of(replaced: AppError, error: AppError) -> AppError {
        AppError::unlocated(Self { error, mapping: Arc::default(), replaced: Some(replaced) })
    }

    fn original(&self) -> &AppError {
        self.replaced.as_ref().unwrap_or(&self.error)
    }

    fn became_5xx(&self) -> bool {
        self.status().is_server_error() && self.error.status().is_client_error()
    }

    /// The generic 500 has no names of its own, so it takes those of its new status.
    fn new_wording(&self) -> Option<&'static Wording> {
        let is_generic = self.error.code() == base_kinds::INTERNAL.code();
        self.mapping.status.filter(|_| is_generic).map(|status| status::wording(status.as_u16()))
    }
}

impl Display for Mapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&**self.original(), f)
    }
}

impl Error for Mapped {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Error::source(self.original())
    }
}

impl Problem for Mapped {
    fn kind(&self) -> &'static Kind {
        match self.new_wording() {
            Some(_) => base_kinds::for_bare_status(self.status().as_u16()),
            None => self.error.kind(),
        }
    }

    fn status(&self) -> StatusCode {
        self.mapping.status.unwrap_or_else(|| self.error.status())
    }

    fn code(&self) -> &str {
        let stock = self.new_wording().map(|wording| wording.code);
        self.mapping.code.as_deref().or(stock).unwrap_or_else(|| self.error.code())
    }

    fn message_key(&self) -> &str {
        let stock = self.new_wording().map(|wording| wording.message_key);
        self.mapping.message_key.as_deref().or(stock).unwrap_or_else(|| self.error.message_key())
    }

    fn title(&self) -> Option<&str> {
        self.mapping.title.as_deref().or_else(|| self.error.title())
    }

    fn type_uri(&self) -> Option<&str> {
        self.mapping.type_uri.as_deref().or_else(|| self.error.type_uri())
    }

    fn is_user_friendly(&self) -> bool {
        self.mapping.message.is_some() || (self.error.is_user_friendly() && !self.became_5xx())
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        self.error.validation_errors().filter(|_| !self.became_5xx())
    }

    fn fmt_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.mapping.message {
            Some(message) => f.write_str(message),
            None => self.error.fmt_message(f),
        }
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        self.error.extras(extras);
        if self.mapping.message.is_some() {
            extras.has_stock_message = false;
            extras.has_stale_key = self.mapping.message_key.is_none();
        }
    }

    fn __forward<'a>(&self) -> Option<Inner<'_, 'a>>
    where
        Self: 'a,
    {
        Some(self.error.as_inner())
    }

    fn __wrapped<'a>(&self) -> Option<Link<'_, 'a>>
    where
        Self: 'a,
    {
        Some(Link::Problem(self.replaced.as_ref()?.as_inner()))
    }

    fn __log_level(&self) -> Option<Level> {
        self.mapping.log_level.or_else(|| self.error.__log_level())
    }

    fn __grpc_code(&self) -> Option<GrpcCode> {
        // A 403 that is mapped to a 404 must not say `PERMISSION_DENIED`.
        let own = || self.error.__grpc_code().filter(|_| self.status() == self.error.status());
        self.mapping.grpc_code.or_else(own)
    }

    fn __is_echo(&self) -> bool {
        true
    }

    fn __type_name(&self) -> &'static str {
        self.original().__type_name()
    }
}
