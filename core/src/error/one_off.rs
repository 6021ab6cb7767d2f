use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::sync::{Arc, OnceLock};

use http::StatusCode;

use crate::problem::{Extras, Kind, Problem, base_kinds, status};

type Text = Cow<'static, str>;

/// An error with no type of its own.
#[derive(Debug)]
pub(crate) struct OneOff {
    /// `None` if what was asked for is no error status.
    status: Option<StatusCode>,
    kind: &'static Kind,
    code: Text,
    message_key: Text,
    /// `None` for the status's generic message.
    message: Option<Text>,
    /// Takes the place of the message once it has come.
    pub(crate) late_message: Option<Arc<OnceLock<String>>>,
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
        Self { status, kind, code, message_key, message: Some(message), late_message: None }
    }

    /// A failure of which only the status, and perhaps an explanation, is known.
    #[cfg(any(feature = "tower", feature = "actix"))]
    pub(crate) fn of_status(status: StatusCode, explanation: Option<String>) -> Self {
        let wording = status::wording(status.as_u16());
        Self {
            status: status::error_status(status),
            kind: base_kinds::for_bare_status(status.as_u16()),
            code: wording.code.into(),
            message_key: wording.message_key.into(),
            message: explanation.map(Cow::Owned),
            late_message: None,
        }
    }
}

impl Display for OneOff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generic = status::wording(self.status().as_u16()).message;
        let late = self.late_message.as_ref().and_then(|late| late.get()).map(String::as_str);
        f.write_str(late.or(self.message.as_deref()).unwrap_or(generic))
    }
}

impl Error for OneOff {}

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

    fn extras(&self, extras: &mut Extras<'_>) {
        extras.has_stock_message = self.message.is_none() && self.late_message.is_none();
        if self.status.is_none() {
            extras.faults.push(status::NOT_AN_ERROR.to_owned());
        }
    }

    fn __type_name(&self) -> &'static str {
        "thisproblem::AppError"
    }
}
