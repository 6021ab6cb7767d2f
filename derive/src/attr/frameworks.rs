//! Reads `no_response` and `no_response(tonic)`.

use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Result, Token, parenthesized};

use super::values;

/// Each has a macro of its name in core's `private/impls.rs`.
pub(crate) const FRAMEWORKS: [&str; 4] = ["actix", "axum", "tonic", "utoipa"];

/// Those whose impls the type leaves out.
pub(super) fn parse(input: ParseStream<'_>, key: &Ident) -> Result<Vec<&'static str>> {
    if values::is_at_end(input) {
        return Ok(FRAMEWORKS.into());
    }
    let mut names = Punctuated::<Ident, Token![,]>::new();
    if input.peek(syn::token::Paren) {
        let list;
        parenthesized!(list in input);
        names = Punctuated::parse_terminated(&list)?;
    }
    if names.is_empty() {
        let remedy = "write just `no_response`, or name what to leave out: `no_response(tonic)`";
        return Err(Error::new(key.span(), remedy));
    }
    let known = |name: Ident| {
        let message = format!("expected one of `{}`", FRAMEWORKS.join("`, `"));
        FRAMEWORKS.into_iter().find(|it| name == it).ok_or_else(|| Error::new(name.span(), message))
    };
    names.into_iter().map(known).collect()
}
