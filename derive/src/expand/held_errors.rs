//! Asks the compiler whether a case holds an error, which its attributes need not say.

use std::collections::BTreeMap;
use std::mem;

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericParam, Ident, Type, TypePath};

use crate::model::{Case, Input};
use crate::template::is_constant;
use crate::types::{mentions, type_arguments};

/// The usual fields, which are not worth the compiler's time.
const PLAIN: [&str; 16] = [
    "String", "str", "bool", "char", "u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64",
    "isize", "f32", "f64",
];

/// For the types that a `static` can name. The kind then tells the catalog too.
pub(super) fn in_static(input: &Input<'_>, case: &Case<'_>) -> Option<TokenStream> {
    if suspects(input, case).any(|ty| is_generic(input, ty) && is_named_as_error(ty)) {
        return Some(quote!(true));
    }
    let concrete = suspects(input, case).filter(|ty| !is_generic(input, ty));
    any_is_error(concrete.map(|ty| with_static_lifetimes(input, ty.to_token_stream())))
}

/// For the type parameters. `None` if no field could hold an error.
///
/// `Wrapper<T>` is not asked: its `Error` may need a `'static` that the enum does not promise, and
/// that would be a compile error. Its name and its `T` must tell.
pub(super) fn in_method(input: &Input<'_>, case: &Case<'_>) -> Option<TokenStream> {
    let mut suspects = suspects(input, case).peekable();
    suspects.peek()?;
    let parameters = suspects.filter(|ty| is_generic(input, ty) && !is_wrapper(ty));
    any_is_error(parameters.map(ToTokens::to_token_stream)).or_else(|| Some(quote!(false)))
}

fn is_wrapper(ty: &Type) -> bool {
    matches!(ty, Type::Path(it) if it.path.segments.iter().any(|it| !it.arguments.is_none()))
}

fn is_named_as_error(ty: &Type) -> bool {
    let Type::Path(TypePath { path, .. }) = ty else { return false };
    let name = path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    ["Err", "Error", "Errors", "Failure", "Rejection"].iter().any(|it| name.ends_with(it))
}

fn with_static_lifetimes(input: &Input<'_>, tokens: TokenStream) -> TokenStream {
    let mut is_lifetime = false;
    let replace = |token: TokenTree| {
        let is_tick = matches!(&token, TokenTree::Punct(it) if it.as_char() == '\'');
        match (mem::replace(&mut is_lifetime, is_tick), token) {
            (true, TokenTree::Ident(name))
                if input.generics.lifetimes().any(|it| it.lifetime.ident == name) =>
            {
                Ident::new("static", name.span()).into()
            }
            (_, TokenTree::Group(it)) => {
                Group::new(it.delimiter(), with_static_lifetimes(input, it.stream())).into()
            }
            (_, other) => other,
        }
    };
    tokens.into_iter().map(replace).collect()
}

fn any_is_error(types: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    let types: Vec<_> = types.collect();
    (!types.is_empty()).then(|| {
        quote!({
            use __p::HoldsNoError as _;
            #(__p::Holds::<#types>::AN_ERROR
                || __p::Holds::<#types>::A_POINTER_TO_ONE
                || __p::Holds::<#types>::ERRORS
                || __p::Holds::<#types>::POINTERS_TO_THEM)||*
        })
    })
}

/// The fields' types and the types inside them, each once.
fn suspects<'a>(input: &Input<'_>, case: &Case<'a>) -> impl Iterator<Item = &'a Type> + use<'a> {
    let mut found = BTreeMap::new();
    let mut rest: Vec<&Type> = case.fields.iter().map(|field| field.ty).collect();
    while let Some(ty) = rest.pop() {
        match ty {
            Type::Array(it) => rest.push(&it.elem),
            Type::Group(it) => rest.push(&it.elem),
            Type::Paren(it) => rest.push(&it.elem),
            Type::Reference(it) => rest.push(&it.elem),
            Type::Slice(it) => rest.push(&it.elem),
            Type::Tuple(it) => rest.extend(&it.elems),
            Type::Path(it) if PLAIN.iter().any(|name| it.path.is_ident(name)) => {}
            _ => {
                if let Type::Path(TypePath { path, .. }) = ty {
                    let arguments = path.segments.iter().flat_map(type_arguments);
                    rest.extend(arguments.filter(|it| !may_be_constant(input, it)));
                }
                found.insert(ty.to_token_stream().to_string(), ty);
            }
        }
    }
    found.into_values()
}

/// The `MAX` of `Text<MAX>` is parsed as a type.
fn may_be_constant(input: &Input<'_>, argument: &Type) -> bool {
    match argument {
        Type::Group(group) => may_be_constant(input, &group.elem),
        Type::Path(TypePath { path, .. }) => path.get_ident().is_some_and(|name| {
            let is_type = input.generics.type_params().any(|it| it.ident == *name);
            let is_const = input.generics.const_params().any(|it| it.ident == *name);
            is_const || (!is_type && is_constant(&name.to_string()))
        }),
        _ => false,
    }
}

fn is_generic(input: &Input<'_>, ty: &Type) -> bool {
    let is_parameter = |name: &Ident| {
        input.generics.params.iter().any(|param| match param {
            GenericParam::Lifetime(_) => false,
            GenericParam::Type(it) => it.ident == *name,
            GenericParam::Const(it) => it.ident == *name,
        })
    };
    mentions(ty, |name| name == "Self" || is_parameter(name))
}
