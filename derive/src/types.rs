//! What the syntax of a type tells.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, Ident, PathArguments, PathSegment, Type, TypePath};

/// Whether the type has such a name in it. Tokens also cover types that a macro wrote.
pub(crate) fn mentions(ty: &Type, is_wanted: impl Fn(&Ident) -> bool + Copy) -> bool {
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
pub(crate) fn holds(ty: &Type, own: &Ident) -> bool {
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

pub(crate) fn without_option(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => without_option(&group.elem),
        Type::Path(TypePath { path, .. }) => {
            let option = path.segments.last().filter(|last| last.ident == "Option");
            option.and_then(|option| type_arguments(option).next()).unwrap_or(ty)
        }
        _ => ty,
    }
}

pub(crate) fn type_arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    let arguments = match &segment.arguments {
        PathArguments::AngleBracketed(list) => Some(&list.args),
        _ => None,
    };
    arguments.into_iter().flatten().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}
