use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};

use http::StatusCode;

use super::extension::Extension;
use super::types::Given;
use crate::problem::{Case, Extras, Kind, Problem, status};
use crate::validation::{FieldError, ValidationErrors};

/// Stands for any name that a request supplies.
pub(super) const ANY_FIELD: &str = "{field}";

/// Stands for a code that is known only at run time.
pub(super) const ANY_CODE: &str = "{code}";

/// An error of one case with placeholders for its values, to be sent as a real one is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) case: Case,
    pub(super) fill: Fill,
}

/// How much of what is optional a sample has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fill {
    Usual,
    /// Field errors of every sort, and a 4xx where the status is open.
    Most,
    Least,
}

pub(super) fn placeholder(name: &str) -> String {
    format!("{{{name}}}")
}

impl Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.case.message {
            "" => f.write_str(status::wording(self.status().as_u16()).message),
            template => f.write_str(template),
        }
    }
}

impl Error for Sample {}

impl Problem for Sample {
    fn kind(&self) -> &'static Kind {
        self.case.kind
    }

    fn status(&self) -> StatusCode {
        match self.fill {
            Fill::Most if self.case.has_run_time_status => StatusCode::BAD_REQUEST,
            _ => self.case.kind.status(),
        }
    }

    fn code(&self) -> &str {
        if self.case.has_run_time_code { ANY_CODE } else { self.case.kind.code() }
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        let mut errors = ValidationErrors::new();
        let message = FieldError::new("{message}");
        match (self.case.field, self.fill) {
            (Some(field), _) => {
                let message = FieldError::new(crate::problem::public_message(self));
                errors.add(field, message.with_key(self.case.kind.message_key()));
            }
            (None, Fill::Usual) => errors.add(ANY_FIELD, message),
            (None, Fill::Most) => {
                let keyed = message.clone().with_key("{key}").with_arg(ANY_FIELD, ANY_FIELD);
                errors.add(format!("{ANY_FIELD}[0].{ANY_FIELD}"), keyed);
                errors.add("", message);
            }
            (None, Fill::Least) => {}
        }
        self.case.has_errors.then_some(Cow::Owned(errors))
    }

    #[inline]
    fn extras(&self, extras: &mut Extras<'_>) {
        if self.fill != Fill::Least {
            let extensions = Extension::of_fields(self.case, &Given::new());
            extensions.iter().for_each(|it| extras.extension(it.name, &it.example()));
            self.case.headers.iter().for_each(|name| extras.header(name, 1));
        }
    }
}
