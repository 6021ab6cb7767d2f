use std::time::Duration;

use http::StatusCode;

use super::ProblemDetails;
use crate::validation::ValidationErrors;

/// What another server said went wrong.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    pub(crate) message: Option<String>,
    pub(crate) code: Option<String>,
    pub(crate) errors: ValidationErrors,
    /// `Retry-After`, or what the protocol has for it.
    pub(crate) wait: Option<Duration>,
}

impl Account {
    /// Whether the field errors add nothing to the message.
    pub(crate) fn is_all_in_message(&self) -> bool {
        self.errors.len() == self.errors.get("").len()
            && (self.errors.is_empty() || general(&self.errors) == self.message)
    }
}

/// The messages about no one field, as one text.
pub(super) fn general(errors: &ValidationErrors) -> Option<String> {
    let messages: Vec<_> = errors.get("").iter().map(|error| error.message()).collect();
    (!messages.is_empty()).then(|| messages.join("; "))
}

impl ProblemDetails {
    pub(crate) fn account(&self, status: Option<StatusCode>) -> Account {
        if self.is_received {
            return super::places::search(self, status);
        }
        let errors = self.validation_errors().unwrap_or_default();
        let message = self.detail().map(str::to_owned).or_else(|| general(&errors));
        let message = message.or_else(|| self.title().map(str::to_owned));
        Account { message, code: self.code().map(str::to_owned), errors, wait: None }
    }
}
