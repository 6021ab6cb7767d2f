//! Finds the variables that a message needs.

use std::collections::BTreeSet;

use fluent_syntax::ast::{InlineExpression, Pattern};

use super::Bundle;
use super::walk::walk;

pub(super) fn used_by<'a>(bundle: &'a Bundle, pattern: &'a Pattern<&'a str>) -> Vec<String> {
    let mut variables = BTreeSet::new();
    // Messages may refer to each other.
    let mut followed = BTreeSet::new();
    let mut patterns = vec![pattern];
    while let Some(pattern) = patterns.pop() {
        walk(pattern, &mut |inline, _| match inline {
            InlineExpression::VariableReference { id } => drop(variables.insert(id.name)),
            InlineExpression::MessageReference { id, attribute } => {
                let attribute = attribute.as_ref().map(|it| it.name);
                let pattern = bundle.get_message(id.name).and_then(|message| match attribute {
                    Some(attribute) => Some(message.get_attribute(attribute)?.value()),
                    None => message.value(),
                });
                patterns.extend(pattern.filter(|_| followed.insert((id.name, attribute))));
            }
            // A term sees only the literals that it is given.
            _ => {}
        });
    }
    variables.into_iter().map(str::to_owned).collect()
}
