//! Writes the impls. The input has been checked, so nothing here fails.
//!
//! Generated code names everything through `__p`, the library's hidden module.

mod bounds;
mod constants;
mod decode;
mod held_errors;
mod kinds;
mod message;
mod methods;
mod outline;

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::Ident;
use syn::spanned::Spanned;

use self::kinds::Kinds;
use crate::attr::FRAMEWORKS;
use crate::model::{Field, Input};

pub(crate) fn impls(input: &Input<'_>) -> TokenStream {
    let kinds = Kinds::of(input);
    let methods = methods::methods(input, &kinds);
    let outline = outline::method(input, &kinds);
    let problem = problem_impl(input, &bounds::of_fields(input), &quote!(#methods #outline));
    let table = kinds.table(input);
    let lookup = if input.is_enum {
        item_impl(
            input,
            &quote!(Declares),
            &quote!(
                const KINDS: &'static [__p::Kind] = &__KINDS;
            ),
        )
    } else if kinds.index_of(0).is_some() {
        item_impl(
            input,
            &quote!(HasKind),
            &quote!(
                const KIND: &'static __p::Kind = &__KINDS[0];
            ),
        )
    } else {
        TokenStream::new()
    };
    let registration = registration(input);
    let decode = input.decodes().then(|| decode::items(input, &kinds));
    scoped(input, &quote!(#table #problem #lookup #registration #decode))
}

/// The error, with impls that keep the type's uses from adding errors of their own.
pub(crate) fn stand_in(input: &Input<'_>, error: &syn::Error) -> TokenStream {
    let kind = quote!(
        fn kind(&self) -> &'static __p::Kind {
            __p::base(500)
        }
    );
    let problem = problem_impl(input, &[quote!(for<'__x> Self: __p::Error)], &kind);
    let has_kind = item_impl(
        input,
        &quote!(HasKind),
        &quote!(
            const KIND: &'static __p::Kind = __p::base(500);
        ),
    );
    let decode = item_impl(input, &quote!(Decode), &decode::members(&[], &quote!()));
    let mut tokens = error.to_compile_error();
    tokens.extend(scoped(input, &quote!(#problem #has_kind #decode)));
    tokens
}

fn scoped(input: &Input<'_>, items: &TokenStream) -> TokenStream {
    let attrs = input.type_attrs();
    let krate =
        attrs.krate.as_ref().map_or_else(|| quote!(::thisproblem), ToTokens::to_token_stream);
    let wanted = FRAMEWORKS.into_iter().filter(|name| !attrs.no_response.contains(name));
    let wanted: Vec<_> = wanted.map(|name| format_ident!("{name}")).collect();
    let integrations = (!wanted.is_empty()).then(|| {
        let (params, ty, predicates) = header(input);
        // One of these impls is for a framework's type, where `Self` would mean that.
        let [params, predicates] = [params, predicates].map(|it| replace_self(it, &ty));
        quote!(__p::integrate!([#(#wanted)*] [#params] [#ty] [#predicates]);)
    });
    quote! {
        #[allow(deprecated)]
        const _: () = {
            use #krate::__private as __p;
            #items
            #integrations
        };
    }
}

fn replace_self(tokens: TokenStream, ty: &TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => ty.clone(),
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), replace_self(group.stream(), ty)).into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// The parameters of an impl, the type, and its own `where` predicates with a trailing comma.
fn header(input: &Input<'_>) -> (TokenStream, TokenStream, TokenStream) {
    let (params, arguments, where_clause) = input.generics.split_for_impl();
    let ident = input.ident;
    let predicates = where_clause.into_iter().flat_map(|clause| &clause.predicates);
    (quote!(#params), quote!(#ident #arguments), quote!(#(#predicates,)*))
}

fn problem_impl(input: &Input<'_>, bounds: &[TokenStream], methods: &TokenStream) -> TokenStream {
    let (params, ty, predicates) = header(input);
    let is_error = (!input.generics.params.is_empty()).then(|| quote!(Self: __p::Error,));
    quote! {
        #[automatically_derived]
        impl #params __p::Problem for #ty where #predicates #is_error #(#bounds,)* {
            #methods
        }
    }
}

fn item_impl(input: &Input<'_>, name: &TokenStream, items: &TokenStream) -> TokenStream {
    let (params, ty, predicates) = header(input);
    quote! {
        #[automatically_derived]
        impl #params __p::#name for #ty where #predicates { #items }
    }
}

/// Lets the type be found inside a box. A generic type has no one `TypeId` to register.
fn registration(input: &Input<'_>) -> Option<TokenStream> {
    let ident = input.ident;
    input.generics.params.is_empty().then(|| {
        quote! {
            __p::linked::register!(|__carrier| {
                use __p::{IsPlain as _, IsProblem as _};
                (&__p::TypeProbe::<#ident>::NEW).thisproblem_probe(__carrier)
            });
        }
    })
}

/// A span that puts errors on the user's tokens, while lints still see generated code.
fn pointing_at(tokens: &impl Spanned) -> Span {
    Span::call_site().located_at(tokens.span())
}

/// The variable that a field is bound to. Fields may have any name, so theirs is not used.
fn binding(field: &Field<'_>) -> Ident {
    format_ident!("__field{}", field.index, span = pointing_at(field.ty))
}
