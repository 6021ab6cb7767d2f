//! Reads the values of attributes.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Ident, LitBool, LitStr, Path, Result, Token};

use crate::mistakes::closest;

const LEVELS: [&str; 5] = ["error", "warn", "info", "debug", "trace"];
const BODY_HEADERS: [&str; 4] =
    ["content-type", "content-length", "content-encoding", "transfer-encoding"];

/// Takes the `=` before a value that must be there.
pub(super) fn equals(input: ParseStream<'_>, key: &Ident, example: &str) -> Result<()> {
    if input.parse::<Option<Token![=]>>()?.is_none() || is_at_end(input) {
        return Err(Error::new(key.span(), format!("`{key}` needs a value: `{key} = {example}`")));
    }
    Ok(())
}

pub(super) fn is_at_end(input: ParseStream<'_>) -> bool {
    input.is_empty() || input.peek(Token![,])
}

pub(super) fn flag(input: ParseStream<'_>, key: &Ident) -> Result<()> {
    if is_at_end(input) {
        return Ok(());
    }
    Err(Error::new(key.span(), format!("`{key}` takes no value here; write just `{key}`")))
}

pub(super) fn string(input: ParseStream<'_>, key: &Ident, example: &str) -> Result<LitStr> {
    equals(input, key, &format!("\"{example}\""))?;
    let expected = format!("expected text in quotes: `{key} = \"{example}\"`");
    input.parse().map_err(|error| Error::new(error.span(), expected))
}

pub(super) fn name(input: ParseStream<'_>, key: &Ident, example: &str) -> Result<LitStr> {
    let text = string(input, key, example)?;
    if text.value().trim().is_empty() {
        let message = format!("`{key}` cannot be empty; write something like `\"{example}\"`");
        return Err(Error::new_spanned(text, message));
    }
    Ok(text)
}

pub(super) fn optional_name(input: ParseStream<'_>, key: &Ident) -> Result<Option<LitStr>> {
    if is_at_end(input) { Ok(None) } else { name(input, key, "name").map(Some) }
}

pub(super) fn path(input: ParseStream<'_>, key: &Ident, example: &str) -> Result<Path> {
    equals(input, key, example)?;
    let expected = format!("expected a path with no quotes: `{key} = {example}`");
    input.parse().map_err(|error| Error::new(error.span(), expected))
}

pub(super) fn boolean(input: ParseStream<'_>, key: &Ident) -> Result<bool> {
    if is_at_end(input) {
        return Ok(true);
    }
    equals(input, key, "false")?;
    let value = input.parse::<LitBool>().map(|it| it.value);
    value.map_err(|error| Error::new(error.span(), "expected `true` or `false`"))
}

/// Gives the name of the constant of `tracing::Level`.
pub(super) fn level(input: ParseStream<'_>, key: &Ident) -> Result<String> {
    equals(input, key, "warn")?;
    let expected = "expected `error`, `warn`, `info`, `debug` or `trace`, with no quotes";
    let level = Ident::parse_any(input).map_err(|error| Error::new(error.span(), expected))?;
    let written = level.to_string().to_lowercase();
    if LEVELS.contains(&written.as_str()) {
        return Ok(written.to_uppercase());
    }
    let longer = LEVELS.into_iter().find(|known| written.starts_with(known));
    Err(match longer.or_else(|| closest(&written, LEVELS)) {
        Some(meant) => Error::new(level.span(), format!("unknown level; did you mean `{meant}`?")),
        None => Error::new(level.span(), expected),
    })
}

/// RFC 3986, section 2.
pub(super) fn uri(input: ParseStream<'_>, key: &Ident) -> Result<LitStr> {
    let uri = name(input, key, "https://example.com/errors/locked")?;
    let is_legal = |c: &char| c.is_ascii_alphanumeric() || "-._~:/?#[]@!$&'()*+,;=%".contains(*c);
    match uri.value().chars().find(|c| !is_legal(c)) {
        Some(c) => {
            Err(Error::new_spanned(uri, format!("a URI cannot hold {c:?}; percent-encode it")))
        }
        None => Ok(uri),
    }
}

/// RFC 9110, section 5.1.
pub(super) fn legal_header(header: LitStr) -> Result<LitStr> {
    let lower = header.value().to_ascii_lowercase();
    let is_legal = |c: &char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(*c);
    let message = match lower.chars().find(|c| !is_legal(c)) {
        Some(c) => format!("a header's name cannot hold {c:?}; use letters, digits and `-`"),
        None if BODY_HEADERS.contains(&lower.as_str()) => {
            format!("`{lower}` describes the body and is set with it; remove this attribute")
        }
        None => return Ok(LitStr::new(&lower, header.span())),
    };
    Err(Error::new_spanned(header, message))
}
