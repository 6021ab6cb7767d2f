//! What a case means, once its enum's defaults are taken into account.

use syn::{Ident, LitStr, Path};

use crate::attr::Attrs;
use crate::model::{Case, Input};

pub(crate) struct Declaration<'a> {
    pub(crate) parent: Parent<'a>,
    pub(crate) status: Option<u16>,
    /// Nothing nearer than the parent writes a code, so one that the parent shares is taken.
    pub(crate) may_inherit_code: bool,
    pub(crate) title: Option<&'a LitStr>,
    pub(crate) type_uri: Option<&'a LitStr>,
    pub(crate) log: Option<&'a str>,
    pub(crate) grpc: Option<&'a Ident>,
    pub(crate) shown: Shown<'a>,
    /// It wraps an error and has no declaration of its own, so it must not be user-friendly.
    pub(crate) must_be_private: bool,
    /// Only its enum says that its text may be shown, which does not cover an error in a field.
    pub(crate) is_shown_by_default: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Parent<'a> {
    Path(&'a Path),
    /// The base type with this status.
    Status(u16),
    Validation,
    Business,
}

/// Whether the caller may see the message.
pub(crate) enum Shown<'a> {
    Inherited,
    /// As inherited, but never in a 5xx.
    InheritedBelow500,
    Stated(bool),
    /// The enum says yes, which holds for a 5xx only if the enum's own status is not a 4xx.
    ByEnum(Parent<'a>),
}

pub(crate) const LEAK: &str = "wraps another error, and the enum's defaults would show its text to \
    callers; add `#[problem(internal)]`, `#[problem(transparent)]`, or a `status` of its own";

impl<'a> Declaration<'a> {
    /// `None` for a case that is transparent, or is the generic 500.
    pub(crate) fn of(input: &'a Input<'_>, case: &'a Case<'_>) -> Option<Self> {
        let (own, defaults) = (&case.attrs, &input.defaults);
        // Naming a variant is no reason to show a foreign error's text under the enum's status.
        let is_only_named = case.displays_its_field() && stated_parent(defaults).is_some();
        let has_own_meaning = stated_parent(own).is_some()
            || own.message.is_some()
            || case.is_validation()
            || case.has_marked("status");
        let has_own_code = own.code.is_some() || case.has_marked("code");
        let is_self_declared = has_own_meaning || (has_own_code && !is_only_named);
        let is_declared = is_self_declared || stated_parent(defaults).is_some();
        if !is_declared || case.transparent().is_some() || own.has("internal") {
            return None;
        }

        let default_status = defaults.status.filter(|it| !case.is_validation() || *it < 500);
        let status = own.status.or(default_status.filter(|_| own.extends.is_none()));
        let parent = match (&own.extends, &defaults.extends, status) {
            (Some(path), ..) => Parent::Path(path),
            _ if case.is_validation() && own.status.is_none() => Parent::Validation,
            (_, Some(path), _) => Parent::Path(path),
            (.., Some(status)) => Parent::Status(status),
            _ if case.has_marked("status") => Parent::Status(500),
            _ => Parent::Business,
        };

        let wraps = input.is_enum && case.wrapped().is_some();
        let shown = match (own.user_friendly, defaults.user_friendly) {
            (Some(stated), _) | (None, Some(stated @ false)) => Shown::Stated(stated),
            _ if wraps && is_self_declared && own.extends.is_none() => Shown::InheritedBelow500,
            (None, Some(true)) if !(wraps && is_self_declared) => {
                Shown::ByEnum(stated_parent(defaults).unwrap_or(Parent::Status(500)))
            }
            _ => Shown::Inherited,
        };
        // An enum's gRPC code goes with its status.
        let is_like_enum = stated_parent(defaults).is_none()
            || (own.extends.is_none() && status == defaults.status);
        Some(Self {
            parent,
            status,
            may_inherit_code: matches!(parent, Parent::Path(_))
                && own.code.is_none()
                && (own.extends.is_some() || defaults.code.is_none()),
            title: own.title.as_ref().or(defaults.title.as_ref()),
            type_uri: own.type_uri.as_ref().or(defaults.type_uri.as_ref()),
            log: own.log.as_deref().or(defaults.log.as_deref()),
            grpc: own.grpc.as_ref().or(defaults.grpc.as_ref().filter(|_| is_like_enum)),
            must_be_private: wraps && !is_self_declared && !matches!(shown, Shown::Stated(_)),
            is_shown_by_default: stated_parent(defaults).is_some()
                && !(has_own_meaning || matches!(shown, Shown::Stated(_)))
                && !(is_self_declared && case.displays_fixed_text()),
            shown,
        })
    }

    /// Whether it is user-friendly by default, as far as that is known without looking at a parent.
    pub(crate) fn is_surely_public(&self) -> bool {
        matches!(self.shown, Shown::ByEnum(_))
            || matches!(self.parent, Parent::Status(status) if status < 500)
    }
}

fn stated_parent(attrs: &Attrs) -> Option<Parent<'_>> {
    attrs.status.map(Parent::Status).or(attrs.extends.as_ref().map(Parent::Path))
}
