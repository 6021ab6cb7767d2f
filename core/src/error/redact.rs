//! Keeps the values that `validator` rejected out of errors' text. Its reports print them.

use std::error::Error;
use std::fmt::{self, Display};

use crate::guard;

const STAND_IN: &str = "validation failed";

/// The texts of the reports in one chain, which a wrapper may quote in its own.
pub(crate) struct Redactor(Vec<String>);

impl Redactor {
    pub(crate) fn of<'a>(chain: impl Iterator<Item = &'a (dyn Error + 'static)>) -> Self {
        let reports = chain.filter(|error| is_report(*error));
        let texts = reports.flat_map(|report| [guard::text(report), format!("{report:?}")]);
        Self(texts.filter(|text| !text.is_empty()).collect())
    }

    pub(crate) fn text(&self, error: impl Display) -> String {
        let redact = |text: String, report: &String| text.replace(report, STAND_IN);
        self.0.iter().fold(guard::text(error), redact)
    }
}

/// `Display`, unless the error is a report.
pub(crate) fn fmt(error: &(dyn Error + 'static), f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if is_report(error) { f.write_str(STAND_IN) } else { Display::fmt(error, f) }
}

fn is_report(_error: &(dyn Error + 'static)) -> bool {
    #[cfg(feature = "validator")]
    return _error.is::<validator::ValidationErrors>() || _error.is::<validator::ValidationError>();
    #[cfg(not(feature = "validator"))]
    false
}
