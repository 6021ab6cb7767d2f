//! Finds the variables that a message needs.

use std::collections::BTreeSet;

use fluent_syntax::ast::{Expression, InlineExpression, Pattern, PatternElement};

use super::Bundle;

pub(super) fn used_by<'a>(bundle: &'a Bundle, pattern: &'a Pattern<&'a str>) -> Vec<String> {
    let mut search = Search { bundle, variables: BTreeSet::new(), followed: BTreeSet::new() };
    search.pattern(pattern);
    search.variables.into_iter().map(str::to_owned).collect()
}

struct Search<'a> {
    bundle: &'a Bundle,
    variables: BTreeSet<&'a str>,
    /// The messages referred to so far, since they may refer to each other.
    followed: BTreeSet<(&'a str, Option<&'a str>)>,
}

impl<'a> Search<'a> {
    fn pattern(&mut self, pattern: &'a Pattern<&'a str>) {
        for element in &pattern.elements {
            if let PatternElement::Placeable { expression } = element {
                self.expression(expression);
            }
        }
    }

    fn expression(&mut self, expression: &'a Expression<&'a str>) {
        match expression {
            Expression::Inline(inline) => self.inline(inline),
            Expression::Select { selector, variants } => {
                self.inline(selector);
                variants.iter().for_each(|variant| self.pattern(&variant.value));
            }
        }
    }

    fn inline(&mut self, inline: &'a InlineExpression<&'a str>) {
        match inline {
            InlineExpression::VariableReference { id } => drop(self.variables.insert(id.name)),
            InlineExpression::Placeable { expression } => self.expression(expression),
            InlineExpression::FunctionReference { arguments, .. } => {
                arguments.positional.iter().for_each(|argument| self.inline(argument));
            }
            InlineExpression::MessageReference { id, attribute } => {
                self.follow(id.name, attribute.as_ref().map(|it| it.name));
            }
            // A term sees only the literals that it is given.
            InlineExpression::TermReference { .. }
            | InlineExpression::StringLiteral { .. }
            | InlineExpression::NumberLiteral { .. } => {}
        }
    }

    fn follow(&mut self, name: &'a str, attribute: Option<&'a str>) {
        let pattern = self.bundle.get_message(name).and_then(|message| match attribute {
            Some(attribute) => Some(message.get_attribute(attribute)?.value()),
            None => message.value(),
        });
        if let Some(pattern) = pattern.filter(|_| self.followed.insert((name, attribute))) {
            self.pattern(pattern);
        }
    }
}
