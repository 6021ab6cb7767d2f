//! For a failed `?` or `Into`, rustc drops a trait's notes and prints only its path. So these
//! traits' names are the notes.

#![expect(non_camel_case_types)]

use crate::problem::Problem;

#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say what it means to a caller",
    note = "if the type is yours, add `#[derive(Problem)]` to it; if it is another crate's, turn on the feature for that crate",
    note = "if the feature is on, your version of that crate may differ from ours: axum 0.8, axum-extra 0.12, actix-web 4, actix-multipart 0.8, garde 0.23, reqwest 0.13, sqlx 0.9, tonic 0.14, tower 0.5 and validator 0.21, or under their own features `reqwest-0_12`, `sqlx-0_8` and `validator-0_20`",
    note = "any other error gets a meaning with `.or_problem(...)`, or becomes a 500 with `.or_internal()`"
)]
pub trait derive_Problem__or_call__or_problem__or__or_internal__or_match_our_version:
    Problem
{
}

#[diagnostic::do_not_recommend]
impl<P: Problem> derive_Problem__or_call__or_problem__or__or_internal__or_match_our_version for P {}

/// Nothing implements it.
pub trait put_a_variant_in_the_kind_macro__or_a_type_in_On_problem {}
