//! The input as a list of cases. A struct is an enum of one case.

use heck::{ToLowerCamelCase, ToShoutySnakeCase};
use proc_macro2::TokenTree;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{
    Attribute, Data, DeriveInput, Expr, Fields, Generics, Ident, LitStr, Member, Meta, Type,
};

use crate::attr::{Attrs, Place};
use crate::mistakes::Mistakes;
use crate::template::{self, Hole, Piece};

pub(crate) struct Input<'a> {
    pub(crate) ident: &'a Ident,
    pub(crate) generics: &'a Generics,
    /// An enum's own attributes, which are its variants' defaults. A struct's are in its case.
    pub(crate) defaults: Attrs,
    pub(crate) is_enum: bool,
    pub(crate) cases: Vec<Case<'a>>,
}

pub(crate) struct Case<'a> {
    pub(crate) ident: &'a Ident,
    pub(crate) attrs: Attrs,
    pub(crate) fields: Vec<Field<'a>>,
    pub(crate) docs: Vec<&'a Expr>,
    pub(crate) message: Vec<Piece>,
    pub(crate) display: Option<Display>,
}

/// What `thiserror`'s `#[error(...)]` says.
#[derive(Clone)]
pub(crate) enum Display {
    Template(LitStr),
    Transparent,
    Other,
}

pub(crate) struct Field<'a> {
    pub(crate) index: usize,
    pub(crate) member: Member,
    pub(crate) ty: &'a Type,
    pub(crate) attrs: Attrs,
    is_marked_source: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn read(syntax: &'a DeriveInput, mistakes: &mut Mistakes) -> Self {
        let DeriveInput { ident, generics, attrs, data, .. } = syntax;
        let mut input =
            Self { ident, generics, defaults: Attrs::default(), is_enum: false, cases: Vec::new() };
        match data {
            Data::Struct(data) => {
                input.cases.push(Case::read(ident, attrs, &data.fields, Place::Struct, mistakes));
            }
            Data::Enum(data) => {
                input.is_enum = true;
                input.defaults = Attrs::read(attrs, Place::Enum, mistakes);
                let display = Display::read(attrs);
                for it in &data.variants {
                    let mut case =
                        Case::read(&it.ident, &it.attrs, &it.fields, Place::Variant, mistakes);
                    case.display = case.display.or_else(|| display.clone());
                    input.cases.push(case);
                }
            }
            Data::Union(data) => {
                mistakes.at(data.union_token, "a union cannot be a `Problem`; use an enum");
            }
        }
        input
    }

    /// The attributes written above the type.
    pub(crate) fn type_attrs(&self) -> &Attrs {
        self.cases.first().filter(|_| !self.is_enum).map_or(&self.defaults, |case| &case.attrs)
    }

    pub(crate) fn prefix(&self) -> Option<String> {
        self.type_attrs().prefix.as_ref().map(LitStr::value)
    }

    pub(crate) fn decodes(&self) -> bool {
        self.type_attrs().decode == Some(true)
    }

    /// `Type` or `Type::Variant`.
    pub(crate) fn name_of(&self, case: &Case<'_>) -> String {
        let name = self.ident.unraw();
        if self.is_enum { format!("{name}::{}", case.ident.unraw()) } else { name.to_string() }
    }

    /// The attributes that write the case's code: its own, or its enum's.
    pub(crate) fn code_attrs<'c>(&'c self, case: &'c Case<'_>) -> Option<&'c Attrs> {
        [&case.attrs, &self.defaults].into_iter().find(|attrs| attrs.code.is_some())
    }

    pub(crate) fn shares_code(&self, case: &Case<'_>) -> bool {
        self.code_attrs(case).is_some_and(|attrs| attrs.has("shared_code"))
    }

    pub(crate) fn code_of(&self, case: &Case<'_>) -> String {
        let casing = self.type_attrs().rename_all.unwrap_or(str::to_shouty_snake_case);
        let words = || format!("{} {}", self.prefix().unwrap_or_default(), case.ident.unraw());
        let written = self.code_attrs(case).and_then(|attrs| attrs.code.as_ref());
        written.map_or_else(|| casing(&words()), LitStr::value)
    }

    pub(crate) fn message_key_of(&self, case: &Case<'_>) -> String {
        let default = || format!("{}{}", self.prefix().unwrap_or_default(), case.ident.unraw());
        case.attrs.message_key.as_ref().map_or_else(default, LitStr::value)
    }
}

impl<'a> Case<'a> {
    fn read(
        ident: &'a Ident,
        syntax: &'a [Attribute],
        fields: &'a Fields,
        place: Place,
        mistakes: &mut Mistakes,
    ) -> Self {
        let attrs = Attrs::read(syntax, place, mistakes);
        let message = attrs.message.as_ref().and_then(|text| {
            template::parse(&text.value()).map_err(|mistake| mistakes.at(text, mistake)).ok()
        });
        let fields = fields.iter().zip(fields.members()).enumerate();
        let fields = fields.map(|(index, (field, member))| Field {
            index,
            member,
            ty: &field.ty,
            attrs: Attrs::read(&field.attrs, Place::Field, mistakes),
            is_marked_source: field
                .attrs
                .iter()
                .any(|attr| attr.path().is_ident("from") || attr.path().is_ident("source")),
        });
        let docs = syntax.iter().filter_map(|attr| match &attr.meta {
            Meta::NameValue(doc) if doc.path.is_ident("doc") => Some(&doc.value),
            _ => None,
        });
        Self {
            ident,
            attrs,
            fields: fields.collect(),
            docs: docs.collect(),
            message: message.unwrap_or_default(),
            display: Display::read(syntax),
        }
    }

    /// The fields that have `#[problem(mark)]`.
    pub(crate) fn marked(&self, mark: &'static str) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(move |field| field.attrs.has(mark))
    }

    pub(crate) fn has_marked(&self, mark: &'static str) -> bool {
        self.marked(mark).next().is_some()
    }

    pub(crate) fn field_named(&self, name: &str) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.name() == name)
    }

    pub(crate) fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.message.iter().filter_map(|piece| match piece {
            Piece::Hole(hole) => Some(hole),
            Piece::Text(_) => None,
        })
    }

    /// The field that `#[problem(transparent)]` forwards to.
    pub(crate) fn forwarded(&self) -> Option<&Field<'a>> {
        let only = self.fields.first().filter(|_| self.attrs.has("transparent"));
        only.or_else(|| self.marked("transparent").next())
    }

    pub(crate) fn forwards_to(&self, field: &Field<'_>) -> bool {
        self.forwarded().is_some_and(|it| it.index == field.index)
    }

    /// The key `transparent`, on the case or on a field.
    pub(crate) fn transparent(&self) -> Option<&Ident> {
        self.attrs.key("transparent").or_else(|| self.forwarded()?.attrs.key("transparent"))
    }

    /// The field that holds another error, by `thiserror`'s rules.
    pub(crate) fn wrapped(&self) -> Option<&Field<'a>> {
        if self.displays_its_field() {
            return self.fields.first();
        }
        // `r#source` is its way to say that a field is no source.
        let is_named_source =
            |field: &&Field<'_>| matches!(&field.member, Member::Named(name) if name == "source");
        let fields = || self.fields.iter();
        fields().find(|it| it.is_marked_source).or_else(|| fields().find(is_named_source))
    }

    pub(crate) fn displays_its_field(&self) -> bool {
        matches!(self.display, Some(Display::Transparent))
    }

    pub(crate) fn displays_fixed_text(&self) -> bool {
        matches!(&self.display, Some(Display::Template(text)) if !text.value().contains('{'))
    }

    pub(crate) fn is_validation(&self) -> bool {
        self.attrs.field.is_some() || self.has_marked("errors")
    }

    pub(crate) fn is_broken(&self) -> bool {
        self.attrs.is_broken || self.fields.iter().any(|field| field.attrs.is_broken)
    }
}

impl Display {
    fn read(attrs: &[Attribute]) -> Option<Self> {
        let attr = attrs.iter().find(|attr| attr.path().is_ident("error"))?;
        let display = attr.parse_args_with(|input: ParseStream<'_>| {
            let display = match input.parse::<Option<LitStr>>()? {
                Some(template) => Self::Template(template),
                None if Ident::parse_any(input)? == "transparent" => Self::Transparent,
                None => Self::Other,
            };
            while input.parse::<Option<TokenTree>>()?.is_some() {}
            Ok(display)
        });
        Some(display.unwrap_or(Self::Other))
    }
}

impl Field<'_> {
    /// The name that a template knows it by: `id`, or `0`.
    pub(crate) fn name(&self) -> String {
        match &self.member {
            Member::Named(ident) => ident.unraw().to_string(),
            Member::Unnamed(index) => index.index.to_string(),
        }
    }

    pub(crate) fn extension_name(&self) -> String {
        let default = || self.name().to_lower_camel_case();
        self.attrs.extension.as_ref().map_or_else(default, LitStr::value)
    }

    pub(crate) fn arg_name(&self) -> String {
        self.attrs.arg.as_ref().map_or_else(|| self.name(), LitStr::value)
    }

    pub(crate) fn log_name(&self) -> String {
        self.attrs.log_field.as_ref().map_or_else(|| self.name(), LitStr::value)
    }

    pub(crate) fn header_name(&self) -> String {
        self.attrs.header.as_ref().map(LitStr::value).unwrap_or_default()
    }
}
