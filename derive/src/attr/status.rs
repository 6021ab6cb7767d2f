//! Reads `status = 404` and `status = NOT_FOUND`.

use syn::parse::ParseStream;
use syn::{Error, Lit, Path, Result};

use crate::mistakes::closest;

/// The constants of `http::StatusCode`, and RFC 9110's names for 413 and 422.
#[rustfmt::skip]
const NAMES: &[(&str, u16)] = &[
    ("BAD_REQUEST", 400), ("UNAUTHORIZED", 401), ("PAYMENT_REQUIRED", 402), ("FORBIDDEN", 403),
    ("NOT_FOUND", 404), ("METHOD_NOT_ALLOWED", 405), ("NOT_ACCEPTABLE", 406),
    ("PROXY_AUTHENTICATION_REQUIRED", 407), ("REQUEST_TIMEOUT", 408), ("CONFLICT", 409),
    ("GONE", 410), ("LENGTH_REQUIRED", 411), ("PRECONDITION_FAILED", 412),
    ("PAYLOAD_TOO_LARGE", 413), ("CONTENT_TOO_LARGE", 413), ("URI_TOO_LONG", 414),
    ("UNSUPPORTED_MEDIA_TYPE", 415), ("RANGE_NOT_SATISFIABLE", 416), ("EXPECTATION_FAILED", 417),
    ("IM_A_TEAPOT", 418), ("MISDIRECTED_REQUEST", 421), ("UNPROCESSABLE_ENTITY", 422),
    ("UNPROCESSABLE_CONTENT", 422), ("LOCKED", 423), ("FAILED_DEPENDENCY", 424), ("TOO_EARLY", 425),
    ("UPGRADE_REQUIRED", 426), ("PRECONDITION_REQUIRED", 428), ("TOO_MANY_REQUESTS", 429),
    ("REQUEST_HEADER_FIELDS_TOO_LARGE", 431), ("UNAVAILABLE_FOR_LEGAL_REASONS", 451),
    ("INTERNAL_SERVER_ERROR", 500), ("NOT_IMPLEMENTED", 501), ("BAD_GATEWAY", 502),
    ("SERVICE_UNAVAILABLE", 503), ("GATEWAY_TIMEOUT", 504), ("HTTP_VERSION_NOT_SUPPORTED", 505),
    ("VARIANT_ALSO_NEGOTIATES", 506), ("INSUFFICIENT_STORAGE", 507), ("LOOP_DETECTED", 508),
    ("NOT_EXTENDED", 510), ("NETWORK_AUTHENTICATION_REQUIRED", 511),
];

const EXPECTED: &str = "expected a number from 400 to 599, or a name such as `NOT_FOUND`";

pub(super) fn parse(input: ParseStream<'_>) -> Result<u16> {
    if input.peek(Lit) {
        return match input.parse()? {
            Lit::Int(number) => {
                let status = number.base10_parse().ok().filter(|it| (400..=599).contains(it));
                let message = format!("{number} is not an error status; use 400 to 599");
                status.ok_or_else(|| Error::new_spanned(number, message))
            }
            Lit::Str(text) => {
                Err(Error::new_spanned(text, format!("{EXPECTED}; remove the quotes")))
            }
            other => Err(Error::new_spanned(other, EXPECTED)),
        };
    }
    let path: Path = input.parse().map_err(|error| Error::new(error.span(), EXPECTED))?;
    let name = path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    let status = NAMES.iter().find(|(known, _)| *known == name).map(|(_, status)| *status);
    status.ok_or_else(|| {
        let message = match closest(&name, NAMES.iter().map(|(known, _)| *known)) {
            Some(meant) => format!("unknown status `{name}`; did you mean `{meant}`?"),
            None => format!("`{name}` is not an error status; {EXPECTED}"),
        };
        Error::new_spanned(path, message)
    })
}
