//! Reads `grpc = ALREADY_EXISTS`.

use heck::{ToShoutySnakeCase, ToUpperCamelCase};
use quote::format_ident;
use syn::parse::ParseStream;
use syn::{Error, Ident, Result};

use super::values;
use crate::mistakes::closest;

/// As in core's `GrpcCode`.
#[rustfmt::skip]
const NAMES: [&str; 16] = [
    "CANCELLED", "UNKNOWN", "INVALID_ARGUMENT", "DEADLINE_EXCEEDED", "NOT_FOUND", "ALREADY_EXISTS",
    "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "FAILED_PRECONDITION", "ABORTED", "OUT_OF_RANGE",
    "UNIMPLEMENTED", "INTERNAL", "UNAVAILABLE", "DATA_LOSS", "UNAUTHENTICATED",
];

/// Gives the variant of `GrpcCode`. tonic's spelling, `Code::AlreadyExists`, is read too.
pub(super) fn parse(input: ParseStream<'_>, key: &Ident) -> Result<Ident> {
    let path = values::path(input, key, "ALREADY_EXISTS")?;
    let written = path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    let name = written.to_shouty_snake_case();
    if NAMES.contains(&name.as_str()) {
        return Ok(format_ident!("{}", name.to_upper_camel_case()));
    }
    let remedy = match closest(&name, NAMES) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("expected one of `{}`", NAMES.join("`, `")),
    };
    Err(Error::new_spanned(path, format!("`{written}` is no gRPC code of an error; {remedy}")))
}
