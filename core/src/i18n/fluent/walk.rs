//! Visits the expressions of a pattern.

use fluent_syntax::ast::{Expression, InlineExpression, Pattern, PatternElement};

type Inline<'a> = InlineExpression<&'a str>;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Text,
    /// It selects a variant, or is a function's argument.
    Operand,
}

/// References to messages and terms are not followed.
pub(super) fn walk<'a>(pattern: &'a Pattern<&'a str>, visit: &mut dyn FnMut(&'a Inline<'a>, Role)) {
    for element in &pattern.elements {
        if let PatternElement::Placeable { expression } = element {
            walk_expression(expression, visit);
        }
    }
}

fn walk_expression<'a>(
    expression: &'a Expression<&'a str>,
    visit: &mut dyn FnMut(&'a Inline<'a>, Role),
) {
    match expression {
        Expression::Inline(inline) => walk_inline(inline, Role::Text, visit),
        Expression::Select { selector, variants } => {
            walk_inline(selector, Role::Operand, visit);
            variants.iter().for_each(|variant| walk(&variant.value, visit));
        }
    }
}

fn walk_inline<'a>(
    inline: &'a Inline<'a>,
    role: Role,
    visit: &mut dyn FnMut(&'a Inline<'a>, Role),
) {
    visit(inline, role);
    match inline {
        Inline::Placeable { expression } => walk_expression(expression, visit),
        Inline::FunctionReference { arguments, .. } => {
            arguments.positional.iter().for_each(|it| walk_inline(it, Role::Operand, visit));
        }
        _ => {}
    }
}
