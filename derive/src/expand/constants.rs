//! Constant extensions and headers. Variants that repeat a list share one item, which is quicker to
//! check.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{Ident, Lit};

use super::pointing_at;
use crate::attr::Constant;
use crate::model::{Case, Input};

#[derive(Default)]
pub(super) struct Constants {
    names: HashMap<String, Ident>,
    items: TokenStream,
}

impl Constants {
    pub(super) fn add_to(
        &mut self,
        kind: TokenStream,
        input: &Input<'_>,
        case: &Case<'_>,
    ) -> TokenStream {
        if case.attrs.constants.is_empty() && input.defaults.constants.is_empty() {
            return kind;
        }
        let (own, is_enum_last) = (list(&case.attrs.constants), case.attrs.extends.is_some());
        let value =
            quote!(__p::Constants { own: #own, of_enum: __OF_ENUM, is_enum_last: #is_enum_last });
        let next = format_ident!("__CONSTANTS{}", self.names.len());
        let name = self.names.entry(value.to_string()).or_insert_with(|| {
            self.items.extend(quote!(const #next: __p::Constants = #value;));
            next
        });
        quote!(__p::with_constants(#kind, #name))
    }

    pub(super) fn items(self, input: &Input<'_>) -> Option<TokenStream> {
        let (of_enum, items) = (list(&input.defaults.constants), self.items);
        (!items.is_empty()).then(|| quote!(const __OF_ENUM: &[__p::Constant] = #of_enum; #items))
    }
}

fn list(constants: &[Constant]) -> TokenStream {
    let constants = constants.iter().map(|Constant { is_header, name, value }| {
        let at = pointing_at(value);
        if *is_header {
            quote_spanned!(at=> __p::Constant::header(#name, #value))
        } else if syn::parse2::<Lit>(value.clone()).is_ok() {
            quote_spanned!(at=> __p::Constant::extension(#name, &#value))
        } else {
            quote_spanned!(at=> __p::Constant::extension(#name, &__p::Computed(|| #value)))
        }
    });
    quote!(&[#(#constants),*])
}
