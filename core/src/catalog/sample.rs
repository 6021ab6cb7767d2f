use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};

use http::StatusCode;

use super::extension::Extension;
use super::framework;
use super::types::Given;
use crate::problem::{Case, Extras, Kind, Problem, base_kinds, status};
use crate::validation::{FieldError, ValidationErrors};

/// Stands for any name that a request supplies.
pub(super) const ANY_FIELD: &str = "{field}";

/// Stands for a code that is known only at run time.
pub(super) const ANY_CODE: &str = "{code}";

/// An error of one case with placeholders for its values, to be sent as a real one is.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub(super) case: Case,
    pub(super) fill: Fill,
    /// In place of the case's template.
    pub(super) message: Option<&'static str>,
    pub(super) extensions: Vec<Extension>,
    /// Which of their examples it has.
    pub(super) variant: usize,
}

/// How much of what is optional a sample has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fill {
    Usual,
    /// Field errors of every sort, and a 4xx where the status is open.
    Most,
    Least,
    /// The least, from a response that had no body.
    Bare,
}

impl Sample {
    /// It knows nothing of the schemas that were given.
    #[inline]
    pub(super) fn new(case: Case, fill: Fill) -> Self {
        let extensions = Extension::of_fields(case, &Given::new());
        Self { case, fill, message: None, extensions, variant: 0 }
    }

    /// The usual one comes first.
    #[inline]
    pub(super) fn each_fill(case: Case) -> impl Iterator<Item = Self> {
        let can_be_bare = framework::has_kind(case.kind)
            || case.kind == base_kinds::for_bare_status(case.kind.status().as_u16());
        let fills = [Fill::Usual, Fill::Most, Fill::Least].into_iter();
        fills.chain(can_be_bare.then_some(Fill::Bare)).map(move |fill| Self::new(case, fill))
    }

    /// With an example of each of the `extensions` that its case has a field for.
    #[inline]
    pub(super) fn with_values(self, extensions: &[Extension], variant: usize) -> Self {
        let own = extensions.iter().filter(|it| self.case.extensions.contains(&it.name));
        Self { extensions: own.cloned().collect(), variant, ..self }
    }
}

pub(super) fn placeholder(name: &str) -> String {
    format!("{{{name}}}")
}

impl Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message.unwrap_or(match self.case.message {
            "" => status::wording(self.status().as_u16()).message,
            template => template,
        }))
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

    #[inline]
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
            (None, Fill::Least | Fill::Bare) => {}
        }
        self.case.has_errors.then_some(Cow::Owned(errors))
    }

    #[inline]
    fn extras(&self, extras: &mut Extras<'_>) {
        if matches!(self.fill, Fill::Usual | Fill::Most) {
            self.extensions
                .iter()
                .for_each(|it| extras.extension(it.name, &it.example(self.variant)));
            self.case.headers.iter().for_each(|name| extras.header(name, self.variant + 1));
        }
    }
}
