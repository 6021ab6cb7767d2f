//! Where `?` fails, rustc drops a trait's notes and prints only its path. So this one is the note.

use crate::problem::Problem;

#[expect(non_camel_case_types)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say what it means to a caller",
    note = "if the type is yours, add `#[derive(Problem)]` to it",
    note = "any other error gets a meaning with `.or_problem(...)`, or becomes a 500 with `.or_internal()`"
)]
pub trait derive_Problem__or_call__or_problem__or__or_internal: Problem {}

#[diagnostic::do_not_recommend]
impl<P: Problem> derive_Problem__or_call__or_problem__or__or_internal for P {}
