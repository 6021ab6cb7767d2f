//! A failure that was reported once, and is kept to be sent later.

mod format;

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;

use http::{HeaderName, HeaderValue, StatusCode};

use crate::args::Args;
use crate::error::{AppError, chain};
use crate::json::Members;
use crate::problem::{About, Extras, GrpcCode, Kind, Problem, base_kinds, status};
use crate::validation::ValidationErrors;

/// What is left of a job's error after [`Reporter::store`](crate::Reporter::store) has logged it.
///
/// It holds nothing private, and serializes as JSON with a `formatVersion`, which every later
/// release reads. Return it from a handler as any error, or put it inside a success with
/// [`Reporter::report`](crate::Reporter::report). The caller then gets its status, code, members,
/// field errors, headers and trace id, in the API's shape and the caller's language. It is not
/// mapped, logged or counted again.
///
/// ```
/// use thisproblem::{NotFound, Pipeline, StoredFailure, http};
///
/// let pipeline = Pipeline::new();
/// let json = serde_json::to_string(&pipeline.job("export").store(NotFound::new("Order", 7)))?;
///
/// let stored: StoredFailure = serde_json::from_str(&json)?;
/// let (request, ()) = http::Request::new(()).into_parts();
/// let response = pipeline.respond(&request, stored.clone());
/// assert_eq!(response.status(), 404);
/// assert_eq!(response.headers()["x-request-id"], stored.trace_id());
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct StoredFailure(pub(crate) Arc<Record>);

#[derive(Debug, PartialEq)]
pub(crate) struct Record {
    pub(crate) status: StatusCode,
    pub(crate) code: String,
    pub(crate) ancestor_codes: Vec<String>,
    pub(crate) grpc_code: GrpcCode,
    pub(crate) message_key: String,
    /// `None` if it is private.
    pub(crate) message: Option<String>,
    pub(crate) wording: Wording,
    pub(crate) args: Args,
    pub(crate) title: Option<String>,
    pub(crate) title_keys: Vec<String>,
    pub(crate) type_uri: Option<String>,
    pub(crate) errors: ValidationErrors,
    pub(crate) extensions: Members,
    pub(crate) headers: Vec<(HeaderName, HeaderValue)>,
    pub(crate) trace_id: String,
}

/// Which translations of the message key may replace the message.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wording {
    /// The library's too.
    Stock,
    /// The application's.
    Own,
    None,
}

impl StoredFailure {
    /// The id of the event that was logged when it was stored.
    pub fn trace_id(&self) -> &str {
        &self.0.trace_id
    }

    /// The one that says what `error` means, unless the error has a cause of its own to log.
    pub(crate) fn of(error: &AppError) -> Option<&Self> {
        (chain::last_speaker(error) as &dyn Error)
            .downcast_ref()
            .filter(|_| error.source().is_none_or(<dyn Error>::is::<Self>))
    }
}

impl Display for StoredFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generic = status::wording(self.0.status.as_u16()).message;
        f.write_str(self.0.message.as_deref().unwrap_or(generic))
    }
}

impl Error for StoredFailure {}

impl Problem for StoredFailure {
    /// The nearest base type. An application's own kinds cannot be found by their names.
    fn kind(&self) -> &'static Kind {
        let mut codes = [&self.0.code].into_iter().chain(&self.0.ancestor_codes);
        let base = codes.find_map(|code| base_kinds::ALL.iter().find(|kind| kind.code() == code));
        base.copied().unwrap_or_else(|| base_kinds::for_bare_status(self.0.status.as_u16()))
    }

    fn status(&self) -> StatusCode {
        self.0.status
    }

    fn code(&self) -> &str {
        &self.0.code
    }

    fn message_key(&self) -> &str {
        &self.0.message_key
    }

    fn title(&self) -> Option<&str> {
        self.0.title.as_deref()
    }

    fn type_uri(&self) -> Option<&str> {
        self.0.type_uri.as_deref()
    }

    fn is_user_friendly(&self) -> bool {
        self.0.message.is_some()
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        (!self.0.errors.is_empty()).then_some(Cow::Borrowed(&self.0.errors))
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        let Record { extensions, headers, args, wording, .. } = &*self.0;
        extensions.iter().for_each(|(name, value)| extras.extension(name, value));
        args.iter().for_each(|(name, value)| extras.arg(name, value));
        extras.headers.extend(headers.iter().cloned());
        extras.has_stock_message = *wording == Wording::Stock;
        extras.has_stale_key = *wording == Wording::None;
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        About::named("thisproblem::StoredFailure")
    }
}
