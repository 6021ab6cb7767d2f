//! What each error status is called, and what is said when nothing else may be.

use http::StatusCode;

pub(crate) struct Wording {
    /// From RFC 9110 and the IANA registry; the `http` crate's are stale for 413 and 422.
    pub(crate) phrase: &'static str,
    pub(crate) code: &'static str,
    pub(crate) message_key: &'static str,
    pub(crate) title_key: &'static str,
    pub(crate) message: &'static str,
}

macro_rules! wordings {
    ($($status:literal $phrase:literal $code:literal $key:literal $message:literal)*) => {
        /// An unregistered status reads as the first of its class (RFC 9110, section 15).
        pub(crate) const fn wording(status: u16) -> &'static Wording {
            match status {
                $($status => &Wording {
                    phrase: $phrase,
                    code: $code,
                    message_key: $key,
                    title_key: concat!($key, ".title"),
                    message: $message,
                },)*
                401..=498 => wording(400),
                _ => wording(500),
            }
        }

        pub(crate) fn wordings() -> impl Iterator<Item = &'static Wording> {
            [$($status),*].into_iter().map(wording)
        }
    };
}

wordings! {
    400 "Bad Request" "BAD_REQUEST" "BadRequest"
        "The request could not be understood."
    401 "Unauthorized" "UNAUTHORIZED" "Unauthorized"
        "Authentication is required."
    402 "Payment Required" "PAYMENT_REQUIRED" "PaymentRequired"
        "Payment is required."
    403 "Forbidden" "FORBIDDEN" "Forbidden"
        "You do not have permission to do this."
    404 "Not Found" "NOT_FOUND" "NotFound"
        "The resource was not found."
    405 "Method Not Allowed" "METHOD_NOT_ALLOWED" "MethodNotAllowed"
        "This method is not allowed here."
    406 "Not Acceptable" "NOT_ACCEPTABLE" "NotAcceptable"
        "No acceptable representation is available."
    407 "Proxy Authentication Required" "PROXY_AUTHENTICATION_REQUIRED" "ProxyAuthenticationRequired"
        "The proxy requires authentication."
    408 "Request Timeout" "TIMEOUT" "Timeout"
        "The request timed out."
    409 "Conflict" "CONFLICT" "Conflict"
        "The request conflicts with the current state."
    410 "Gone" "GONE" "Gone"
        "The resource is no longer available."
    411 "Length Required" "LENGTH_REQUIRED" "LengthRequired"
        "The request must state its length."
    412 "Precondition Failed" "PRECONDITION_FAILED" "PreconditionFailed"
        "A precondition of the request was not met."
    413 "Content Too Large" "CONTENT_TOO_LARGE" "ContentTooLarge"
        "The request is too large."
    414 "URI Too Long" "URI_TOO_LONG" "UriTooLong"
        "The address is too long."
    415 "Unsupported Media Type" "UNSUPPORTED_MEDIA_TYPE" "UnsupportedMediaType"
        "This type of content is not supported."
    416 "Range Not Satisfiable" "RANGE_NOT_SATISFIABLE" "RangeNotSatisfiable"
        "The requested range is not available."
    417 "Expectation Failed" "EXPECTATION_FAILED" "ExpectationFailed"
        "The expectation could not be met."
    421 "Misdirected Request" "MISDIRECTED_REQUEST" "MisdirectedRequest"
        "The request reached the wrong server."
    422 "Unprocessable Content" "UNPROCESSABLE_CONTENT" "UnprocessableContent"
        "The request could not be processed."
    423 "Locked" "LOCKED" "Locked"
        "The resource is locked."
    424 "Failed Dependency" "FAILED_DEPENDENCY" "FailedDependency"
        "An action that this one depends on failed."
    425 "Too Early" "TOO_EARLY" "TooEarly"
        "The request came too early."
    426 "Upgrade Required" "UPGRADE_REQUIRED" "UpgradeRequired"
        "Another protocol is required."
    428 "Precondition Required" "PRECONDITION_REQUIRED" "PreconditionRequired"
        "The request must be conditional."
    429 "Too Many Requests" "TOO_MANY_REQUESTS" "TooManyRequests"
        "Too many requests. Try again later."
    431 "Request Header Fields Too Large" "REQUEST_HEADER_FIELDS_TOO_LARGE" "RequestHeaderFieldsTooLarge"
        "The request's headers are too large."
    451 "Unavailable For Legal Reasons" "UNAVAILABLE_FOR_LEGAL_REASONS" "UnavailableForLegalReasons"
        "The resource is unavailable for legal reasons."
    499 "Client Closed Request" "CANCELLED" "Cancelled"
        "The request was cancelled."
    500 "Internal Server Error" "INTERNAL_SERVER_ERROR" "InternalServerError"
        "An unexpected error occurred."
    501 "Not Implemented" "NOT_IMPLEMENTED" "NotImplemented"
        "This is not implemented."
    502 "Bad Gateway" "BAD_GATEWAY" "BadGateway"
        "A service that this one depends on failed."
    503 "Service Unavailable" "SERVICE_UNAVAILABLE" "ServiceUnavailable"
        "The service is unavailable. Try again later."
    504 "Gateway Timeout" "GATEWAY_TIMEOUT" "GatewayTimeout"
        "The request could not be completed in time."
    505 "HTTP Version Not Supported" "HTTP_VERSION_NOT_SUPPORTED" "HttpVersionNotSupported"
        "This version of HTTP is not supported."
    506 "Variant Also Negotiates" "VARIANT_ALSO_NEGOTIATES" "VariantAlsoNegotiates"
        "The server could not choose a representation."
    507 "Insufficient Storage" "INSUFFICIENT_STORAGE" "InsufficientStorage"
        "The server is out of storage."
    508 "Loop Detected" "LOOP_DETECTED" "LoopDetected"
        "The server detected a loop."
    510 "Not Extended" "NOT_EXTENDED" "NotExtended"
        "The request needs further extensions."
    511 "Network Authentication Required" "NETWORK_AUTHENTICATION_REQUIRED" "NetworkAuthenticationRequired"
        "The network requires authentication."
}

pub(crate) fn is_error(status: StatusCode) -> bool {
    status.is_client_error() || status.is_server_error()
}

pub(crate) fn error_status(status: impl TryInto<StatusCode>) -> Option<StatusCode> {
    status.try_into().ok().filter(|status| is_error(*status))
}

/// The status's phrase, also where a handler sent an error under a status that is none.
pub(crate) fn phrase(status: StatusCode) -> &'static str {
    match status.canonical_reason() {
        Some(reason) if !is_error(status) => reason,
        _ => wording(status.as_u16()).phrase,
    }
}

/// The fault to log for a status that an error cannot have.
pub(crate) const NOT_AN_ERROR: &str = "the error's status is not 400 to 599, so 500 was sent";
