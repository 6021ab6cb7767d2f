use std::any::type_name;
use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::{Arc, OnceLock};

use http::StatusCode;

use crate::guard;
use crate::problem::{About, Extras, Kind, Meaning, Problem, base_kinds, status};

type Text = Cow<'static, str>;

/// The name of a panic's type, which no real type has.
pub(super) const PANIC: &str = "panic";

/// An error with no type of its own: a status and a text.
pub(crate) struct OneOff {
    kind: &'static Kind,
    /// `None` if what was asked for is no error status.
    status: Option<StatusCode>,
    code: Text,
    message_key: Text,
    message: Text,
    /// The message is the library's own for the key.
    has_stock_message: bool,
    /// It came as a plain response, or as an extractor's rejection.
    pub(crate) is_frameworks: bool,
    /// Takes the place of the message once it has come.
    pub(crate) late_message: Option<Arc<OnceLock<String>>>,
    type_name: &'static str,
    logged: Logged,
}

/// Which text the log gets.
enum Logged {
    Message,
    Text(String),
    Source(Box<dyn Error + Send + Sync>),
    /// None, since the error that this one stands for is in the chain.
    Nothing,
}

impl OneOff {
    pub(super) fn new(
        status: impl TryInto<StatusCode>,
        code: Text,
        message_key: Text,
        message: Text,
    ) -> Self {
        let status = status::error_status(status);
        let kind = base_kinds::for_status(status.map_or(500, u16::from));
        let has_stock_message = false;
        Self { kind, status, code, message_key, message, has_stock_message, ..Self::generic() }
    }

    /// A failure of which only the status, and perhaps an explanation, is known.
    #[cfg(feature = "http-body")]
    pub(crate) fn of_status(status: StatusCode, explanation: Option<String>) -> Self {
        let meaning = Meaning::of_status(status.as_u16());
        let status = status::error_status(status);
        Self { status, is_frameworks: true, ..Self::meaning(meaning, explanation) }
    }

    /// What is noted of a foreign error that cannot be kept. `explanation` must be fit to be sent,
    /// and `text` is for the log, unless the error itself is in the chain.
    pub(crate) fn standing_in(
        type_name: &'static str,
        meaning: Meaning,
        explanation: Option<String>,
        text: Option<String>,
    ) -> Self {
        let logged = text.map_or(Logged::Nothing, Logged::Text);
        Self { type_name, logged, ..Self::meaning(meaning, explanation) }
    }

    /// Any error as the generic 500.
    pub(crate) fn caused_by<E: Into<Box<dyn Error + Send + Sync>>>(source: E) -> Self {
        let (type_name, logged) = (type_name::<E>(), Logged::Source(source.into()));
        Self { type_name, logged, ..Self::generic() }
    }

    pub(crate) fn panic(why: String) -> Self {
        Self { type_name: PANIC, logged: Logged::Text(why), ..Self::generic() }
    }

    fn generic() -> Self {
        Self::meaning(Meaning::of_status(500), None)
    }

    fn meaning(meaning: Meaning, explanation: Option<String>) -> Self {
        Self {
            kind: meaning.kind,
            status: Some(meaning.status),
            code: meaning.code.into(),
            message_key: meaning.message_key.into(),
            has_stock_message: explanation.is_none(),
            is_frameworks: explanation.is_some(),
            message: explanation.map_or(meaning.message.into(), Cow::Owned),
            late_message: None,
            type_name: "thisproblem::AppError",
            logged: Logged::Message,
        }
    }
}

impl Display for OneOff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.logged {
            Logged::Message | Logged::Nothing => self.fmt_message(f),
            Logged::Text(text) => f.write_str(text),
            Logged::Source(source) => Display::fmt(source, f),
        }
    }
}

/// A source's own `Debug` might print a value that a validator rejected.
impl fmt::Debug for OneOff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.type_name, guard::text(self))
    }
}

impl Error for OneOff {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match &self.logged {
            Logged::Source(source) => Some(&**source),
            _ => None,
        }
    }
}

impl Problem for OneOff {
    fn kind(&self) -> &'static Kind {
        self.kind
    }

    fn status(&self) -> StatusCode {
        self.status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn code(&self) -> &str {
        &self.code
    }

    fn message_key(&self) -> &str {
        &self.message_key
    }

    fn fmt_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let late = self.late_message.as_ref().and_then(|late| late.get());
        f.write_str(late.map_or(&self.message, String::as_str))
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        extras.has_stock_message = self.has_stock_message && self.late_message.is_none();
        if self.status.is_none() {
            extras.faults.push(status::NOT_AN_ERROR.to_owned());
        }
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        let is_echo = matches!(self.logged, Logged::Source(_) | Logged::Nothing);
        About { is_echo, ..About::named(self.type_name) }
    }
}
