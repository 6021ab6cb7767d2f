//! The base types: ready-made errors, and the parents of users' own.

mod short_text;
mod types;

pub use self::types::{
    BadGateway, Business, BusinessRule, Cancelled, ClientError, Conflict, Forbidden,
    GatewayTimeout, Internal, NotFound, NotImplemented, Timeout, TooManyRequests, Unauthorized,
    Unavailable, Validation,
};
use crate::problem::{Kind, base_kinds, status};

/// Calls `$then!` with every error type of this floor.
macro_rules! with_base_types {
    ($then:ident) => {
        $then! {
            $crate::BadGateway, $crate::Business, $crate::BusinessRule, $crate::Cancelled,
            $crate::ClientError, $crate::Conflict, $crate::Forbidden, $crate::GatewayTimeout,
            $crate::Internal, $crate::NotFound, $crate::NotImplemented, $crate::Timeout,
            $crate::TooManyRequests, $crate::Unauthorized, $crate::Unavailable, $crate::Validation,
            $crate::ValidationErrors
        }
    };
}

pub(crate) use with_base_types;

/// What a base type says when it is given no message.
pub(crate) fn default_message(kind: &Kind) -> &'static str {
    if *kind == base_kinds::VALIDATION {
        "The request is not valid."
    } else if *kind == base_kinds::BUSINESS {
        "The request could not be completed."
    } else if *kind == base_kinds::BUSINESS_RULE {
        "The request breaks a business rule."
    } else {
        status::wording(kind.status().as_u16()).message
    }
}

/// The template of `NotFound::new`.
pub(crate) const NOT_FOUND_TEMPLATE: &str = "{resourceName} '{resourceKey}' was not found.";

/// Rounds up, so that a client which waits this long has waited enough.
pub(crate) fn whole_seconds(wait: std::time::Duration) -> u64 {
    wait.as_secs().saturating_add(u64::from(wait.subsec_nanos() > 0))
}
