//! The answer to a gRPC call, which is all in its headers.

use http::header::CONTENT_TYPE;
use http::response::Parts;
use tonic::Code;
use tonic_types::{DebugInfo, LocalizedMessage};

use super::headers;
use crate::error::origin;
use crate::guard;
use crate::pipeline::FailedRequest;
use crate::pipeline::resolve::translate::{Languages, Translated};
use crate::pipeline::snapshot::Protocol;
use crate::problem::{Extras, Wanted};
use crate::wire::Failure;
use crate::wire::grpc::{Draft, drop_forbidden};

impl FailedRequest {
    #[inline(never)]
    pub(super) fn write_grpc(&self, head: &mut Parts, then: impl FnOnce(&Failure<'_>, &[String])) {
        let (error, settings) = (&self.error, self.settings());
        let languages = Languages::of(self.snapshots(), settings);
        let mut extras = Extras::of(&**error, Wanted { args: languages.is_some(), ..Wanted::SENT });
        // AIP-193: a translation goes beside the message, not in its place.
        let mut failure = self.resolve(error.status(), false, &mut extras, &mut None);
        failure.request = Some(self);
        let (translated, language) = self.message(languages.as_ref(), &extras);
        let localized = |it: Translated<'_>| LocalizedMessage::new(it.language, it.text);

        headers::forget_body(head);
        headers::add_missing(&mut head.headers, &mut extras);
        if settings.error_code_header == Some(true) {
            headers::set(&mut head.headers, headers::X_ERROR_CODE, failure.code().to_owned());
        }
        let content_type = head.headers.remove(CONTENT_TYPE);
        let metadata = std::mem::take(&mut head.headers);
        failure.headers = Some(&metadata);
        let service = self.path().rsplit('/').nth(1).filter(|name| !name.is_empty());
        let draft = Draft {
            failure: &failure,
            code: error.grpc_code(),
            domain: settings.grpc_domain.as_deref().or(service),
            head_limit: settings.grpc_head_limit,
            headers: &metadata,
            translated: language.zip(translated).map(|(it, text)| LocalizedMessage::new(it, text)),
            translate: &|error| languages.as_ref()?.field_error(error).map(localized),
            debug: settings.is_debug().then(|| {
                let stack = error.backtrace().map(origin::backtrace_lines);
                DebugInfo::new(stack.unwrap_or_default(), format!("{error:?}"))
            }),
        };
        let mut status = draft.write(&mut extras.faults);
        if let Some(own) = &settings.grpc_status {
            let why = "the application's gRPC status was not sent";
            match guard::contain(|| own(&failure, status.clone())) {
                Ok(own) if own.code() != Code::Ok => {
                    status = own;
                    drop_forbidden(status.metadata_mut().as_mut(), &mut extras.faults);
                }
                Ok(_) => extras.faults.push(format!("{why}: it is `OK`")),
                Err(panic) => extras.faults.push(format!("{why}: it {panic}")),
            }
        }
        head.headers = status.into_http::<()>().into_parts().0.headers;
        // That of gRPC-Web stays.
        if let Some(own) = content_type.filter(|it| Protocol::of(it.as_bytes()) == Protocol::Grpc) {
            headers::insert(&mut head.headers, CONTENT_TYPE, own);
        }
        then(&failure, &extras.faults);
    }
}
