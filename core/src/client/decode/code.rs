//! Tells which kind a code stands for.

use crate::problem::{Kind, base_kinds};

/// What one variant can be made from.
#[doc(hidden)]
#[derive(Debug)]
pub enum Decodable {
    Own(&'static Kind),
    Forwarded(&'static [Decodable]),
    /// Never made. It is listed so that its code is not taken for another variant's.
    Private(&'static Kind),
    /// The same, but it says `decode = false`, which is how a clash of codes is accepted.
    OptedOut(&'static Kind),
}

pub(super) fn kind_sent(
    variants: &[Decodable],
    code: &str,
    key: Option<&str>,
) -> Option<&'static Kind> {
    let mut kinds = Vec::new();
    let mut rest = Vec::from_iter(variants);
    while let Some(variant) = rest.pop() {
        match variant {
            Decodable::Own(kind) => kinds.push((*kind, false)),
            Decodable::Private(kind) | Decodable::OptedOut(kind) => kinds.push((*kind, true)),
            Decodable::Forwarded(variants) => rest.extend(*variants),
        }
    }
    // Every private failure has the first code. Only the key tells apart those that share one.
    kinds.retain(|(kind, _)| {
        kind.code() != base_kinds::INTERNAL.code()
            && (!kind.is_code_shared || key.is_none_or(|key| key == kind.message_key()))
    });
    let fitting = kinds.into_iter().filter_map(|(kind, is_skipped)| {
        let is_alike = kind.code().eq_ignore_ascii_case(code);
        let length = if is_alike { usize::MAX } else { templated(kind, code, key)? };
        // A skipped kind wins a tie, since an unknown code is better than a wrong variant.
        Some((kind, (kind.code() == code, length, key == Some(kind.message_key()), is_skipped)))
    });
    fitting.max_by_key(|(_, fit)| *fit).map(|(kind, _)| kind)
}

/// How much of the code is the kind's prefix and name, if a `code_template` made it of them. The
/// template is not known here, so with no message key the code must be like `shop.Order:Missing`.
fn templated(kind: &Kind, code: &str, key: Option<&str>) -> Option<usize> {
    let (prefix, name) = (kind.prefix?, kind.name.rsplit("::").next()?);
    let is_word = |c: char| c.is_alphanumeric();
    let fits = match key {
        Some(key) => key == kind.message_key() && code.contains(name),
        None => {
            let before = code.strip_suffix(name)?;
            before.match_indices(prefix).any(|(at, _)| {
                let between = &before[at + prefix.len()..];
                !before[..at].ends_with(is_word)
                    && !between.starts_with(is_word)
                    && !between.ends_with(is_word)
                    // `Order:Line:Missing` is another type's, and `Order.errors.Missing` is ours.
                    && !between.contains(char::is_uppercase)
            })
        }
    };
    fits.then_some(prefix.len() + name.len())
}
