//! Errors that go inside a response, or into none: as items, events or what is left of a job.

use http::HeaderMap;
use serde::{Serialize, Serializer};

use super::write::{BodyWriter, Written};
use crate::error::AppError;
use crate::pipeline::engine::Options;
use crate::pipeline::{FailedRequest, Reply, Reporter};
use crate::wire::Response;

impl Reporter {
    /// Logs and counts an error, and gives it in the API's own shape: mapped, translated, hidden and
    /// edited, as the body of a response would be. The [`Reply`] serializes as that body, and
    /// displays as its text.
    ///
    /// Catchers do not run, since their answers are whole responses. A
    /// [`StoredFailure`](crate::StoredFailure) is not logged again.
    #[track_caller]
    pub fn report(&self, error: impl Into<AppError>) -> Reply {
        self.write(error.into(), self.options(self.outcome_of_item()))
    }

    /// As [`report`](Self::report), with no log event, no action and no count.
    #[track_caller]
    pub fn render(&self, error: impl Into<AppError>) -> Reply {
        self.write(error.into(), Options::default())
    }

    fn write(&self, error: AppError, options: Options<'_>) -> Reply {
        let mut request = FailedRequest::new(self.nest.clone(), error);
        let (mut headers, mut writer) = (HeaderMap::new(), BodyWriter::default());
        let options = writer.options(&request, options);
        let Written { mut reply, status, .. } =
            request.answer(options, &mut headers, &mut writer, Written::amend);
        reply.status = Some(status);
        reply
    }
}

/// A 5xx that is serialized, as it is inside another body, is logged once.
impl<T: Serialize> Serialize for Response<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.unlogged_server_error().into_iter().for_each(Reporter::note_embedded);
        self.serialize_members(serializer)
    }
}
