//! Reads `extension("retryable" = true)` and `header("www-authenticate" = "Token")`.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::ParseStream;
use syn::{Error, Ident, Lit, LitStr, Result, Token, parenthesized, token};

use super::values;

pub(crate) struct Constant {
    pub(crate) is_header: bool,
    pub(crate) name: LitStr,
    /// An expression, left for the compiler to read.
    pub(crate) value: TokenStream,
}

pub(super) fn parse(input: ParseStream<'_>, key: &Ident) -> Result<Vec<Constant>> {
    let is_header = key == "header";
    let pair = if is_header { r#""www-authenticate" = "Token""# } else { r#""retryable" = true"# };
    if !input.peek(token::Paren) {
        let remedy = format!("write `{key}({pair})`, or move it to a field");
        return Err(Error::new(key.span(), format!("`{key}` needs a constant here; {remedy}")));
    }
    let list;
    parenthesized!(list in input);
    // Taken whole, so that a mistake leaves no stray tokens to be a second one.
    let pairs: TokenStream = list.parse()?;
    let read = |list: ParseStream<'_>| {
        let expected = format!("expected a name in quotes and its value: `{key}({pair})`");
        let mut constants = Vec::new();
        while constants.is_empty() || !list.is_empty() {
            let at = if list.is_empty() { key.span() } else { list.span() };
            let (name, value) = read_pair(list).ok_or_else(|| Error::new(at, &expected))?;
            constants.push(match is_header {
                true => Constant {
                    is_header,
                    name: values::legal_header(name)?,
                    value: header_value(value)?,
                },
                false => Constant { is_header, name, value },
            });
        }
        Ok(constants)
    };
    syn::parse::Parser::parse2(read, pairs)
}

fn read_pair(list: ParseStream<'_>) -> Option<(LitStr, TokenStream)> {
    let name = list.parse::<LitStr>().ok().filter(|name| !name.value().trim().is_empty())?;
    list.parse::<Token![=]>().ok()?;
    let mut value = TokenStream::new();
    while !values::is_at_end(list) {
        value.extend([list.parse::<TokenTree>().ok()?]);
    }
    list.parse::<Option<Token![,]>>().ok()?;
    (!value.is_empty()).then_some((name, value))
}

/// Makes a number text. What is no literal must be a `&str`, which the compiler then checks.
fn header_value(value: TokenStream) -> Result<TokenStream> {
    let text = match syn::parse2(value.clone()) {
        Ok(Lit::Str(text)) => text.value(),
        Ok(Lit::Int(number)) => number.base10_digits().to_owned(),
        Ok(_) => {
            return Err(Error::new_spanned(value, "a header's value is text; put it in quotes"));
        }
        Err(_) => return Ok(value),
    };
    match text.chars().find(|c| !matches!(c, ' '..='~' | '\t')) {
        Some(c) => {
            let message =
                format!("a header's value cannot hold {c:?}; use visible ASCII and spaces");
            Err(Error::new_spanned(value, message))
        }
        None => Ok(text.into_token_stream()),
    }
}
