//! The methods of `Problem`. One that no case needs is left to its default.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use super::kinds::Kinds;
use super::{binding, held_errors, message, pointing_at};
use crate::model::{Case, Field, Input};

/// What one case answers, and the fields that the answer reads.
pub(super) struct Arm<'a> {
    pub(super) reads: Vec<&'a Field<'a>>,
    pub(super) body: TokenStream,
}

pub(super) fn methods(input: &Input<'_>, kinds: &Kinds<'_>) -> TokenStream {
    let mut tokens = kind(input, kinds);
    let mut add = |signature: TokenStream, arms: Vec<Option<Arm<'_>>>, otherwise: TokenStream| {
        if arms.iter().any(Option::is_some) {
            let body = match_self(input, arms, &otherwise);
            tokens.extend(quote!(#signature { #body }));
        }
    };
    let cases = || input.cases.iter();
    add(
        quote!(fn status(&self) -> __p::StatusCode),
        cases().map(status).collect(),
        quote!(__p::defaults::status(self)),
    );
    add(
        quote!(fn code(&self) -> &__p::str),
        cases().map(code).collect(),
        quote!(__p::defaults::code(self)),
    );
    add(
        quote!(fn is_user_friendly(&self) -> __p::bool),
        cases().enumerate().map(|(at, case)| is_user_friendly(input, case, kinds, at)).collect(),
        quote!(__p::defaults::is_user_friendly(self)),
    );
    add(
        quote!(fn fmt_message(&self, __f: &mut __p::fmt::Formatter<'_>) -> __p::fmt::Result),
        cases().map(message::arm).collect(),
        quote!(__p::defaults::fmt_message(self, __f)),
    );
    add(
        quote!(fn validation_errors(&self) -> __p::Option<__p::Cow<'_, __p::ValidationErrors>>),
        cases().map(validation_errors).collect(),
        quote!(__p::defaults::validation_errors(self)),
    );
    add(
        quote!(fn extras(&self, __extras: &mut __p::Extras<'_>)),
        cases().map(extras).collect(),
        quote!(__p::defaults::extras(self, __extras)),
    );
    add(
        quote!(fn __speaker<'__a>(&self) -> __p::Speaker<'_, '__a> where Self: '__a),
        cases().map(|case| ask_forwarded(case, "speaker")).collect(),
        quote!(__p::Speaker::Itself),
    );
    tokens.extend(about(input, kinds));
    tokens
}

fn about(input: &Input<'_>, kinds: &Kinds<'_>) -> Option<TokenStream> {
    let part = |name: TokenStream, arms: Vec<Option<Arm<'_>>>, otherwise: TokenStream| {
        let value =
            arms.iter().any(Option::is_some).then(|| match_self(input, arms, &otherwise))?;
        Some(quote!(#name: #value,))
    };
    let cases = || input.cases.iter();
    let variants = cases().enumerate().map(|(at, case)| variant(input, case, kinds, at));
    let parts = [
        part(quote!(variant), variants.collect(), quote!(__p::None)),
        part(quote!(wrapped), cases().map(wrapped).collect(), quote!(__p::None)),
        part(quote!(log_fields), cases().map(log_fields).collect(), quote!(__p::log_fields([]))),
    ];
    parts.iter().any(Option::is_some).then(|| {
        quote! {
            fn __about<'__a>(&self) -> __p::About<'_, '__a> where Self: '__a {
                __p::About { #(#parts)* ..__p::About::named(__p::type_name::<Self>()) }
            }
        }
    })
}

fn match_self(
    input: &Input<'_>,
    arms: Vec<Option<Arm<'_>>>,
    otherwise: &TokenStream,
) -> TokenStream {
    if arms.is_empty() {
        return quote!(match *self {});
    }
    let rest = arms.iter().any(Option::is_none).then(|| quote!(_ => #otherwise,));
    let arms = input.cases.iter().zip(arms).filter_map(|(case, arm)| {
        let Arm { mut reads, body } = arm?;
        reads.sort_by_key(|field| field.index);
        reads.dedup_by_key(|field| field.index);
        let variant = input.is_enum.then_some(case.ident).into_iter();
        let members = reads.iter().map(|field| &field.member);
        let bindings = reads.iter().map(|field| binding(field));
        Some(quote!(Self #(::#variant)* { #(#members: #bindings,)* .. } => #body,))
    });
    quote!(match self { #(#arms)* #rest })
}

fn kind(input: &Input<'_>, kinds: &Kinds<'_>) -> TokenStream {
    let arms = input.cases.iter().enumerate().map(|(place, case)| {
        let own = |at| Arm { reads: vec![], body: quote!(&__KINDS[#at]) };
        ask_forwarded(case, "kind_meant").or_else(|| kinds.index_of(place).map(own))
    });
    let body = match_self(input, arms.collect(), &quote!(__p::base(500)));
    quote!(fn kind(&self) -> &'static __p::Kind { #body })
}

fn variant<'a>(
    input: &Input<'_>,
    case: &Case<'_>,
    kinds: &Kinds<'_>,
    place: usize,
) -> Option<Arm<'a>> {
    (input.is_enum && kinds.index_of(place).is_none()).then(|| {
        let name = case.ident.unraw().to_string();
        Arm { reads: vec![], body: quote!(__p::Some(#name)) }
    })
}

fn status_number(field: &Field<'_>) -> TokenStream {
    let (ty, value) = (field.ty, binding(field));
    quote!(<#ty as __p::StatusField>::number(#value))
}

fn status<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    let field = case.marked("status").next()?;
    let number = status_number(field);
    Some(Arm { reads: vec![field], body: quote!(__p::status_of(#number)) })
}

fn code<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    let field = case.marked("code").next()?;
    let (ty, value) = (field.ty, binding(field));
    let body =
        quote!(<#ty as __p::CodeField<_>>::code(#value).unwrap_or(__p::defaults::code(self)));
    Some(Arm { reads: vec![field], body })
}

fn is_user_friendly<'a>(
    input: &Input<'_>,
    case: &'a Case<'_>,
    kinds: &Kinds<'_>,
    place: usize,
) -> Option<Arm<'a>> {
    if kinds.is_shown_by_default(place) {
        let holds_error = held_errors::in_method(input, case)?;
        let body = quote!(__p::is_user_friendly_unless(self, #holds_error));
        return Some(Arm { reads: vec![], body });
    }
    let field = case.marked("status").next()?;
    let number = status_number(field);
    Some(Arm { reads: vec![field], body: quote!(__p::is_user_friendly_at(self, #number)) })
}

fn validation_errors<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    if let Some(name) = &case.attrs.field {
        return Some(Arm { reads: vec![], body: quote!(__p::field_error(self, #name)) });
    }
    let field = case.marked("errors").next()?;
    let (ty, value) = (field.ty, binding(field));
    Some(Arm { reads: vec![field], body: quote!(<#ty as __p::ErrorsField>::errors(#value)) })
}

fn extras<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    let mut reads = Vec::new();
    let mut calls = Vec::new();
    for field in &case.fields {
        let (ty, value) = (field.ty, binding(field));
        for key in &field.attrs.keys {
            calls.push(if key == "extension" {
                let name = field.extension_name();
                quote!(__extras.extension::<#ty>(#name, #value))
            } else if key == "arg" {
                let name = field.arg_name();
                quote!(__extras.arg::<#ty>(#name, #value))
            } else if key == "header" {
                let name = field.header_name();
                quote!(<#ty as __p::HeaderField<_>>::add_to(#value, __extras, #name))
            } else if key == "status" {
                let number = status_number(field);
                quote!(__p::check_status(__extras, #number))
            } else {
                continue;
            });
            reads.push(field);
        }
    }
    (!reads.is_empty()).then(|| Arm { reads, body: quote!({ #(#calls;)* }) })
}

fn log_fields<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    let reads: Vec<_> = case.marked("log_field").collect();
    let pairs = reads.iter().map(|field| {
        let (ty, value, name) = (field.ty, binding(field), field.log_name());
        let mistake = format!(
            "`{name}` is a field of the log event itself, or is not 1 to 48 letters, digits or \
             marks of `_.-`; choose a name with `log_field = \"...\"`"
        );
        let check = quote_spanned! {pointing_at(&field.attrs.key("log_field"))=>
            const _: () = __p::assert!(__p::is_free_log_name(#name), "{}", #mistake);
        };
        quote!({ #check (#name, <#ty as __p::LogField<_>>::shown(#value)) })
    });
    let body = quote!(__p::log_fields([#(#pairs),*]));
    (!reads.is_empty()).then_some(Arm { reads, body })
}

fn ask_forwarded<'a>(case: &'a Case<'_>, method: &str) -> Option<Arm<'a>> {
    let field = case.forwarded()?;
    let (ty, method, value) = (field.ty, format_ident!("{method}"), binding(field));
    Some(Arm { reads: vec![field], body: quote!(<#ty as __p::Transparent>::#method(#value)) })
}

/// `source()` does not say whether it leads to a problem, and skips an `#[error(transparent)]` field.
fn wrapped<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    if let Some(Arm { reads, body }) = ask_forwarded(case, "error") {
        return Some(Arm { reads, body: quote!(#body.map(__p::Link::Foreign)) });
    }
    let field = case.wrapped()?;
    let value = binding(field);
    let otherwise = if case.displays_its_field() {
        quote!({
            use __p::AsError as _;
            __p::Some(#value.thisproblem_link())
        })
    } else {
        quote!(__p::typed_source(__p::Error::source(self), #value))
    };
    let body = quote!({
        use __p::{IsPlain as _, IsProblem as _};
        (&__p::Candidate(#value)).thisproblem_probe(()).or_else(|| #otherwise)
    });
    Some(Arm { reads: vec![field], body })
}
