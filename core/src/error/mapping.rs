use std::borrow::Cow;

use http::StatusCode;
use tracing::Level;

use crate::guard::log_fault;
use crate::problem::{GrpcCode, status};

type Text = Cow<'static, str>;

/// What a [mapper](crate::pipeline::Pipeline::map) changes of an error. A status or a
/// [`GrpcCode`] converts to one.
///
/// ```
/// use thisproblem::pipeline::Mapping;
/// use thisproblem::{Pipeline, Validation, kind};
///
/// let mapping = Mapping::new().with_status(422).with_title("Validation Failed");
/// let pipeline = Pipeline::new().map(kind!(Validation), mapping);
/// ```
///
/// A new status never shows a private message, and a 5xx hides the message and the field errors
/// of a 4xx.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Mapping {
    pub(crate) status: Option<StatusCode>,
    pub(super) code: Option<Text>,
    pub(super) message_key: Option<Text>,
    pub(super) message: Option<Text>,
    pub(super) title: Option<Text>,
    pub(super) type_uri: Option<Text>,
    pub(super) log_level: Option<Level>,
    pub(super) grpc_code: Option<GrpcCode>,
    pub(crate) mistake: Option<&'static str>,
}

macro_rules! text_setters {
    ($($(#[$doc:meta])* $with:ident, $field:ident;)*) => {$(
        $(#[$doc])*
        pub fn $with(mut self, $field: impl Into<Cow<'static, str>>) -> Self {
            self.$field = Some($field.into());
            self
        }
    )*};
}

impl Mapping {
    /// No change.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the status. One outside 400 to 599 is logged, and gives 500.
    pub fn with_status(mut self, status: impl TryInto<StatusCode>) -> Self {
        let status = status::error_status(status);
        self.mistake =
            status.is_none().then_some("a mapper's status is not 400 to 599, so it maps to 500");
        self.mistake.into_iter().for_each(log_fault);
        self.status = status.or(Some(StatusCode::INTERNAL_SERVER_ERROR));
        self
    }

    /// Sets the level of the log event, in place of the declared one or the status's.
    pub fn with_log_level(mut self, level: Level) -> Self {
        self.log_level = Some(level);
        self
    }

    /// Sets the code of a gRPC call. Without it, a new status decides.
    pub fn with_grpc_code(mut self, code: GrpcCode) -> Self {
        self.grpc_code = Some(code);
        self
    }

    text_setters! {
        /// Sets the code.
        with_code, code;
        /// Sets the message key.
        with_message_key, message_key;
        /// Sets a message, which the caller sees at any status. To translate it, set a key too.
        with_message, message;
        /// Sets the `title`.
        with_title, title;
        /// Sets the `type`.
        with_type_uri, type_uri;
    }
}

impl From<u16> for Mapping {
    fn from(status: u16) -> Self {
        Self::new().with_status(status)
    }
}

impl From<StatusCode> for Mapping {
    fn from(status: StatusCode) -> Self {
        Self::new().with_status(status)
    }
}

impl From<GrpcCode> for Mapping {
    fn from(code: GrpcCode) -> Self {
        Self::new().with_grpc_code(code)
    }
}
