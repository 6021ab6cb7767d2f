use std::any::{Any, TypeId, type_name};
use std::borrow::Cow;
use std::fmt;

use http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::stored::Record;
use super::timestamp::Timestamp;
use crate::guard::{self, log_fault};
use crate::problem::{self, Extensions, Extras, GrpcCode, Kind, Problem, base_kinds, status};
use crate::validation::{FieldError, FieldPath, ValidationErrors};

const BLANK_TYPE: &str = "about:blank";

/// What a caller is to be told of one failure, once it is mapped, translated and hidden.
///
/// Every body is written from one, [your own](crate::Pipeline::body) too. Outside debug mode it holds
/// nothing private of the error.
pub struct Failure<'a> {
    /// Not lent out: the `Debug` of a kind names its variant, which may be an undeclared one.
    pub(super) kind: &'static Kind,
    pub(crate) status: StatusCode,
    pub(crate) code: Cow<'a, str>,
    pub(super) message_key: &'a str,
    pub(crate) type_uri: Cow<'a, str>,
    pub(crate) title: Cow<'a, str>,
    pub(crate) message: Cow<'a, str>,
    pub(crate) errors: Option<Cow<'a, ValidationErrors>>,
    pub(crate) extensions: Extensions,
    pub(crate) headers: Option<&'a HeaderMap>,
    pub(crate) instance: Option<Cow<'a, str>>,
    pub(crate) request: Option<&'a dyn Request>,
    /// With none, an envelope is stamped as it is written.
    pub(crate) timestamp: Option<&'a Timestamp>,
    /// The nearest one that may be named.
    ancestor: Option<&'static Kind>,
    pub(crate) stored: Option<&'a Record>,
    pub(crate) language: Option<&'a str>,
    pub(crate) grpc_code: GrpcCode,
    is_user_friendly: bool,
    pub(crate) had_no_body: bool,
    /// The catalog made it up, and does not know the types of its extensions.
    pub(crate) is_sample: bool,
}

/// What may be told of the request that failed.
pub(crate) trait Request {
    fn method(&self) -> &Method;

    fn trace_id(&self) -> &str;

    /// The kind's code, if the settings spell it another way.
    fn spelling(&self, kind: &Kind) -> Option<String>;

    fn kept_header(&self, name: &str) -> Option<&HeaderValue>;

    fn kept_extension(&self, id: TypeId, name: &str) -> Option<&dyn Any>;
}

impl<'a> Failure<'a> {
    /// The problem as it is declared, with `message` in place of its own. It takes the extensions
    /// out of `extras`, and adds its faults there.
    pub(crate) fn of(
        problem: &'a dyn Problem,
        message: Option<Cow<'a, str>>,
        extras: &mut Extras<'_>,
    ) -> Self {
        let declared = status::error_status(problem.status());
        if declared.is_none() {
            extras.faults.push(status::NOT_AN_ERROR.to_owned());
        }
        let status = declared.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let wording = status::wording(status.as_u16());
        let is_user_friendly = declared.is_some() && problem.is_user_friendly();
        let message = message.unwrap_or_else(|| {
            match is_user_friendly.then(|| guard::try_text(problem::message_of(problem))) {
                Some(Ok(own)) => return own.into(),
                Some(Err(why)) => {
                    extras.faults.push(format!("the message was replaced by a generic one: {why}"));
                }
                None => {}
            }
            wording.message.into()
        });
        let errors = problem.validation_errors().filter(|errors| !errors.is_empty());
        Self {
            kind: problem.kind(),
            status,
            code: problem.code().into(),
            message_key: problem.message_key(),
            type_uri: problem.type_uri().unwrap_or(BLANK_TYPE).into(),
            title: problem.title().unwrap_or(wording.phrase).into(),
            message,
            errors: errors.map(ValidationErrors::for_wire),
            extensions: std::mem::take(&mut extras.extensions),
            headers: None,
            instance: None,
            request: None,
            timestamp: None,
            ancestor: nearest_ancestor(problem, status),
            stored: None,
            language: None,
            grpc_code: GrpcCode::of_status(status),
            is_user_friendly,
            had_no_body: false,
            is_sample: false,
        }
    }

    /// Not `Clone`, which would be a promise.
    pub(crate) fn copy(&self) -> Self {
        let Self { code, type_uri, title, message, errors, extensions, instance, .. } = self;
        let [code, type_uri, title, message] = [code, type_uri, title, message].map(Cow::clone);
        let (errors, extensions, instance) = (errors.clone(), extensions.clone(), instance.clone());
        Self { code, type_uri, title, message, errors, extensions, instance, ..*self }
    }

    /// The HTTP status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The code, such as `NOT_FOUND`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The gRPC code: the one that was chosen, else that of the status.
    pub fn grpc_code(&self) -> GrpcCode {
        self.grpc_code
    }

    /// The message key, such as `NotFound`.
    pub fn message_key(&self) -> &str {
        self.message_key
    }

    /// The message: the error's own if it is user-friendly, else a generic one.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether the message is the error's own, and not a generic one in its place.
    pub fn is_user_friendly(&self) -> bool {
        self.is_user_friendly
    }

    /// The declared title, else the status's phrase.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The declared type, else the pipeline's template, else `about:blank`.
    pub fn type_uri(&self) -> &str {
        &self.type_uri
    }

    /// Whether it is of this [`kind!`](crate::kind!), or of one below it.
    ///
    /// So your own 404 is a `kind!(NotFound)` here, as it is for [`AppError::is`](crate::AppError::is).
    /// [`ProblemDetails::is`](crate::ProblemDetails::is) compares only the code.
    pub fn is(&self, kind: &Kind) -> bool {
        let was = |stored: &Record| {
            stored.message_key == kind.message_key()
                || stored.ancestor_codes.contains(&self.code_of(kind))
        };
        self.kind.is_within(kind) || self.stored.is_some_and(was)
    }

    /// The codes of the kinds above it, nearest first: for an error that extends `NotFound`, they
    /// are `NOT_FOUND` and `BAD_REQUEST`. One whose status and code a mapper has changed has those
    /// of its new status.
    pub fn ancestor_codes(&self) -> impl Iterator<Item = String> {
        let declared = self.ancestor.into_iter().flat_map(Kind::lineage).map(|it| self.code_of(it));
        let mut codes =
            self.stored.map_or_else(|| declared.collect(), |it| it.ancestor_codes.clone());
        // Kinds can share a code.
        codes.dedup();
        codes.into_iter().filter(|code| *code != self.code)
    }

    fn code_of(&self, kind: &Kind) -> String {
        self.request.and_then(|it| it.spelling(kind)).unwrap_or_else(|| kind.code().to_owned())
    }

    /// The language of the message, such as `pt-BR`, if the pipeline translates.
    pub fn language(&self) -> Option<&str> {
        self.language
    }

    /// Whether it came as a response with no body, as a router's own 404 and 405 do.
    pub fn had_no_body(&self) -> bool {
        self.had_no_body
    }

    /// Each field error with its path.
    pub fn field_errors(&self) -> impl Iterator<Item = (FieldPath, &FieldError)> {
        self.errors.iter().flat_map(|errors| errors.field_errors())
    }

    /// The field errors by field, if there are any. They serialize as `{"field":["message"]}`.
    pub fn validation_errors(&self) -> Option<&ValidationErrors> {
        self.errors.as_deref()
    }

    /// A member that the error adds to the body, if there is one of that name. If it is not a `T`,
    /// that is logged.
    ///
    /// For a value in the request's `http::Extensions`, use [`request_extension`](Self::request_extension).
    pub fn extension<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let why = match T::deserialize(self.extensions().get(name)?) {
            Ok(value) => return Some(value),
            Err(why) => why,
        };
        if self.is_sample {
            let stand_ins = ["1", "true", "[]", "{}"];
            return stand_ins.into_iter().find_map(|it| serde_json::from_str(it).ok());
        }
        log_fault(&format!("extension `{name}` is no `{}`: {why}", type_name::<T>()));
        None
    }

    /// Every extension, by name unless `serde_json` is built with `preserve_order`.
    pub fn extensions(&self) -> Map<String, Value> {
        let Some(object) = self.extensions.to_json() else { return Map::new() };
        serde_json::from_str(&object).unwrap_or_else(|why| {
            log_fault(&format!("the extensions were left out: {why}"));
            Map::new()
        })
    }

    /// A header that the **response** has so far, such as `retry-after`.
    ///
    /// For a header of the request, which is what `header` gives on a
    /// [`FailedRequest`](crate::pipeline::FailedRequest), use [`request_header`](Self::request_header).
    pub fn header(&self, name: impl AsRef<str>) -> Option<&str> {
        self.headers?.get(name.as_ref()).and_then(text)
    }

    /// Every header that the response has so far.
    pub fn headers(&self) -> impl Iterator<Item = (&HeaderName, &HeaderValue)> {
        self.headers.into_iter().flatten()
    }

    /// A problem's `instance`: by default the request's whole original path, with no query.
    pub fn instance(&self) -> Option<&str> {
        self.instance.as_deref()
    }

    /// The id of the log event.
    pub fn trace_id(&self) -> &str {
        self.request.map_or("", Request::trace_id)
    }

    /// The request's method.
    pub fn method(&self) -> &Method {
        self.request.map_or(&Method::GET, Request::method)
    }

    /// The first value of a request's header, which [`keep_request_header`](crate::Pipeline::keep_request_header) must name.
    pub fn request_header(&self, name: impl AsRef<str>) -> Option<&str> {
        self.request?.kept_header(name.as_ref()).and_then(text)
    }

    /// What a layer further out put in the request's extensions.
    /// [`keep_request_extension`](crate::Pipeline::keep_request_extension) must name its type.
    pub fn request_extension<T: 'static>(&self) -> Option<&T> {
        self.request?.kept_extension(TypeId::of::<T>(), type_name::<T>())?.downcast_ref()
    }
}

/// A mapper that gives a 403 another status and another code means to hide that it is a 403.
fn nearest_ancestor(problem: &dyn Problem, status: StatusCode) -> Option<&'static Kind> {
    match problem.kind() {
        kind if kind.code() == problem.code() => kind.parent(),
        kind if kind.status() != status => Some(base_kinds::for_bare_status(status.as_u16())),
        kind if base_kinds::ALL.contains(&kind) => Some(kind),
        kind => kind.parent(),
    }
}

fn text(value: &HeaderValue) -> Option<&str> {
    str::from_utf8(value.as_bytes()).ok()
}

impl fmt::Debug for Failure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Failure")
            .field("status", &self.status)
            .field("code", &self.code)
            .field("message", &self.message)
            .field("errors", &self.errors)
            .finish_non_exhaustive()
    }
}
