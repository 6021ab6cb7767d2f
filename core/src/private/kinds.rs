//! Builds and finds kinds at compile time.

use crate::problem::{Constants, HasKind, Kind, Shown, base_kinds};

/// Lists the kinds of a type's structs or variants, for `kind!`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no kind",
    note = "add `#[derive(Problem)]` to it, or implement `thisproblem::declare::HasKind`"
)]
pub trait Declares {
    /// Whether kinds are told apart by the last part of their names.
    const IS_ENUM: bool = true;
    const KINDS: &'static [Kind];
}

impl<T: HasKind + ?Sized> Declares for T {
    const IS_ENUM: bool = false;
    const KINDS: &'static [Kind] = std::slice::from_ref(T::KIND);
}

pub const fn base(status: u16) -> &'static Kind {
    base_kinds::for_status(status)
}

pub const fn declare(
    name: &'static str,
    parent: &'static Kind,
    code: &'static str,
    message_key: &'static str,
) -> Kind {
    base_kinds::named(name, Kind::new(parent, code, message_key))
}

/// A kind of its own that looks like the generic 500.
pub const fn generic(name: &'static str) -> Kind {
    let internal = &base_kinds::INTERNAL;
    declare(name, internal, internal.code(), internal.message_key())
}

pub const fn with_prefix(mut kind: Kind, prefix: &'static str) -> Kind {
    kind.prefix = Some(prefix);
    kind
}

pub const fn with_shared_code(mut kind: Kind) -> Kind {
    kind.is_code_shared = true;
    kind
}

pub const fn with_code_shared_by_parent(kind: Kind) -> Kind {
    match kind.parent() {
        Some(parent) if parent.is_code_shared => with_shared_code(kind.with_code(parent.code())),
        _ => kind,
    }
}

pub const fn with_constants(mut kind: Kind, constants: Constants) -> Kind {
    kind.constants = constants;
    kind
}

pub const fn with_message(mut kind: Kind) -> Kind {
    kind.has_message = true;
    kind
}

/// For a variant that wraps an error, whose 5xx its enum's parent must not make public.
pub const fn with_private_5xx(mut kind: Kind) -> Kind {
    if let Shown::Always = kind.shown {
        kind.shown = Shown::Below500;
    }
    kind
}

/// For a `user_friendly` on the enum, which is a yes to 4xx only if the enum's status is one.
pub const fn with_shown_from_enum(mut kind: Kind, enum_status: &Kind) -> Kind {
    kind.shown = if enum_status.status().as_u16() < 500 { Shown::Below500 } else { Shown::Always };
    kind
}

/// A value whose type a pattern will tell.
pub struct Subject<'a, T: ?Sized>(&'a T);

impl<'a, T: ?Sized> Subject<'a, T> {
    pub fn get(&self) -> &'a T {
        self.0
    }
}

#[track_caller]
pub const fn kind_named<T: Declares + ?Sized>(
    _pattern: fn(Subject<'_, T>) -> bool,
    path: &str,
) -> &'static Kind {
    let mut kinds = T::KINDS;
    while let [kind, rest @ ..] = kinds {
        if !T::IS_ENUM || ends_alike(kind.name.as_bytes(), path.as_bytes()) {
            return kind;
        }
        kinds = rest;
    }
    panic!("this variant has no kind: it is transparent, internal or undeclared")
}

/// Whether two paths end in the same name.
const fn ends_alike(mut left: &[u8], mut right: &[u8]) -> bool {
    loop {
        match (last_of_name(left), last_of_name(right)) {
            (None, None) => return true,
            (Some((a, before_a)), Some((b, before_b))) if a == b => {
                (left, right) = (before_a, before_b);
            }
            _ => return false,
        }
    }
}

const fn last_of_name(path: &[u8]) -> Option<(u8, &[u8])> {
    match path {
        [] | [.., b':' | b'#' | b' ' | b'\n'] => None,
        [before @ .., last] => Some((*last, before)),
    }
}
