//! The writer of gRPC, and its settings.

use http::HeaderMap;
use tonic::{Code, Status};
use tonic_types::{DebugInfo, LocalizedMessage};

use crate::adapter::{Notes, Writer};
use crate::guard;
use crate::pipeline::Pipeline;
use crate::wire::Failure;
use crate::wire::grpc::{Draft, drop_forbidden};

struct Domain(String);
struct HeadLimit(usize);
struct OwnStatus(Box<WriteStatus>);

type WriteStatus = dyn Fn(&Failure<'_>, Status) -> Status + Send + Sync;

/// # gRPC
impl Pipeline {
    /// The `domain` of each gRPC `ErrorInfo`, such as `orders.example.com`. Unless set, it is the
    /// name of the service that was called.
    pub fn grpc_domain(self, domain: impl Into<String>) -> Self {
        self.adapter_setting(Domain(domain.into()))
    }

    /// The most bytes of headers that a failed gRPC call is answered with. Unless set it is 4096,
    /// which is what nginx takes. With no such proxy, clients take 8192.
    ///
    /// 1024 of them are left for the server and other layers. The code and the reason are always sent.
    pub fn grpc_head_limit(self, bytes: usize) -> Self {
        self.adapter_setting(HeadLimit(bytes))
    }

    /// Has the last word on the status of a failed gRPC call, as [`body_with`](Self::body_with) has
    /// on a body. It gets the untranslated failure, and the status that would be sent.
    ///
    /// ```
    /// let pipeline = thisproblem::Pipeline::new().grpc_status_with(|failure, status| {
    ///     tonic::Status::new(status.code(), format!("{}: {}", failure.code(), failure.message()))
    /// });
    /// ```
    ///
    /// The size of what it gives is yours to bound. If it panics or gives `OK`, that is logged and
    /// the built-in status is sent.
    pub fn grpc_status_with(
        self,
        write: impl Fn(&Failure<'_>, tonic::Status) -> tonic::Status + Send + Sync + 'static,
    ) -> Self {
        self.adapter_setting(OwnStatus(Box::new(write)))
    }
}

pub(super) struct StatusWriter {
    /// The name of the service that was called.
    pub(super) service: Option<String>,
}

impl Writer for StatusWriter {
    type Output = Status;

    /// AIP-193: a translation goes beside the message, not in its place.
    const TRANSLATES_BESIDE: bool = true;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> Status {
        let headers: HeaderMap =
            failure.headers().map(|(name, value)| (name.clone(), value.clone())).collect();
        let draft = Draft {
            failure,
            code: Some(failure.grpc_code()),
            domain: notes
                .setting()
                .map(|Domain(domain)| domain)
                .or(self.service.as_ref())
                .map(|it| &**it),
            head_limit: notes.setting().map(|HeadLimit(bytes)| *bytes),
            headers: &headers,
            translated: notes
                .translation()
                .map(|(language, text)| LocalizedMessage::new(language, text)),
            translate: &|error| {
                notes
                    .field_translation(error)
                    .map(|(language, text)| LocalizedMessage::new(language, text))
            },
            debug: notes.debug().map(|debug| {
                let stack = serde_json::to_value(&debug).map(|mut it| it["stackTrace"].take());
                let stack: Vec<String> = stack.and_then(serde_json::from_value).unwrap_or_default();
                DebugInfo::new(stack, debug.to_string())
            }),
        };
        let mut faults = Vec::new();
        let mut status = draft.write(&mut faults);
        if let Some(OwnStatus(own)) = notes.setting() {
            let why = "the application's gRPC status was not sent";
            match guard::contain(|| own(failure, status.clone())) {
                Ok(own) if own.code() != Code::Ok => {
                    status = own;
                    drop_forbidden(status.metadata_mut().as_mut(), &mut faults);
                }
                Ok(_) => faults.push(format!("{why}: it is `OK`")),
                Err(panic) => faults.push(format!("{why}: it {panic}")),
            }
        }
        faults.into_iter().for_each(|fault| notes.fault(fault));
        status
    }
}
