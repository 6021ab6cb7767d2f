//! A failure as a `tonic::Status` with Google's standard details, written and read.

mod headers;
mod names;
mod read;
mod unanswered;
mod write;

pub(crate) use self::headers::{drop_forbidden, failure_in, forget_status};
pub(crate) use self::unanswered::unanswered;
pub(crate) use self::write::Draft;

// What `ErrorInfo` holds beside the extensions.

/// The code, where it is no legal reason as it stands.
const ERROR_CODE: &str = "errorCode";
const OMITTED_BYTES: &str = "omittedMessageBytes";
const OMITTED_VIOLATIONS: &str = "omittedFieldViolations";
/// Extensions, headers, the link and lines of debug mode.
const OMITTED_ENTRIES: &str = "omittedEntries";
