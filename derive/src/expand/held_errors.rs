//! Asks the compiler whether a case holds an error, which its attributes need not say.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, Ident, Type, TypePath};

use super::bounds::{mentions, type_arguments};
use crate::model::{Case, Input};
use crate::template::is_constant;

/// The usual fields, which are not worth the compiler's time.
const PLAIN: [&str; 16] = [
    "String", "str", "bool", "char", "u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64",
    "isize", "f32", "f64",
];

/// For the types that a `static` can name. The kind then tells the catalog too.
pub(super) fn in_static(input: &Input<'_>, case: &Case<'_>) -> Option<TokenStream> {
    any_is_error(suspects(input, case).filter(|ty| !is_generic(input, ty)))
}

/// For the rest. `None` if no field could hold an error.
pub(super) fn in_method(input: &Input<'_>, case: &Case<'_>) -> Option<TokenStream> {
    let mut suspects = suspects(input, case).peekable();
    suspects.peek()?;
    any_is_error(suspects.filter(|ty| is_generic(input, ty))).or_else(|| Some(quote!(false)))
}

fn any_is_error<'a>(types: impl Iterator<Item = &'a Type>) -> Option<TokenStream> {
    let types: Vec<_> = types.collect();
    (!types.is_empty()).then(|| {
        quote!({
            use __p::HoldsNoError as _;
            #(__p::Holds::<#types>::AN_ERROR || __p::Holds::<#types>::A_POINTER_TO_ONE)||*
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
            GenericParam::Lifetime(it) => it.lifetime.ident == *name,
            GenericParam::Type(it) => it.ident == *name,
            GenericParam::Const(it) => it.ident == *name,
        })
    };
    mentions(ty, |name| name == "Self" || is_parameter(name))
}
