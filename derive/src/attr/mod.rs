//! Reads `#[problem(...)]`.

mod casing;
mod constants;
mod frameworks;
mod grpc;
mod keys;
mod status;
mod values;

use proc_macro2::TokenTree;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Error, Ident, LitStr, Meta, Path, Result, Token};

use self::casing::Casing;
pub(crate) use self::constants::Constant;
pub(crate) use self::frameworks::FRAMEWORKS;
pub(crate) use self::keys::Place;
use crate::mistakes::Mistakes;

/// The attributes of one type, variant or field.
#[derive(Default)]
pub(crate) struct Attrs {
    /// Every key that was read, for flags and for the place of an error.
    pub(crate) keys: Vec<Ident>,
    /// One could not be read, so what seems to be missing may have been meant.
    pub(crate) is_broken: bool,

    pub(crate) status: Option<u16>,
    pub(crate) extends: Option<Path>,
    /// From `code` or `shared_code`.
    pub(crate) code: Option<LitStr>,
    pub(crate) message_key: Option<LitStr>,
    pub(crate) title: Option<LitStr>,
    pub(crate) type_uri: Option<LitStr>,
    pub(crate) log: Option<String>,
    pub(crate) grpc: Option<Ident>,
    pub(crate) user_friendly: Option<bool>,
    pub(crate) decode: Option<bool>,
    pub(crate) message: Option<LitStr>,
    pub(crate) field: Option<LitStr>,
    pub(crate) prefix: Option<LitStr>,
    pub(crate) rename_all: Option<Casing>,
    pub(crate) krate: Option<Path>,
    pub(crate) no_response: Vec<&'static str>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) extension: Option<LitStr>,
    pub(crate) header: Option<LitStr>,
    pub(crate) arg: Option<LitStr>,
    pub(crate) log_field: Option<LitStr>,
}

impl Attrs {
    pub(crate) fn read(attrs: &[Attribute], place: Place, mistakes: &mut Mistakes) -> Self {
        let mut this = Self::default();
        for attr in attrs.iter().filter(|attr| attr.path().is_ident("problem")) {
            let read = match &attr.meta {
                Meta::List(list) => list.parse_args_with(|input: ParseStream<'_>| {
                    this.read_list(input, place, mistakes)
                }),
                other => {
                    let example = if place == Place::Field { "extension" } else { "status = 404" };
                    let message = format!("expected a list, such as `#[problem({example})]`");
                    Err(Error::new_spanned(other, message))
                }
            };
            if let Err(error) = read {
                this.is_broken = true;
                mistakes.push(error);
            }
        }
        this
    }

    pub(crate) fn key(&self, name: &str) -> Option<&Ident> {
        self.keys.iter().find(|key| *key == name)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.key(name).is_some()
    }

    fn read_list(
        &mut self,
        input: ParseStream<'_>,
        at: Place,
        mistakes: &mut Mistakes,
    ) -> Result<()> {
        while !input.is_empty() {
            if let Err(error) = self.read_one(input, at) {
                self.is_broken = true;
                mistakes.push(error);
                skip_to_next_key(input)?;
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(())
    }

    fn read_one(&mut self, input: ParseStream<'_>, place: Place) -> Result<()> {
        let key = &Ident::parse_any(input).map_err(|error| {
            let remedy = if input.peek(LitStr) { "message = \"...\"" } else { "status = 404" };
            Error::new(error.span(), format!("expected a named attribute, such as `{remedy}`"))
        })?;
        let name = key.unraw().to_string();
        if let Some(objection) = keys::objection(&name, place) {
            return Err(Error::new(key.span(), objection));
        }
        let is_constant = place != Place::Field && (name == "extension" || name == "header");
        if self.has(&name) && !is_constant {
            return Err(Error::new(key.span(), format!("`{name}` is given twice; remove one")));
        }

        match name.as_str() {
            _ if is_constant => self.constants.extend(constants::parse(input, key)?),
            "extension" | "header" if input.peek(syn::token::Paren) => {
                let remedy = "move it to the variant or the type";
                return Err(Error::new(key.span(), format!("a constant needs no field; {remedy}")));
            }
            "status" if place != Place::Field => {
                values::equals(input, key, "404")?;
                self.status = Some(status::parse(input)?);
            }
            "extends" => self.extends = Some(values::path(input, key, "NotFound")?),
            "code" | "shared_code" if place != Place::Field => {
                self.code = Some(values::name(input, key, "NOT_PAID")?);
            }
            "message_key" => self.message_key = Some(values::name(input, key, "NotPaid")?),
            "title" => self.title = Some(values::name(input, key, "Not Paid")?),
            "type_uri" => self.type_uri = Some(values::uri(input, key)?),
            "log" => self.log = Some(values::level(input, key)?),
            "grpc" => self.grpc = Some(grpc::parse(input, key)?),
            "user_friendly" => self.user_friendly = Some(values::boolean(input, key)?),
            "decode" => self.decode = Some(values::boolean(input, key)?),
            "message" => self.message = Some(values::name(input, key, "Try again in {seconds}.")?),
            "field" => self.field = Some(values::string(input, key, "email")?),
            "prefix" => self.prefix = Some(values::name(input, key, "Order")?),
            "rename_all" => {
                self.rename_all = Some(casing::named(&values::string(input, key, "snake_case")?)?);
            }
            "crate" => self.krate = Some(values::path(input, key, "path::to::thisproblem")?),
            "no_response" => self.no_response = frameworks::parse(input, key)?,
            "extension" => self.extension = values::optional_name(input, key)?,
            "header" => {
                self.header = Some(values::legal_header(values::name(input, key, "retry-after")?)?)
            }
            "arg" => self.arg = values::optional_name(input, key)?,
            "log_field" => self.log_field = values::optional_name(input, key)?,
            _ => values::flag(input, key)?,
        }
        self.keys.push(Ident::new(&name, key.span()));

        let has_format_arguments = name == "message" && input.peek2(Token![.]);
        if has_format_arguments {
            self.message = None;
            input.parse::<Token![,]>()?;
            return Err(input.error("`message` takes no arguments; name the field in it: `{id}`"));
        }
        if values::is_at_end(input) { Ok(()) } else { Err(input.error("expected `,` before this")) }
    }
}

/// Skips to a comma that a name follows, so that one mistake gives one error.
fn skip_to_next_key(input: ParseStream<'_>) -> Result<()> {
    while !(input.is_empty() || input.peek(Token![,]) && input.peek2(Ident::peek_any)) {
        input.parse::<TokenTree>()?;
    }
    Ok(())
}
