//! Bounds the types of the fields that are used, not every type parameter.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Type};

use crate::decoding::{Plan, sent_as};
use crate::model::Input;
use crate::types::{holds, mentions, without_option};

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
        for field in case.marked("header").chain(case.marked("log_field")) {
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
            if let Some(field) = case.field_named(&hole.name).filter(|it| !case.forwards_to(it)) {
                let formatter = format_ident!("{}", hole.formatter);
                require(field.ty, quote!(__p::fmt::#formatter));
            }
        }
    }
    bounds.into_values().collect()
}

pub(super) fn of_decoded_fields(input: &Input<'_>) -> Vec<TokenStream> {
    let is_parameter = |name: &Ident| input.generics.type_params().any(|it| it.ident == *name);
    let bounds = input.cases.iter().flat_map(|case| match Plan::of(input, case) {
        Plan::Skip | Plan::SkipIfPrivate(_) => Vec::new(),
        Plan::Forward(field) => vec![(field.ty, quote!(__p::Decode))],
        Plan::Build => Vec::from_iter(case.fields.iter().map(|field| match sent_as(field) {
            Some("extension") => (field.ty, quote!(__p::DeserializeOwned)),
            Some("header") => (without_option(field.ty), quote!(__p::FromStr)),
            Some("errors") => (field.ty, quote!(__p::FromSent<__p::ValidationErrors>)),
            _ => (field.ty, quote!(__p::FromSent<__p::StatusCode>)),
        })),
    });
    let needed = bounds.filter(|(ty, _)| mentions(ty, is_parameter));
    needed.map(|(ty, bound)| quote!(#ty: #bound)).collect()
}
