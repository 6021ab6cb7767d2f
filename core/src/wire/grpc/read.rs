use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use prost::{DecodeError, Message};
use tonic::Status;
use tonic_types::pb;

use super::{ERROR_CODE, OMITTED_ENTRIES, OMITTED_VIOLATIONS, names, unanswered};
use crate::json::Json;
use crate::problem::{BUILT_IN_MEMBERS, GrpcCode};
use crate::validation::ValidationErrors;
use crate::wire::problem_details::Account;
use crate::wire::{ProblemDetails, Received, RemoteError};

/// Reads another server's status. Its `code()` is the reason, or else the name of the gRPC code,
/// and the metadata of `ErrorInfo` are the extensions of its `problem()`.
///
/// A status that tonic made itself is no answer. It has no code, and the status 502 or 504.
impl From<Status> for RemoteError {
    fn from(status: Status) -> Self {
        let code = GrpcCode::numbered(status.code().into()).unwrap_or(GrpcCode::Unknown);
        if let Some(own) = unanswered(&status) {
            return Self::new(Received {
                status: own,
                account: Account { message: Some(status.message().into()), ..Account::default() },
                is_answer: false,
                grpc: Some((code, Arc::new(status))),
                ..Received::unread("the status is tonic's own, not the other server's".into())
            });
        }
        // One that was made in this process has its error as a source, which no socket passes on.
        let (bytes, sent) = (Bytes::copy_from_slice(status.details()), status.metadata().clone());
        let status =
            Status::with_details_and_metadata(status.code(), status.message(), bytes.clone(), sent);

        let mut details = Details::default();
        let damage = details.read(status.details()).err();
        let Details { info, violations, retry, request } = details;

        let mut metadata = BTreeMap::from_iter(info.metadata);
        // We send it only as the reason's own spelling. Another stack may mean anything by it.
        let spelt = metadata.remove(ERROR_CODE).filter(|it| names::reason(it) == info.reason);
        let reason = spelt.or(Some(info.reason)).filter(|it| !it.is_empty());
        let message = Some(status.message().to_owned()).filter(|it| !it.is_empty());
        let violations = violations.field_violations.into_iter();
        let mut errors =
            ValidationErrors::from_iter(violations.map(|it| (it.field, it.description)));
        let omitted = metadata.remove(OMITTED_VIOLATIONS).and_then(|it| it.parse::<u32>().ok());
        errors.count_dropped(omitted.unwrap_or(0) as usize);

        let members = metadata.iter().map(|(name, value)| (name.as_str(), Some(value)));
        let members = members.filter(|(name, _)| !BUILT_IN_MEMBERS.contains(name));
        let members = [("detail", message.as_ref()), (ERROR_CODE, reason.as_ref())]
            .into_iter()
            .chain(members);
        let members: Vec<_> =
            members.filter_map(|(name, text)| Some((name, Json::String(text?.clone())))).collect();
        let problem = ProblemDetails::received(members.iter().map(|(name, it)| (*name, it)));

        let wait = retry.retry_delay.and_then(|it| {
            let nanos = Duration::from_nanos(it.nanos.try_into().ok()?);
            Duration::from_secs(it.seconds.try_into().ok()?).checked_add(nanos)
        });
        Self::new(Received {
            status: code.status(),
            problem: problem.with_validation_errors(&errors),
            account: Account {
                message,
                code: reason.or_else(|| Some(code.name().into())),
                errors,
                wait,
            },
            headers: Vec::from_iter(status.metadata().as_ref().iter().filter_map(
                |(name, value)| Some((name.to_string(), value.to_str().ok()?.to_owned())),
            )),
            body: bytes,
            trace_id: Some(request.request_id).filter(|id| !id.is_empty()),
            unreadable: damage.map(|why| format!("its details are damaged: {why}")),
            is_answer: true,
            grpc: Some((code, Arc::new(status))),
        })
    }
}

impl RemoteError {
    /// The entry of `ErrorInfo` that an extension of this name becomes.
    pub(crate) fn metadata(&self, extension: &str) -> Option<&Json> {
        self.problem().members().get(&names::metadata_key(extension))
    }

    pub(crate) fn has_omitted_entries(&self) -> bool {
        self.is_grpc() && self.metadata(OMITTED_ENTRIES).is_some()
    }
}

/// Not tonic's own `ErrorDetails`, which keeps nothing if one detail is damaged.
#[derive(Default)]
struct Details {
    info: pb::ErrorInfo,
    violations: pb::BadRequest,
    retry: pb::RetryInfo,
    request: pb::RequestInfo,
}

impl Details {
    fn read(&mut self, bytes: &[u8]) -> Result<(), DecodeError> {
        let mut outcome = Ok(());
        for detail in pb::Status::decode(bytes)?.details {
            let bytes = detail.value.as_slice();
            outcome = outcome.and(match detail.type_url.rsplit('/').next() {
                Some("google.rpc.ErrorInfo") => self.info.merge(bytes),
                Some("google.rpc.BadRequest") => self.violations.merge(bytes),
                Some("google.rpc.RetryInfo") => self.retry.merge(bytes),
                Some("google.rpc.RequestInfo") => self.request.merge(bytes),
                _ => Ok(()),
            });
        }
        outcome
    }
}
