mod account;
mod field_errors;
mod google;
mod names;
mod places;
mod prebuilt;

use std::fmt::{self, Display};

use http::{HeaderName, HeaderValue, StatusCode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) use self::account::Account;
use self::prebuilt::Prebuilt;
use super::{Failure, Format, RemoteError};
use crate::error::{AppError, chain};
use crate::guard::{self, log_fault};
use crate::json::{Json, Members};
use crate::problem::{BUILT_IN_MEMBERS, Extras, Kind, Problem, Wanted, parse_header, status};
use crate::validation::ValidationErrors;

/// An RFC 9457 problem: made from an error, built by hand, or read from another server.
///
/// ```
/// use thisproblem::{NotFound, ProblemDetails};
///
/// let problem = ProblemDetails::from(&NotFound::new("Order", 42));
/// let json = serde_json::to_string(&problem)?;
///
/// let read: ProblemDetails = serde_json::from_str(&json)?;
/// assert_eq!(read.detail(), Some("Order '42' was not found."));
/// assert_eq!(read.extension::<String>("resourceKey")?.as_deref(), Some("42"));
/// # Ok::<(), serde_json::Error>(())
/// ```
///
/// Any JSON object reads. A standard member of the wrong type, or an impossible status, counts as
/// absent, and unknown members are written back. A problem that was read is sent on as a private
/// 502, unless it is [relayed](Self::relay).
#[derive(Clone, Debug)]
pub struct ProblemDetails {
    members: Members,
    /// Built-in members that were read but do not count, such as a list for a `detail`. They are
    /// never sent on.
    ignored: Vec<(String, Json)>,
    headers: Vec<(HeaderName, HeaderValue)>,
    /// The kind of the error that it was made from, for rules.
    kind: Option<&'static Kind>,
    /// That error, for the log.
    cause: Option<AppError>,
    is_received: bool,
}

macro_rules! text_members {
    ($($(#[$doc:meta])* $get:ident, $with:ident, $name:literal;)*) => {$(
        $(#[$doc])*
        pub fn $get(&self) -> Option<&str> {
            self.members.text($name)
        }

        #[doc = concat!("Sets `", $name, "`.")]
        #[must_use]
        pub fn $with(mut self, $get: impl Into<String>) -> Self {
            self.members.set($name, Json::String($get.into()));
            self
        }
    )*};
}

impl ProblemDetails {
    /// A problem with this status and its phrase as the title. A status outside 400 to 599 is
    /// logged, and gives 500.
    pub fn new(status: impl TryInto<StatusCode>) -> Self {
        let status = status::error_status(status).unwrap_or_else(|| {
            log_fault(status::NOT_AN_ERROR);
            StatusCode::INTERNAL_SERVER_ERROR
        });
        let mut members = Members::default();
        members.set("type", "about:blank".into());
        members.set("title", status::phrase(status).into());
        members.set("status", Json::Number(status.as_u16().into()));
        Self::with_members(members)
    }

    /// Of two members with one name, the last counts.
    pub(crate) fn received<'a>(read: impl IntoIterator<Item = (&'a str, &'a Json)>) -> Self {
        let read = Vec::from_iter(read);
        let owned = |(name, value): &(&str, &Json)| ((*name).to_owned(), (*value).clone());
        let mut members: Members = read.iter().map(owned).collect();
        members.retain(|name, value| match name {
            "type" | "title" | "detail" | "instance" => value.as_str().is_some(),
            "status" => read_status(value).is_some(),
            _ => true,
        });
        let ignored = read.iter().filter(|(name, value)| {
            BUILT_IN_MEMBERS.contains(name) && members.get(name) != Some(value)
        });
        let ignored = ignored.map(owned).collect();
        Self { is_received: true, ignored, ..Self::with_members(members) }
    }

    fn with_members(members: Members) -> Self {
        let ignored = Vec::new();
        Self { members, ignored, headers: Vec::new(), kind: None, cause: None, is_received: false }
    }

    fn of(problem: &dyn Problem, cause: Option<AppError>) -> Self {
        let mut extras = Extras::of(problem, Wanted::SENT);
        let written = Self::from(&Failure::of(problem, None, &mut extras));
        extras.faults.iter().for_each(|fault| log_fault(fault));
        Self { headers: extras.headers, kind: Some(problem.kind()), cause, ..written }
    }

    /// The JSON of a problem that was made here, which is sent as it was built.
    pub(crate) fn own_body(&self) -> Option<Vec<u8>> {
        (!self.is_received).then(|| Json::Object(self.members.clone()).to_bytes())
    }

    text_members! {
        /// The `type`. With none, RFC 9457 takes it as `about:blank`.
        type_uri, with_type_uri, "type";
        /// The `title`: a summary of the problem's type.
        title, with_title, "title";
        /// The `detail`: an explanation of this occurrence.
        detail, with_detail, "detail";
        /// The `instance`: where it occurred.
        instance, with_instance, "instance";
        /// The `errorCode`.
        code, with_code, "errorCode";
        /// The `messageKey`.
        message_key, with_message_key, "messageKey";
        /// The `traceId`.
        trace_id, with_trace_id, "traceId";
    }

    /// The `status`.
    pub fn status(&self) -> Option<StatusCode> {
        read_status(self.members.get("status")?)
    }

    /// Whether the problem has exactly the code of `kind`.
    ///
    /// Unlike [`AppError::is`](crate::AppError::is), it does not include the kinds below, since a body
    /// does not name its ancestors: a 404 with the code `ORDER_MISSING` is not a `kind!(NotFound)` here.
    pub fn is(&self, kind: &Kind) -> bool {
        // A server's `code_template` rewrites the codes of prefixed kinds, but not their keys.
        self.code() == Some(kind.code())
            || (kind.prefix.is_some() && self.message_key() == Some(kind.message_key()))
    }

    /// The field errors: in a problem that was read, from a map or a list under `errors`,
    /// `violations`, `invalid-params` or `issues`, or a list in place of the `detail`. The pointer
    /// `#/lines/1/qty` reads as `lines[1].qty`. A [`RemoteError`] looks in more places.
    pub fn validation_errors(&self) -> Option<ValidationErrors> {
        Some(field_errors::read(&self.members, &self.ignored, self.is_received))
            .filter(|errors| !errors.is_empty())
    }

    /// Sets `errors`.
    #[must_use]
    pub fn with_validation_errors(self, errors: &ValidationErrors) -> Self {
        self.with_member("errors", Some(errors).filter(|errors| !errors.is_empty()))
    }

    /// One member as a `T`, or `None` if it is absent or `null`.
    ///
    /// # Errors
    ///
    /// If the member is no `T`.
    pub fn extension<T: DeserializeOwned>(&self, name: &str) -> serde_json::Result<Option<T>> {
        self.members.get(name).map_or(Ok(None), Json::read_as)
    }

    /// All members that are not built in, as one `T`.
    ///
    /// # Errors
    ///
    /// If they do not make a `T`.
    pub fn extensions<T: DeserializeOwned>(&self) -> serde_json::Result<T> {
        let mut members = self.members.clone();
        members.retain(|name, _| !BUILT_IN_MEMBERS.contains(&name));
        Json::Object(members).read_as()
    }

    /// Sets a member of your own. `None` removes it. One that has a built-in name or fails to
    /// serialize is logged and left out.
    #[must_use]
    pub fn with_extension(self, name: impl AsRef<str>, value: impl Serialize) -> Self {
        let name = name.as_ref();
        if BUILT_IN_MEMBERS.contains(&name) {
            log_fault(&format!("extension `{name}` was left out: a built-in member has that name"));
            return self;
        }
        self.with_member(name, value)
    }

    /// Adds a response header. One that is not legal is logged and left out.
    #[must_use]
    pub fn with_header(mut self, name: impl AsRef<str>, value: impl Display) -> Self {
        match parse_header(name.as_ref(), value) {
            Ok(header) => self.headers.push(header),
            Err(fault) => log_fault(&fault),
        }
        self
    }

    /// An error that shows this problem to our own caller: its status, code, text, field errors
    /// and extensions, without the other server's `instance`, `traceId` and `__DEBUG__`. The log
    /// gets that `traceId`.
    #[track_caller]
    pub fn relay(mut self) -> AppError {
        self.members.remove("instance");
        self.ignored.clear();
        let origin = self.trace_id().map(|id| format!("relayed (its trace id: {id})"));
        origin.into_iter().fold(Prebuilt(self).into(), AppError::with_log_context)
    }

    /// The language that a problem states, as long as its text is the one that is sent.
    pub(crate) fn own_language(error: &AppError) -> Option<&str> {
        let Prebuilt(problem) = error.downcast_ref()?;
        let language = problem.header("content-language");
        language.filter(|_| problem.detail() == Some(&error.public_message()))
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        let (_, value) = self.headers.iter().find(|(known, _)| known == name)?;
        str::from_utf8(value.as_bytes()).ok()
    }

    pub(crate) fn members(&self) -> &Members {
        &self.members
    }

    /// The instance that a problem built by hand was given, which the pipeline keeps.
    pub(crate) fn own_instance(error: &AppError) -> Option<&str> {
        (&**error as &dyn std::error::Error).downcast_ref::<Prebuilt>()?.0.instance()
    }

    pub(super) fn with_status(mut self, status: StatusCode) -> Self {
        self.members.set("status", Json::Number(status.as_u16().into()));
        self
    }

    fn with_member(mut self, name: &str, value: impl Serialize) -> Self {
        match Json::of(&value) {
            Ok(value) => self.members.set(name, value),
            Err(why) => log_fault(&format!("extension `{name}` was left out: {why}")),
        }
        self
    }
}

/// RFC 9457, appendix A: an integer from 100 to 599.
pub(super) fn read_status(value: &Json) -> Option<StatusCode> {
    let Json::Number(number) = value else { return None };
    let status = number.as_f64().filter(|it| it.fract() == 0.0 && (100.0..600.0).contains(it))?;
    StatusCode::from_u16(status as u16).ok()
}

impl<P: Problem + ?Sized> From<&P> for ProblemDetails {
    fn from(problem: &P) -> Self {
        // The error cannot be kept, so its text is: a 5xx must reach the log with its cause.
        let cause = (!problem.status().is_client_error()).then(|| {
            let sources = problem.source().into_iter().flat_map(chain::sources);
            let lines = [guard::text(problem)].into_iter().chain(sources.map(guard::text));
            AppError::internal(lines.collect::<Vec<_>>().join(": "))
        });
        Self::of(&problem, cause)
    }
}

impl From<&AppError> for ProblemDetails {
    fn from(error: &AppError) -> Self {
        Self::of(&**error, Some(error.clone()))
    }
}

/// A problem made here keeps its members; one that was read becomes a private 502.
impl From<ProblemDetails> for AppError {
    #[track_caller]
    fn from(problem: ProblemDetails) -> Self {
        if problem.is_received {
            RemoteError::from(problem).into()
        } else {
            Prebuilt(problem).into()
        }
    }
}

/// For a [body of your own](crate::Pipeline::body_with) that is a problem for some failures.
impl From<&Failure<'_>> for ProblemDetails {
    fn from(failure: &Failure<'_>) -> Self {
        match Members::parse(&failure.write(Format::Problem)) {
            Ok(members) => Self::with_members(members),
            // An extension can nest deeper than `serde_json` reads.
            Err(why) => {
                log_fault(&format!("the problem was reduced to its status and code: {why}"));
                Self::new(failure.status()).with_code(failure.code())
            }
        }
    }
}

/// Compares the members, in any order.
impl PartialEq for ProblemDetails {
    fn eq(&self, other: &Self) -> bool {
        serde_json::to_value(self).ok() == serde_json::to_value(other).ok()
    }
}

/// The problem's JSON.
impl Display for ProblemDetails {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl Serialize for ProblemDetails {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.members.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ProblemDetails {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Members::deserialize(deserializer).map(|members| Self::received(members.iter()))
    }
}
