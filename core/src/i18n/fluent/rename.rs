//! Gives some names in a file an ending, where fluent-bundle would mix up two things of one name.

use fluent_bundle::FluentResource;
use fluent_syntax::ast::{Entry, InlineExpression};

use super::number;
use super::walk::{Role, walk};

/// Fluent keeps the term `-shop` apart from the message `shop`, and fluent-bundle does not.
pub(super) const TERM: &str = "__TERM";

/// Every entry stays on its line.
pub(super) fn set_apart(resource: FluentResource) -> FluentResource {
    let source = resource.source();
    let mut endings = Vec::new();
    let mut add = |name: &str, ending| endings.push((offset(source, name) + name.len(), ending));
    for entry in resource.entries() {
        let (value, attributes) = match entry {
            Entry::Message(message) => (message.value.as_ref(), &message.attributes),
            Entry::Term(term) => {
                add(term.id.name, TERM);
                (Some(&term.value), &term.attributes)
            }
            _ => continue,
        };
        for pattern in value.into_iter().chain(attributes.iter().map(|it| &it.value)) {
            walk(pattern, &mut |inline, role| match inline {
                InlineExpression::TermReference { id, .. } => add(id.name, TERM),
                InlineExpression::FunctionReference { id, .. }
                    if (id.name, role) == (number::NAME, Role::Text) =>
                {
                    add(id.name, number::IN_TEXT);
                }
                _ => {}
            });
        }
    }
    if endings.is_empty() {
        return resource;
    }
    let (mut renamed, mut copied) = (String::new(), 0);
    for (end, ending) in endings {
        renamed.extend([&source[copied..end], ending]);
        copied = end;
    }
    FluentResource::try_new(renamed + &source[copied..]).unwrap_or_else(|(resource, _)| resource)
}

/// Of a name that was parsed from `source`.
pub(super) fn offset(source: &str, name: &str) -> usize {
    name.as_ptr().addr() - source.as_ptr().addr()
}
