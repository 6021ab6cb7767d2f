//! Finds the mistakes that involve more than one attribute.

use std::collections::{HashMap, HashSet};

use quote::ToTokens;
use syn::{Ident, LitStr, Member, Path, Type};

use crate::attr::{Attrs, Constant};
use crate::declaration::{Declaration, LEAK};
use crate::mistakes::{Mistakes, closest};
use crate::model::{Case, Field, Input};
use crate::template;

/// As in core's `problem/extras.rs`, which this crate cannot depend on. An own body may send `type`
/// and `status`, so only the pipeline can refuse those.
const BUILT_IN_MEMBERS: [&str; 8] =
    ["title", "detail", "instance", "errorCode", "messageKey", "traceId", "errors", "__DEBUG__"];

pub(crate) fn check(input: &Input<'_>, mistakes: &mut Mistakes) {
    let mut codes = HashMap::new();
    constants(&input.defaults, mistakes);
    for case in &input.cases {
        // What is missing beside an attribute that could not be read may be that attribute.
        let is_whole = !case.is_broken() && !input.defaults.is_broken;
        names(case, "log_field", |field| (&field.attrs.log_field, field.log_name()), mistakes);
        if let Some(key) = case.transparent() {
            transparent(case, key, mistakes);
        } else if case.attrs.has("internal") {
            for key in public_keys(case) {
                let why = "which is a generic 500 that gives away nothing";
                mistakes.at(key, format!("`{key}` contradicts `internal`, {why}; remove one"));
            }
        } else if let Some(declaration) = Declaration::of(input, case) {
            if is_whole && declaration.must_be_private && declaration.is_surely_public() {
                mistakes.at(case.ident, format!("`{}` {LEAK}", case.ident));
            }
            let code = input.code_of(case);
            let is_shared = input.shares_code(case);
            if let Some((first, was_shared)) = codes.insert(code.clone(), (case.ident, is_shared))
                && is_whole
                && !(is_shared && was_shared)
            {
                let remedy = "set another `code`, or write it as `shared_code` on both";
                let message = format!("`{first}` already has the code `{code}`; {remedy}");
                mistakes.at(literal_or(case.attrs.code.as_ref(), case.ident), message);
            }
            contradictions(input, case, mistakes);
            message(case, mistakes);
            fields(case, mistakes);
            constants(&case.attrs, mistakes);
        } else if let Some(key) = public_keys(case).next().filter(|_| is_whole) {
            let why = format!("`{}` has no status, so it is a generic 500", case.ident);
            mistakes.at(key, format!("`{key}` has no effect: {why}; add `status` or `extends`"));
        }
    }
}

/// The keys of a case and its fields, but for those about the whole type, and `log_field`, which
/// goes with anything.
fn own_keys<'a>(case: &'a Case<'_>) -> impl Iterator<Item = &'a Ident> {
    let is_about_type = |key: &Ident| {
        ["crate", "decode", "no_response", "prefix", "rename_all"].iter().any(|it| key == it)
    };
    let of_fields = case.fields.iter().flat_map(|field| &field.attrs.keys);
    let of_fields = of_fields.filter(|key| *key != "log_field");
    case.attrs.keys.iter().filter(move |key| !is_about_type(key)).chain(of_fields)
}

/// The keys that would show the caller something.
fn public_keys<'a>(case: &'a Case<'_>) -> impl Iterator<Item = &'a Ident> {
    let says_private = case.attrs.user_friendly == Some(false);
    own_keys(case).filter(move |key| {
        !(*key == "log" || *key == "internal" || (*key == "user_friendly" && says_private))
    })
}

fn transparent(case: &Case<'_>, key: &Ident, mistakes: &mut Mistakes) {
    let count = case.fields.len();
    if count != 1 && case.attrs.has("transparent") {
        let why = format!("`{}` has {count}", case.ident);
        let remedy = if count == 0 { "use `status`" } else { "move it to the one that decides" };
        mistakes.at(key, format!("`transparent` needs exactly one field, and {why}; {remedy}"));
    }
    for again in own_keys(case).filter(|other| *other == "transparent").skip(1) {
        mistakes.at(again, "only one field can be `transparent`; remove one");
    }
    message(case, mistakes);
    for other in own_keys(case).filter(|other| *other != "transparent" && *other != "message") {
        let why = "which takes everything from the field";
        mistakes.at(other, format!("`{other}` contradicts `transparent`, {why}; remove one"));
    }
}

fn contradictions(input: &Input<'_>, case: &Case<'_>, mistakes: &mut Mistakes) {
    let attrs = &case.attrs;
    for key in ["message", "field"].into_iter().filter_map(|name| attrs.key(name)) {
        if attrs.user_friendly == Some(false) {
            let why = "is shown to callers, which contradicts `user_friendly = false`";
            mistakes.at(key, format!("`{key}` {why}; remove one"));
        }
    }
    if let Some(key) = attrs.key("shared_code").filter(|_| attrs.has("code")) {
        mistakes.at(key, "`shared_code` takes the place of `code`; remove one");
    }
    if let Some(key) = attrs.key("field") {
        if case.has_marked("errors") {
            mistakes.at(key, "`field` and an `errors` field both fill the map; remove one");
        } else if attrs.status.is_some_and(|status| status >= 500) {
            mistakes.at(key, "`field` blames the request, which a 5xx does not; use a 4xx status");
        }
    }
    let is_named = |path: &Path, name| path.segments.last().is_some_and(|it| it.ident == name);
    let lacks_map = !case.is_validation() && !case.is_broken();
    if lacks_map && attrs.extends.as_ref().is_some_and(|path| is_named(path, "Validation")) {
        let is_map =
            |ty: &&Type| matches!(ty, Type::Path(it) if is_named(&it.path, "ValidationErrors"));
        if let Some(ty) = case.fields.iter().map(|field| field.ty).find(is_map) {
            mistakes.at(ty, "these field errors would not be sent; add `#[problem(errors)]`");
        }
    }
    let is_own_name = |path: &&Path| path.is_ident("Self") || path.is_ident(input.ident);
    if let Some(path) = attrs.extends.as_ref().filter(is_own_name) {
        let remedy = "name a base type, such as `thisproblem::NotFound`, or another struct";
        mistakes.at(path, format!("a type cannot extend itself; {remedy}"));
    }
}

fn message(case: &Case<'_>, mistakes: &mut Mistakes) {
    let known: Vec<String> = case.fields.iter().map(Field::name).collect();
    let mut reported = HashSet::new();
    for name in case.holes().flat_map(|hole| hole.names()) {
        if case.field_named(name).is_some() || template::is_constant(name) || !reported.insert(name)
        {
            continue;
        }
        let is_index = name.starts_with(|c: char| c.is_ascii_digit());
        let remedy = match closest(name, known.iter().map(String::as_str)).filter(|_| !is_index) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if known.is_empty() => "add one, or write `{{` and `}}` for braces".to_owned(),
            None => format!("use one of `{}`", known.join("`, `")),
        };
        let message = format!("`{}` has no field `{name}`; {remedy}", case.ident);
        mistakes.at(&case.attrs.message, message);
    }
}

fn fields(case: &Case<'_>, mistakes: &mut Mistakes) {
    for mark in ["code", "errors", "status"] {
        for field in case.marked(mark).skip(1) {
            mistakes
                .at(field.attrs.key(mark), format!("only one field can be `{mark}`; remove one"));
        }
    }

    names(case, "extension", |field| (&field.attrs.extension, field.extension_name()), mistakes);
    names(case, "arg", |field| (&field.attrs.arg, field.arg_name()), mistakes);
}

/// `name_of` gives what is written after the mark, and the name that comes of it.
fn names<'a>(
    case: &'a Case<'_>,
    mark: &'a str,
    name_of: impl Fn(&'a Field<'_>) -> (&'a Option<LitStr>, String),
    mistakes: &mut Mistakes,
) {
    let mut taken = HashSet::new();
    for field in &case.fields {
        let Some(key) = field.attrs.key(mark) else { continue };
        let (literal, name) = name_of(field);
        let why = if literal.is_none() && matches!(field.member, Member::Unnamed(_)) {
            "this field has no name".to_owned()
        } else if mark == "extension" && BUILT_IN_MEMBERS.contains(&name.as_str()) {
            format!("`{name}` is a built-in member of every problem")
        } else if !taken.insert(name.clone()) {
            format!("another field is already the {mark} `{name}`")
        } else {
            continue;
        };
        let message = format!("{why}; choose a name with `{mark} = \"...\"`");
        mistakes.at(literal_or(literal.as_ref(), key), message);
    }
}

fn constants(attrs: &Attrs, mistakes: &mut Mistakes) {
    let mut taken = HashSet::new();
    for Constant { is_header, name: written, .. } in &attrs.constants {
        let name = written.value();
        if !is_header && BUILT_IN_MEMBERS.contains(&name.as_str()) {
            let why = "is a built-in member of every problem";
            mistakes.at(written, format!("`{name}` {why}; choose another name"));
        } else if !taken.insert((is_header, name.clone())) {
            mistakes.at(written, format!("`{name}` is given twice; remove one"));
        }
    }
}

fn literal_or<'a>(literal: Option<&'a LitStr>, ident: &'a Ident) -> &'a dyn ToTokens {
    literal.map_or(ident, |literal| literal)
}
