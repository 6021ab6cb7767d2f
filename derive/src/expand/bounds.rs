//! Bounds the types of the fields that are used, not every type parameter.

use std::collections::BTreeMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{GenericArgument, Ident, PathArguments, PathSegment, Type, TypePath};

use crate::model::Input;

pub(super) fn of_fields(input: &Input<'_>) -> Vec<TokenStream> {
    let is_parameter = |name: &Ident| input.generics.type_params().any(|it| it.ident == *name);
    let mut bounds = BTreeMap::new();
    let mut require = |ty: &Type, bound: TokenStream| {
        // A bound on a type that holds the error itself would never finish being proved.
        if mentions(ty, is_parameter) && !holds(ty, input.ident) {
            let predicate = quote!(#ty: #bound);
            bounds.insert(predicate.to_string(), predicate);
        }
    };
    if input.generics.type_params().next().is_none() {
        return Vec::new();
    }

    for case in &input.cases {
        if let Some(field) = case.forwarded() {
            require(field.ty, quote!(__p::Transparent));
        } else if let Some(field) = case.wrapped().filter(|_| case.displays_its_field()) {
            require(field.ty, quote!(__p::Error));
        }
        for field in case.marked("extension").chain(case.marked("arg")) {
            require(field.ty, quote!(__p::Serialize));
        }
        for field in case.marked("header") {
            require(without_option(field.ty), quote!(__p::fmt::Display));
        }
        for field in case.marked("errors") {
            require(field.ty, quote!(__p::ErrorsField));
        }
        for field in case.marked("code") {
            require(without_option(field.ty), quote!(__p::AsRef<__p::str>));
        }
        for field in case.marked("status") {
            require(field.ty, quote!(__p::StatusField));
        }
        for hole in case.holes() {
            if let Some(field) = case.field_named(&hole.name) {
                let formatter = format_ident!("{}", hole.formatter);
                require(field.ty, quote!(__p::fmt::#formatter));
            }
        }
    }
    bounds.into_values().collect()
}

/// Whether the type has such a name in it. Tokens also cover types that a macro wrote.
pub(super) fn mentions(ty: &Type, is_wanted: impl Fn(&Ident) -> bool + Copy) -> bool {
    fn search(tokens: TokenStream, is_wanted: impl Fn(&Ident) -> bool + Copy) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(ident) => is_wanted(&ident),
            TokenTree::Group(group) => search(group.stream(), is_wanted),
            TokenTree::Punct(_) | TokenTree::Literal(_) => false,
        })
    }
    search(ty.to_token_stream(), is_wanted)
}

/// Whether the type holds the one named `own`, which `other::Error<T>` in an `Error` does not.
fn holds(ty: &Type, own: &Ident) -> bool {
    match ty {
        Type::Group(group) => holds(&group.elem, own),
        Type::Reference(reference) => holds(&reference.elem, own),
        Type::Path(TypePath { path, .. }) => {
            let is_own = |it: &PathSegment| it.ident == *own || it.ident == "Self";
            path.segments.iter().all(is_own)
                || path.segments.iter().flat_map(type_arguments).any(|inner| holds(inner, own))
        }
        _ => false,
    }
}

fn without_option(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => without_option(&group.elem),
        Type::Path(TypePath { path, .. }) => {
            let option = path.segments.last().filter(|last| last.ident == "Option");
            option.and_then(|option| type_arguments(option).next()).unwrap_or(ty)
        }
        _ => ty,
    }
}

pub(super) fn type_arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    let arguments = match &segment.arguments {
        PathArguments::AngleBracketed(list) => Some(&list.args),
        _ => None,
    };
    arguments.into_iter().flatten().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}
