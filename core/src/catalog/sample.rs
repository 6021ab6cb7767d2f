use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};

use crate::problem::{Case, Extras, Kind, Problem, status};
use crate::validation::{FieldError, ValidationErrors};

/// An error of one case with placeholders for its values, to be rendered as a real one is.
#[derive(Debug)]
pub(super) struct Sample(pub(super) Case);

impl Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.message {
            "" => f.write_str(status::wording(self.status().as_u16()).message),
            template => f.write_str(template),
        }
    }
}

impl Error for Sample {}

impl Problem for Sample {
    fn kind(&self) -> &'static Kind {
        self.0.kind
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        let entry = match self.0.field {
            Some(field) => {
                let message = FieldError::new(crate::problem::public_message(self));
                (field, message.with_key(self.0.kind.message_key()))
            }
            None => ("{field}", FieldError::new("{message}")),
        };
        self.0.has_errors.then(|| Cow::Owned(ValidationErrors::from_iter([entry])))
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        for name in self.0.extensions {
            extras.extension(name, &format!("{{{name}}}"));
        }
    }
}
