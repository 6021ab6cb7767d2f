//! axum's rejections. It has no trait for them, so each is named.

use std::error::Error;

#[cfg(feature = "axum-multipart")]
use axum::extract::multipart;
use axum::extract::rejection as of;
#[cfg(feature = "axum-ws")]
use axum::extract::ws::rejection as ws;
#[cfg(feature = "axum-extra")]
use axum_extra::extract as extra;
use http::StatusCode;

use super::table::table;
use super::unread::{Unread, is_over_limit};
use crate::problem::{Foreign, Meaning};

/// A failure to read the body, to which the rejection gives another status.
fn misjudged(rejection: &(dyn Error + 'static), status: StatusCode) -> Option<&'static Unread> {
    let unread =
        if is_over_limit(rejection) { &Unread::TooLarge } else { Unread::within(rejection)? };
    (unread.meaning().status != status).then_some(unread)
}

macro_rules! rejections {
    ($(#[cfg $on:tt] { $($rejection:ty = $gives:tt,)+ })*) => {
        table! {$(
            /// The rejection's own status. A 4xx keeps its explanation, and a 5xx is private.
            $(#[cfg $on] $rejection = $gives),+ => {
                fn meaning(&self) -> Meaning {
                    let own = Meaning::of_status(self.status().as_u16());
                    misjudged(self, self.status()).map_or(own, Unread::meaning)
                }

                fn explanation(&self) -> Option<String> {
                    misjudged(self, self.status()).map_or(Some(self.body_text()), Unread::explanation)
                }
            }
        )*}
    };
}

rejections! {
    #[cfg(true)] {
        of::BytesRejection = [400, 413],
        of::ExtensionRejection = [500],
        of::FormRejection = [400, 413, 415, 422],
        of::JsonRejection = [400, 413, 415, 422],
        of::MatchedPathRejection = [500],
        of::NestedPathRejection = [500],
        of::PathRejection = [400, 500],
        of::QueryRejection = [400],
        of::RawFormRejection = [400, 413, 415],
        of::RawPathParamsRejection = [400, 500],
        of::StringRejection = [400, 413],

        // What a `match` on those leaves.
        of::FailedToBufferBody = [400, 413],
        of::FailedToDeserializeForm = [400],
        of::FailedToDeserializeFormBody = [422],
        of::FailedToDeserializePathParams = [400, 500],
        of::FailedToDeserializeQueryString = [400],
        of::InvalidFormContentType = [415],
        of::InvalidUtf8 = [400],
        of::InvalidUtf8InPathParam = [400],
        of::JsonDataError = [422],
        of::JsonSyntaxError = [400],
        of::LengthLimitError = [413],
        of::MatchedPathMissing = [500],
        of::MissingExtension = [500],
        of::MissingJsonContentType = [415],
        of::MissingPathParams = [500],
        of::UnknownBodyError = [400],
    }
    #[cfg(feature = "axum-multipart")] {
        multipart::InvalidBoundary = [400],
        multipart::MultipartError = [400, 413, 500],
        multipart::MultipartRejection = [400],
    }
    #[cfg(feature = "axum-ws")] {
        ws::WebSocketUpgradeRejection = [400, 405, 426],
    }
    #[cfg(feature = "axum-extra")] {
        extra::FormRejection = [400, 413, 415, 422],
        extra::JsonDataError = [422],
        extra::JsonDeserializerRejection = [400, 413, 415, 422],
        extra::JsonSyntaxError = [400],
        extra::MissingJsonContentType = [415],
        extra::OptionalQueryRejection = [400],
        extra::QueryRejection = [400],
        extra::multipart::InvalidBoundary = [400],
        extra::multipart::MultipartError = [400, 413, 500],
        extra::multipart::MultipartRejection = [400],
        extra::rejection::FailedToResolveHost = [400],
        extra::rejection::HostRejection = [400],
    }
}
