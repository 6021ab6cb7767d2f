//! What `#[problem(decode)]` does with each case, and what it cannot do.

use std::collections::HashSet;

use syn::Type;

use crate::declaration::Declaration;
use crate::mistakes::Mistakes;
use crate::model::{Case, Field, Input};
use crate::types::holds;

/// The marks that put a field on the wire. It is read from the first that it has.
const SENT_AS: [&str; 5] = ["extension", "errors", "header", "status", "code"];

pub(crate) enum Plan<'a> {
    /// It is private, or opts out.
    Skip,
    Build,
    Forward(&'a Field<'a>),
    /// It sends none of its fields, which is right if it is private. Only the compiler knows what
    /// `extends = Path` inherits.
    SkipIfPrivate(&'a Field<'a>),
}

impl<'a> Plan<'a> {
    pub(crate) fn of(input: &'a Input<'_>, case: &'a Case<'_>) -> Self {
        if case.attrs.decode == Some(false) {
            return Self::Skip;
        }
        match (case.forwarded(), Declaration::of(input, case), case.fields.first()) {
            (Some(field), ..) => Self::Forward(field),
            (_, None, _) => Self::Skip,
            (.., Some(first)) if input.is_enum && !case.fields.iter().any(is_sent) => {
                Self::SkipIfPrivate(first)
            }
            _ => Self::Build,
        }
    }
}

pub(crate) fn sent_as(field: &Field<'_>) -> Option<&'static str> {
    SENT_AS.into_iter().find(|mark| field.attrs.has(mark))
}

fn is_sent(field: &Field<'_>) -> bool {
    sent_as(field).is_some()
}

pub(crate) fn not_sent(input: &Input<'_>, case: &Case<'_>, field: &Field<'_>) -> String {
    let remedy = match case.forwarded() {
        Some(_) => "remove the field",
        None => "mark it `#[problem(extension)]`, which shows it to callers",
    };
    let why = format!("`{}` is not sent, so `decode` cannot make `{}`", field.name(), case.ident);
    format!("{why}; {remedy}, or {}", opt_out(input))
}

pub(crate) fn opt_out(input: &Input<'_>) -> &'static str {
    if input.is_enum {
        "add `#[problem(decode = false)]` to the variant"
    } else {
        "remove `decode`"
    }
}

pub(crate) fn check(input: &Input<'_>, mistakes: &mut Mistakes) {
    for case in input.cases.iter().filter(|it| !it.is_broken() && !input.defaults.is_broken) {
        let key = case.attrs.key("decode");
        if input.is_enum && key.is_some() && (case.attrs.decode == Some(true) || !input.decodes()) {
            let remedy = "put `decode` above the `enum`, and `decode = false` on a variant";
            mistakes.at(key, format!("`decode` has no effect here; {remedy}"));
        } else if input.decodes() {
            match Plan::of(input, case) {
                Plan::Skip if !input.is_enum => {
                    let why = format!("`{}` has no status, so it is a generic 500", case.ident);
                    mistakes.at(
                        key,
                        format!("`decode` has no effect: {why}; add `status` or `extends`"),
                    );
                }
                Plan::Skip | Plan::SkipIfPrivate(_) => {}
                Plan::Build => built(input, case, mistakes),
                Plan::Forward(field) => forwarded(input, case, field, mistakes),
            }
        }
    }
}

fn built(input: &Input<'_>, case: &Case<'_>, mistakes: &mut Mistakes) {
    let mut headers = HashSet::new();
    for field in &case.fields {
        let (why, remedy) = match sent_as(field) {
            _ if field.attrs.has("code") => {
                ("tell a code that is known only at run time from the others", "write a `code`")
            }
            None => {
                mistakes.at(field.ty, not_sent(input, case, field));
                continue;
            }
            _ if matches!(field.ty, Type::Reference(_)) => {
                ("fill a reference", "use an owned type, such as `String` or `Cow<'static, str>`")
            }
            _ if field.attrs.has("header") && !headers.insert(field.header_name()) => {
                ("tell two fields with one header apart", "join them")
            }
            _ => continue,
        };
        mistakes.at(field.ty, format!("`decode` cannot {why}; {remedy}, or {}", opt_out(input)));
    }
}

fn forwarded(input: &Input<'_>, case: &Case<'_>, inner: &Field<'_>, mistakes: &mut Mistakes) {
    for field in case.fields.iter().filter(|field| field.index != inner.index) {
        mistakes.at(field.ty, not_sent(input, case, field));
    }
    if case.fields.len() == 1 && holds(inner.ty, input.ident) {
        let why = format!("`decode` cannot tell `{}` from the error in it", case.ident);
        mistakes.at(inner.ty, format!("{why}; {}", opt_out(input)));
    }
}
