//! What a type tells the catalog.

use proc_macro2::TokenStream;
use quote::quote;

use super::kinds::Kinds;
use crate::model::{Case, Display, Field, Input};

pub(super) fn method(input: &Input<'_>, kinds: &Kinds<'_>) -> TokenStream {
    let mut declared = Vec::new();
    let mut forwarded = Vec::new();
    let mut has_internal = false;
    for (place, case) in input.cases.iter().enumerate() {
        if let Some(Field { ty, .. }) = case.forwarded() {
            let name = input.name_of(case);
            forwarded.push(quote!(__outline.forward(#name, <#ty as __p::Transparent>::outline);));
        } else if kinds.is_declared(place) {
            let index = kinds.index_of(place);
            declared.push(describe(case, &quote!(&__KINDS[#index])));
        } else {
            has_internal = true;
        }
    }
    let internal = has_internal.then(|| quote!(__outline.internal();));
    quote! {
        fn __outline(__outline: &mut dyn __p::Outline) {
            let __cases: &[__p::Case] = const { &[#(#declared),*] };
            if __outline.enter(__p::type_name::<Self>()) {
                __outline.cases(__cases);
                #internal
                #(#forwarded)*
            }
        }
    }
}

fn describe(case: &Case<'_>, kind: &TokenStream) -> TokenStream {
    let docs = &case.docs;
    let doc = if docs.is_empty() { quote!("") } else { quote!(__p::concat!(#(#docs, "\n"),*)) };
    let message = match (&case.attrs.message, &case.display) {
        (Some(template), _) | (None, Some(Display::Template(template))) => template.value(),
        _ => String::new(),
    };
    let plain = quote!(__p::Case::new(#kind, #doc, #message));

    let mut members = Vec::new();
    let mut list = |member: TokenStream, names: Vec<String>| {
        if !names.is_empty() {
            members.push(quote!(#member: &[#(#names),*]));
        }
    };
    list(quote!(extensions), case.marked("extension").map(Field::extension_name).collect());
    list(quote!(headers), case.marked("header").map(Field::header_name).collect());
    list(quote!(args), case.marked("arg").map(Field::arg_name).collect());
    let types = case.marked("extension").map(|field| field.ty);
    let types = quote!(extension_types: &[#(__p::type_name::<#types>),*]);
    members.extend(case.has_marked("extension").then_some(types));
    members.extend(case.attrs.field.as_ref().map(|name| quote!(field: __p::Some(#name))));
    members.extend(case.is_validation().then(|| quote!(has_errors: true)));
    members.extend(case.has_marked("status").then(|| quote!(has_run_time_status: true)));
    members.extend(case.has_marked("code").then(|| quote!(has_run_time_code: true)));
    if members.is_empty() { plain } else { quote!(__p::Case { #(#members,)* ..#plain }) }
}
