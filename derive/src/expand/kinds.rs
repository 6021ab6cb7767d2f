//! The static table of a type's kinds.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::constants::Constants;
use super::{held_errors, pointing_at};
use crate::declaration::{Declaration, LEAK, Parent, Shown};
use crate::model::{Case, Input};

/// For each case: its place in the table if it has a kind, and its declaration if it has one.
pub(super) struct Kinds<'a>(Vec<(Option<usize>, Option<Declaration<'a>>)>);

impl<'a> Kinds<'a> {
    pub(super) fn of(input: &'a Input<'_>) -> Self {
        let mut places = 0..;
        let entries = input.cases.iter().map(|case| {
            let declaration = Declaration::of(input, case);
            // A generic 500 needs a kind of its own only to be a parent or to hold a log level.
            let is_generic_kind =
                case.forwarded().is_none() && (!input.is_enum || case.attrs.log.is_some());
            let has_kind = declaration.is_some() || is_generic_kind;
            (has_kind.then(|| places.next()).flatten(), declaration)
        });
        Self(entries.collect())
    }

    pub(super) fn index_of(&self, case: usize) -> Option<Literal> {
        self.0.get(case)?.0.map(Literal::usize_unsuffixed)
    }

    pub(super) fn is_declared(&self, case: usize) -> bool {
        self.0[case].1.is_some()
    }

    pub(super) fn is_shown_by_default(&self, case: usize) -> bool {
        self.0[case].1.as_ref().is_some_and(|it| it.is_shown_by_default)
    }

    pub(super) fn may_inherit_code(&self, case: usize) -> bool {
        self.0[case].1.as_ref().is_some_and(|it| it.may_inherit_code)
    }

    pub(super) fn table(&self, input: &Input<'_>) -> TokenStream {
        let mut kinds = Vec::new();
        let mut constants = Constants::default();
        let mut assertions = TokenStream::new();
        for (case, (index, declaration)) in input.cases.iter().zip(&self.0) {
            let Some(index) = index else { continue };
            let Some(declaration) = declaration else {
                let name = input.name_of(case);
                let log = log_level(case.attrs.log.as_deref());
                kinds.push(quote!(__p::generic(#name) #log));
                continue;
            };
            kinds.push(constants.add_to(declared(input, case, declaration), input, case));
            if declaration.must_be_private {
                // Only the compiler knows what `extends = Path` inherits.
                let message = format!("`{}` {LEAK}", case.ident);
                assertions.extend(quote_spanned! {pointing_at(case.ident)=>
                    const _: () = __p::assert!(!__KINDS[#index].is_user_friendly(), #message);
                });
            }
        }
        let len = kinds.len();
        let is_needed = len > 0 || input.is_enum;
        let table = is_needed.then(|| quote!(static __KINDS: [__p::Kind; #len] = [#(#kinds),*];));
        let constants = constants.items(input);
        quote!(#constants #table #assertions)
    }
}

fn declared(input: &Input<'_>, case: &Case<'_>, declaration: &Declaration<'_>) -> TokenStream {
    let (name, code, key) = (input.name_of(case), input.code_of(case), input.message_key_of(case));
    let parent = parent_kind(declaration.parent);
    let status = declaration.status.iter();
    let title = declaration.title.iter();
    let type_uri = declaration.type_uri.iter();
    let log = log_level(declaration.log);
    let grpc = declaration.grpc.iter();
    let mut kind = quote! {
        __p::declare(#name, #parent, #code, #key)
            #(.with_status(#status))* #(.with_title(#title))* #(.with_type_uri(#type_uri))* #log
            #(.with_grpc_code(__p::GrpcCode::#grpc))*
    };
    kind = match declaration.shown {
        Shown::Inherited => kind,
        Shown::InheritedBelow500 => quote!(__p::with_private_5xx(#kind)),
        Shown::Stated(yes) => quote!(#kind.with_user_friendly(#yes)),
        Shown::ByEnum(parent) => {
            let parent = parent_kind(parent);
            quote!(__p::with_shown_from_enum(#kind, #parent))
        }
    };
    // One that must be private is left as it is, for the assertion to see.
    if declaration.is_shown_by_default
        && !declaration.must_be_private
        && let Some(holds_error) = held_errors::in_static(input, case)
    {
        kind = quote!(__p::with_private_if(#kind, #holds_error));
    }
    if case.attrs.message.is_some() {
        kind = quote!(__p::with_message(#kind));
    }
    if input.shares_code(case) {
        kind = quote!(__p::with_shared_code(#kind));
    } else if let Some(prefix) = input.prefix().filter(|_| case.attrs.code.is_none()) {
        kind = quote!(__p::with_prefix(#kind, #prefix));
    }
    if declaration.may_inherit_code { quote!(__p::with_code_shared_by_parent(#kind)) } else { kind }
}

fn parent_kind(parent: Parent<'_>) -> TokenStream {
    match parent {
        Parent::Path(path) => quote!(<#path as __p::HasKind>::KIND),
        Parent::Status(status) => quote!(__p::base(#status)),
        Parent::Validation => quote!(<__p::Validation as __p::HasKind>::KIND),
        Parent::Business => quote!(<__p::Business as __p::HasKind>::KIND),
    }
}

fn log_level(level: Option<&str>) -> Option<TokenStream> {
    let level = format_ident!("{}", level?);
    Some(quote!(.with_log_level(__p::Level::#level)))
}
