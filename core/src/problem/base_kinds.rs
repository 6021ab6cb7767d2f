//! The kinds of the base types.

use http::StatusCode;

use super::Kind;

macro_rules! base_kinds {
    ($($kind:ident: $name:literal, $parent:ident, $status:literal, $code:literal, $key:literal;)*) => {
        $(pub(crate) static $kind: Kind =
            named($name, Kind::new(&$parent, $code, $key).with_status($status));)*

        pub(crate) static ALL: &[&Kind] = &[&CLIENT_ERROR, &INTERNAL, $(&$kind),*];
    };
}

pub(crate) static CLIENT_ERROR: Kind =
    named("ClientError", Kind::root(StatusCode::BAD_REQUEST, "BAD_REQUEST", "BadRequest"));

pub(crate) static INTERNAL: Kind = named(
    "Internal",
    Kind::root(StatusCode::INTERNAL_SERVER_ERROR, "INTERNAL_SERVER_ERROR", "InternalServerError"),
);

base_kinds! {
    VALIDATION: "Validation", CLIENT_ERROR, 400, "VALIDATION_ERROR", "ValidationError";
    UNAUTHORIZED: "Unauthorized", CLIENT_ERROR, 401, "UNAUTHORIZED", "Unauthorized";
    FORBIDDEN: "Forbidden", CLIENT_ERROR, 403, "FORBIDDEN", "Forbidden";
    NOT_FOUND: "NotFound", CLIENT_ERROR, 404, "NOT_FOUND", "NotFound";
    CONFLICT: "Conflict", CLIENT_ERROR, 409, "CONFLICT", "Conflict";
    BUSINESS: "Business", CLIENT_ERROR, 400, "BUSINESS_ERROR", "BusinessError";
    BUSINESS_RULE: "BusinessRule", BUSINESS, 422, "BUSINESS_RULE_VIOLATION", "BusinessRuleViolation";
    TIMEOUT: "Timeout", CLIENT_ERROR, 408, "TIMEOUT", "Timeout";
    TOO_MANY_REQUESTS: "TooManyRequests", CLIENT_ERROR, 429, "TOO_MANY_REQUESTS", "TooManyRequests";
    CANCELLED: "Cancelled", CLIENT_ERROR, 499, "CANCELLED", "Cancelled";
    NOT_IMPLEMENTED: "NotImplemented", INTERNAL, 501, "NOT_IMPLEMENTED", "NotImplemented";
    BAD_GATEWAY: "BadGateway", INTERNAL, 502, "BAD_GATEWAY", "BadGateway";
    UNAVAILABLE: "Unavailable", INTERNAL, 503, "SERVICE_UNAVAILABLE", "ServiceUnavailable";
    GATEWAY_TIMEOUT: "GatewayTimeout", INTERNAL, 504, "GATEWAY_TIMEOUT", "GatewayTimeout";
}

pub(crate) const fn named(name: &'static str, mut kind: Kind) -> Kind {
    kind.name = name;
    kind
}

/// For a failure known only by its status. Its 422 is a malformed body, not a broken business rule.
pub(crate) const fn for_bare_status(status: u16) -> &'static Kind {
    if status == 422 { &CLIENT_ERROR } else { for_status(status) }
}

/// The base kind with this status, else the root of its class.
pub(crate) const fn for_status(status: u16) -> &'static Kind {
    match status {
        401 => &UNAUTHORIZED,
        403 => &FORBIDDEN,
        404 => &NOT_FOUND,
        408 => &TIMEOUT,
        409 => &CONFLICT,
        422 => &BUSINESS_RULE,
        429 => &TOO_MANY_REQUESTS,
        499 => &CANCELLED,
        501 => &NOT_IMPLEMENTED,
        502 => &BAD_GATEWAY,
        503 => &UNAVAILABLE,
        504 => &GATEWAY_TIMEOUT,
        400..=499 => &CLIENT_ERROR,
        _ => &INTERNAL,
    }
}
