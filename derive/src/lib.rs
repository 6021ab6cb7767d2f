//! The derive macro of `thisproblem`. Depend on that crate, which re-exports it.
//!
//! It works in stages: `model` reads the input, `check` reports every mistake in it, `declaration`
//! resolves the enum's defaults, and `expand` writes the impls with no way to fail.

mod attr;
mod check;
mod copy_name;
mod declaration;
mod decoding;
mod expand;
mod manual;
mod mistakes;
mod model;
mod template;
mod types;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

use crate::mistakes::Mistakes;
use crate::model::Input;

#[proc_macro_derive(Problem, attributes(problem))]
pub fn derive_problem(input: TokenStream) -> TokenStream {
    let syntax = parse_macro_input!(input as DeriveInput);
    let mut mistakes = Mistakes::default();
    let input = Input::read(&syntax, &mut mistakes);
    check::check(&input, &mut mistakes);
    decoding::check(&input, &mut mistakes);
    match mistakes.into_error() {
        None => expand::impls(&input),
        Some(error) => expand::stand_in(&input, &error),
    }
    .into()
}

/// A page of the manual as a string for `#[doc]`. Only rustdoc calls it.
#[doc(hidden)]
#[proc_macro]
pub fn __manual_page(path: TokenStream) -> TokenStream {
    let page = manual::page(&parse_macro_input!(path as syn::LitStr).value());
    quote::quote!(#page).into()
}

/// Calls the given macro with a name that no other copy of `thisproblem` in the program has.
#[doc(hidden)]
#[proc_macro]
pub fn __with_name_of_this_copy(then: TokenStream) -> TokenStream {
    let (then, name) = (proc_macro2::TokenStream::from(then), copy_name::of_this_copy());
    quote::quote!(#then!(#name);).into()
}
