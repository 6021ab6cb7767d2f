//! What another crate's error means.
//!
//! It cannot be a `Problem`: the trait's methods would shadow its own, and it may be no `Error`.
//! So the problem that holds it answers for it.

use http::StatusCode;

use super::{Kind, base_kinds, status};
use crate::guard;
use crate::text::cut;
use crate::validation::ValidationErrors;

/// The most bytes kept of an explanation, which may quote the request.
const EXPLANATION_LIMIT: usize = 4096;

pub trait Foreign {
    fn meaning(&self) -> Meaning;

    /// What its own crate would tell the caller.
    fn explanation(&self) -> Option<String> {
        None
    }

    fn errors(&self) -> Option<ValidationErrors> {
        None
    }

    fn type_name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub(crate) kind: &'static Kind,
    pub(crate) status: StatusCode,
    pub(crate) code: &'static str,
    pub(crate) message_key: &'static str,
    /// What is said with no explanation.
    pub(crate) message: &'static str,
}

impl Meaning {
    /// A status that is no error's gives a 500.
    pub(crate) fn of_status(status: u16) -> Self {
        let status = status::error_status(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let status::Wording { code, message_key, message, .. } = status::wording(status.as_u16());
        Self {
            kind: base_kinds::for_bare_status(status.as_u16()),
            status,
            code,
            message_key,
            message,
        }
    }

    /// The explanation of a 4xx, cleaned and bounded.
    pub(crate) fn fit_to_send(
        self,
        explanation: impl FnOnce() -> Option<String>,
    ) -> Option<String> {
        let text = self.status.is_client_error().then(explanation)??;
        match guard::try_text(text).ok()?.trim() {
            "" => None,
            text => Some(cut(text, EXPLANATION_LIMIT).into_owned()),
        }
    }
}

impl dyn Foreign + '_ {
    pub(crate) fn public_explanation(&self) -> Option<String> {
        self.meaning().fit_to_send(|| self.explanation())
    }
}
