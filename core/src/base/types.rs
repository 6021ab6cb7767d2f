use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::Arc;
use std::time::Duration;

use super::short_text::ShortText;
use super::{NOT_FOUND_TEMPLATE, default_message};
use crate::guard;
use crate::problem::{About, Case, Extras, HasKind, Kind, Outline, Problem, base_kinds};
use crate::validation::ValidationErrors;

type Text = Cow<'static, str>;

#[derive(Clone)]
struct Source(Arc<dyn Error + Send + Sync>);

/// The source's own `Debug` might print a value that a validator rejected.
impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&guard::text(&self.0), f)
    }
}

/// What one base type holds beyond a message and a source.
trait Detail {
    fn fmt_default(&self, kind: &Kind, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(default_message(kind))
    }

    fn errors(&self) -> Option<&ValidationErrors> {
        None
    }

    fn add_extras(&self, _: &mut Extras<'_>) {}

    fn describe(_: &mut Case) {}
}

macro_rules! base_types {
    ($(#[doc = $doc:literal] $(#[$more:meta])* $name:ident($detail:ty) = $kind:ident;)*) => {$(
        #[doc = $doc]
        $(#[$more])*
        #[derive(Clone, Debug, Default)]
        pub struct $name {
            message: Option<Text>,
            source: Option<Source>,
            detail: $detail,
        }

        impl $name {
            /// Replaces the default message.
            #[must_use]
            pub fn with_message(mut self, message: impl Into<Cow<'static, str>>) -> Self {
                self.message = Some(message.into());
                self
            }

            /// Keeps the error that caused this one, for the log.
            #[must_use]
            pub fn with_source(mut self, source: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
                self.source = Some(Source(source.into().into()));
                self
            }
        }

        impl Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match &self.message {
                    Some(message) => f.write_str(message),
                    None => self.detail.fmt_default(Self::KIND, f),
                }
            }
        }

        impl Error for $name {
            fn source(&self) -> Option<&(dyn Error + 'static)> {
                Some(&*self.source.as_ref()?.0)
            }
        }

        impl HasKind for $name {
            const KIND: &'static Kind = &base_kinds::$kind;
        }

        impl Problem for $name {
            fn kind(&self) -> &'static Kind {
                Self::KIND
            }

            fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
                self.detail.errors().map(Cow::Borrowed)
            }

            fn extras(&self, extras: &mut Extras<'_>) {
                extras.has_stock_message = self.message.is_none();
                self.detail.add_extras(extras);
            }

            fn __about<'a>(&self) -> About<'_, 'a> {
                About::named(concat!("thisproblem::", stringify!($name)))
            }

            fn __outline(outline: &mut dyn Outline) {
                let mut case = Case::new(Self::KIND, $doc, default_message(Self::KIND));
                <$detail>::describe(&mut case);
                outline.cases(&[case]);
            }
        }
    )*};
}

base_types! {
    /// The request is wrong in some way.
    ///
    /// 400 `BAD_REQUEST`, the root of every 4xx.
    ClientError(()) = CLIENT_ERROR;

    /// One or more fields of the request are not valid.
    ///
    /// 400 `VALIDATION_ERROR`.
    Validation(ValidationErrors) = VALIDATION;

    /// The request has no valid credentials.
    ///
    /// 401 `UNAUTHORIZED`, with `WWW-Authenticate`.
    Unauthorized(Challenge) = UNAUTHORIZED;

    /// The caller is known, and may not do this.
    ///
    /// 403 `FORBIDDEN`.
    Forbidden(()) = FORBIDDEN;

    /// The resource does not exist.
    ///
    /// 404 `NOT_FOUND`, with the extensions `resourceName` and `resourceKey`.
    NotFound(Option<Resource>) = NOT_FOUND;

    /// The request conflicts with the resource's current state.
    ///
    /// 409 `CONFLICT`.
    Conflict(()) = CONFLICT;

    /// The request is understood, and refused for a reason of the domain.
    ///
    /// 400 `BUSINESS_ERROR`.
    Business(()) = BUSINESS;

    /// The request breaks a rule of the domain.
    ///
    /// 422 `BUSINESS_RULE_VIOLATION`, below [`Business`].
    BusinessRule(()) = BUSINESS_RULE;

    /// The client took too long to send its request.
    ///
    /// 408 `TIMEOUT`. A deadline that the server missed is a [`GatewayTimeout`], since clients may
    /// repeat a request on 408.
    Timeout(()) = TIMEOUT;

    /// The caller has sent too many requests.
    ///
    /// 429 `TOO_MANY_REQUESTS`.
    TooManyRequests(RetryAfter) = TOO_MANY_REQUESTS;

    /// The client gave up on the request.
    ///
    /// 499 `CANCELLED`.
    Cancelled(()) = CANCELLED;

    /// Something went wrong on the server.
    ///
    /// 500 `INTERNAL_SERVER_ERROR`, the root of every 5xx. A custom message of a 5xx goes only to
    /// the log.
    Internal(()) = INTERNAL;

    /// The server does not support this yet.
    ///
    /// 501 `NOT_IMPLEMENTED`.
    NotImplemented(()) = NOT_IMPLEMENTED;

    /// A service that the server depends on failed.
    ///
    /// 502 `BAD_GATEWAY`.
    BadGateway(()) = BAD_GATEWAY;

    /// The server cannot take the request now.
    ///
    /// 503 `SERVICE_UNAVAILABLE`.
    Unavailable(RetryAfter) = UNAVAILABLE;

    /// The server missed its deadline.
    ///
    /// 504 `GATEWAY_TIMEOUT`.
    GatewayTimeout(()) = GATEWAY_TIMEOUT;
}

macro_rules! new_from_message {
    ($($name:ident),*) => {$(
        impl $name {
            /// The error with a custom message. `default()` gives the default one.
            pub fn new(message: impl Into<Cow<'static, str>>) -> Self {
                Self::default().with_message(message)
            }
        }
    )*};
}

new_from_message! {
    ClientError, Unauthorized, Forbidden, Conflict, Business, BusinessRule, Timeout, TooManyRequests,
    Cancelled, Internal, NotImplemented, BadGateway, Unavailable, GatewayTimeout
}

impl Detail for () {}

impl Validation {
    /// The error with these field errors.
    pub fn new(errors: impl Into<ValidationErrors>) -> Self {
        Self { detail: errors.into(), ..Self::default() }
    }

    /// The field errors.
    pub fn errors(&self) -> &ValidationErrors {
        &self.detail
    }
}

impl Detail for ValidationErrors {
    fn errors(&self) -> Option<&ValidationErrors> {
        Some(self)
    }

    fn describe(case: &mut Case) {
        case.has_errors = true;
    }
}

impl Problem for ValidationErrors {
    fn kind(&self) -> &'static Kind {
        Validation::KIND
    }

    fn fmt_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(default_message(Validation::KIND))
    }

    fn validation_errors(&self) -> Option<Cow<'_, Self>> {
        Some(Cow::Borrowed(self))
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        extras.has_stock_message = true;
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        About::named("thisproblem::ValidationErrors")
    }

    fn __outline(outline: &mut dyn Outline) {
        Validation::__outline(outline);
    }
}

#[derive(Clone, Debug, Default)]
struct Challenge(Option<Text>);

impl Unauthorized {
    /// Sets `WWW-Authenticate`, which is otherwise `Bearer`.
    #[must_use]
    pub fn with_challenge(mut self, challenge: impl Into<Cow<'static, str>>) -> Self {
        self.detail = Challenge(Some(challenge.into()));
        self
    }
}

impl Detail for Challenge {
    fn add_extras(&self, extras: &mut Extras<'_>) {
        if let Some(challenge) = &self.0 {
            extras.header("www-authenticate", challenge);
        }
    }
}

#[derive(Clone, Debug)]
struct Resource {
    name: Text,
    key: ShortText,
}

impl NotFound {
    /// "Order '42' was not found." The caller sees both arguments.
    pub fn new(resource: impl Into<Cow<'static, str>>, key: impl Display) -> Self {
        let resource = Resource { name: resource.into(), key: ShortText::new(key) };
        Self { detail: Some(resource), ..Self::default() }
    }

    /// What was looked for, such as `Order`.
    pub fn resource_name(&self) -> Option<&str> {
        Some(&self.detail.as_ref()?.name)
    }

    /// The key that it was looked for by.
    pub fn resource_key(&self) -> Option<&str> {
        Some(self.detail.as_ref()?.key.as_str())
    }
}

impl Detail for Option<Resource> {
    fn fmt_default(&self, kind: &Kind, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Some(Resource { name, key }) => write!(f, "{name} '{}' was not found.", key.as_str()),
            None => f.write_str(default_message(kind)),
        }
    }

    fn add_extras(&self, extras: &mut Extras<'_>) {
        if let Some(Resource { name, key }) = self {
            for (member, value) in [("resourceName", &**name), ("resourceKey", key.as_str())] {
                extras.extension(member, value);
                extras.arg(member, value);
            }
        }
    }

    fn describe(case: &mut Case) {
        case.message = NOT_FOUND_TEMPLATE;
        case.extensions = &["resourceName", "resourceKey"];
        case.extension_types = const { &[std::any::type_name::<Option<String>> as _; 2] };
        case.args = case.extensions;
    }
}

#[derive(Clone, Debug, Default)]
struct RetryAfter(Option<Duration>);

macro_rules! with_retry_after {
    ($($name:ident),*) => {$(
        impl $name {
            /// Sets `Retry-After`, rounded up to whole seconds.
            #[must_use]
            pub fn with_retry_after(mut self, wait: Duration) -> Self {
                self.detail = RetryAfter(Some(wait));
                self
            }
        }
    )*};
}

with_retry_after!(TooManyRequests, Unavailable);

impl Detail for RetryAfter {
    fn add_extras(&self, extras: &mut Extras<'_>) {
        if let Some(wait) = self.0 {
            extras.header("retry-after", super::whole_seconds(wait));
        }
    }

    fn describe(case: &mut Case) {
        case.headers = &["retry-after"];
    }
}
