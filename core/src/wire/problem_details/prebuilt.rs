use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};

use http::StatusCode;

use super::ProblemDetails;
use crate::problem::status::{self, Wording};
use crate::problem::{About, BUILT_IN_MEMBERS, Extras, Kind, Problem, base_kinds};
use crate::validation::ValidationErrors;

/// A finished problem as an error, so that it takes the same road as any other.
#[derive(Debug)]
pub(super) struct Prebuilt(pub(super) ProblemDetails);

impl Prebuilt {
    fn wording(&self) -> &'static Wording {
        status::wording(self.status().as_u16())
    }
}

impl Display for Prebuilt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.detail().unwrap_or(self.wording().message))
    }
}

impl Error for Prebuilt {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.0.cause.as_ref()?)
    }
}

impl Problem for Prebuilt {
    fn kind(&self) -> &'static Kind {
        self.0.kind.unwrap_or_else(|| base_kinds::for_status(self.status().as_u16()))
    }

    fn status(&self) -> StatusCode {
        self.0.status().and_then(status::error_status).unwrap_or(StatusCode::BAD_GATEWAY)
    }

    fn code(&self) -> &str {
        self.0.code().unwrap_or(self.wording().code)
    }

    fn message_key(&self) -> &str {
        self.0.message_key().unwrap_or(self.wording().message_key)
    }

    fn title(&self) -> Option<&str> {
        self.0.title().filter(|title| *title != self.wording().phrase)
    }

    fn type_uri(&self) -> Option<&str> {
        self.0.type_uri().filter(|uri| *uri != "about:blank")
    }

    fn is_user_friendly(&self) -> bool {
        self.0.detail().is_some_and(|detail| detail != self.wording().message)
    }

    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        self.0.validation_errors().map(Cow::Owned)
    }

    fn extras(&self, extras: &mut Extras<'_>) {
        for (name, value) in self.0.members.iter() {
            if !BUILT_IN_MEMBERS.contains(&name) {
                extras.extension(name, value);
            }
        }
        extras.headers.extend(self.0.headers.iter().cloned());
    }

    fn __about<'a>(&self) -> About<'_, 'a> {
        About::named("thisproblem::ProblemDetails")
    }
}
