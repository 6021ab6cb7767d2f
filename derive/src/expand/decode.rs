//! The impl of `Decode`, and the assertions for what only the compiler knows.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::kinds::Kinds;
use super::{bounds, header, pointing_at};
use crate::decoding::{Plan, not_sent, opt_out, sent_as};
use crate::model::{Case, Field, Input};
use crate::template::Piece;

pub(super) fn items(input: &Input<'_>, kinds: &Kinds<'_>) -> TokenStream {
    let mut assertions = TokenStream::new();
    let mut attempts = TokenStream::new();
    // `check` has compared the codes of the first with each other.
    let (mut distinct, mut doubtful) = (Vec::new(), Vec::new());
    let mut checks = Vec::new();
    for (place, case) in input.cases.iter().enumerate() {
        let index = kinds.index_of(place);
        let variant = input.is_enum.then_some(case.ident).into_iter();
        let path = quote!(Self #(::#variant)*);
        let mut list = |entry| match input.shares_code(case) || kinds.may_inherit_code(place) {
            true => doubtful.push((case, entry)),
            false => distinct.push(entry),
        };
        match Plan::of(input, case) {
            Plan::Skip if kinds.is_declared(place) => {
                distinct.push(quote!(__p::Decodable::OptedOut(&__KINDS[#index])));
            }
            Plan::Skip => {}
            Plan::SkipIfPrivate(field) => {
                let message = not_sent(input, case, field);
                assertions.extend(quote_spanned! {pointing_at(field.ty)=>
                    const _: () = __p::assert!(!__KINDS[#index].is_user_friendly(), #message);
                });
                list(quote!(__p::Decodable::Private(&__KINDS[#index])));
            }
            Plan::Build => {
                attempts.extend(build(case, &path, index.as_ref()));
                list(quote!(__p::Decodable::Own(&__KINDS[#index])));
            }
            Plan::Forward(field @ Field { ty, member, .. }) => {
                let inner = quote!(__p::Forwarded::<#ty>);
                let mut decode = quote!(#inner::decode(__kind, __source));
                if let Some([before, after]) = words_around(case, field) {
                    decode = quote!(__source.between(#before, #after, || #decode));
                }
                attempts.extend(quote! {
                    if let __p::Some(__inner) = #decode? {
                        return __p::Ok(__p::Some(#path { #member: __inner }));
                    }
                });
                doubtful.push((case, quote!(__p::Decodable::Forwarded(#inner::DECODABLE))));
                let why = format!("`{}` forwards to a type that does not decode", case.ident);
                let message =
                    format!("{why}; add `#[problem(decode)]` to that, or {}", opt_out(input));
                let at = pointing_at(ty);
                checks.push((at, quote_spanned! {at=>
                    __p::assert!(#inner::DECODES || #inner::IS_PRIVATE || !#inner::IS_PROBLEM, #message)
                }));
            }
        }
    }

    let (params, ty, predicates) = header(input);
    for (place, (case, _)) in (distinct.len()..).zip(&doubtful).filter(|(place, _)| *place > 0) {
        let at = pointing_at(case.ident);
        let all = quote!(<#ty as __p::Decode>::__DECODABLE);
        checks.push((at, quote_spanned!(at=> __p::assert_apart(#all, #place))));
    }
    // An item cannot name a parameter, so a generic type is checked where it is first decoded.
    let mut when_used = TokenStream::new();
    for (at, check) in checks {
        match input.generics.params.is_empty() {
            true => assertions.extend(quote_spanned!(at=> const _: () = #check;)),
            false => when_used.extend(quote_spanned!(at=> const { #check };)),
        }
    }

    distinct.extend(doubtful.into_iter().map(|(_, entry)| entry));
    let members = members(&distinct, &quote!(#when_used #attempts));
    let bounds = bounds::of_decoded_fields(input);
    quote! {
        const _: () = {
            use __p::NotDecoded as _;

            #[automatically_derived]
            impl #params __p::Decode for #ty where #predicates #(#bounds,)* {
                #members
            }

            #assertions
        };
    }
}

pub(super) fn members(entries: &[TokenStream], attempts: &TokenStream) -> TokenStream {
    quote! {
        const __DECODABLE: &'static [__p::Decodable] = &[#(#entries),*];

        fn __decode(
            __kind: &__p::Kind,
            __source: &__p::Source<'_>,
        ) -> __p::Result<__p::Option<Self>, __p::DecodeError> {
            #attempts
            __p::Ok(__p::None)
        }
    }
}

/// The text on each side of the inner error, if the `message` names that once and nothing else.
fn words_around(case: &Case<'_>, inner: &Field<'_>) -> Option<[String; 2]> {
    let (mut words, mut side) = ([String::new(), String::new()], 0);
    for piece in &case.message {
        match piece {
            Piece::Text(text) => words[side] += &text.replace("{{", "{").replace("}}", "}"),
            Piece::Hole(hole)
                if side == 0 && case.field_named(&hole.name)?.index == inner.index =>
            {
                side = 1
            }
            Piece::Hole(_) => return None,
        }
    }
    (side == 1).then_some(words)
}

fn build(case: &Case<'_>, path: &TokenStream, index: Option<&Literal>) -> TokenStream {
    let names = case.marked("extension").map(Field::extension_name);
    let members = case.fields.iter().map(|field| &field.member);
    let values = case.fields.iter().map(value);
    quote! {
        if __kind == &__KINDS[#index] {
            let __sent = &__source.sent(&[#(#names),*]);
            return __p::Ok(__p::Some(#path { #(#members: #values),* }));
        }
    }
}

fn value(field: &Field<'_>) -> TokenStream {
    let (ty, extension, header) = (field.ty, field.extension_name(), field.header_name());
    match sent_as(field) {
        Some("extension") => quote!(__sent.extension::<#ty>(#extension)?),
        Some("header") => quote!(<#ty as __p::FromHeader<_>>::read(__sent, #header)?),
        Some("errors") => quote!(<#ty as __p::FromSent<_>>::from_sent(__sent.errors())),
        _ => quote!(<#ty as __p::FromSent<_>>::from_sent(__sent.status()?)),
    }
}
