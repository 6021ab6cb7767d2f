use std::cell::LazyCell;

use super::Target;
use crate::error::{AppError, chain};

#[derive(Clone)]
pub(crate) struct Rule<R> {
    pub(crate) target: Target,
    pub(crate) run: R,
}

/// Declared from most to least specific.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Type { depth: usize },
    Code,
    Kind { generations: usize },
    Any,
}

pub(crate) fn most_specific_first<'r, R>(
    rules: &'r [Rule<R>],
    error: &AppError,
) -> impl Iterator<Item = &'r R> + use<'r, R> {
    let mut ranked: Vec<_> = ranked(rules, error).collect();
    sort(&mut ranked);
    ranked.into_iter().map(|(_, place)| &rules[place].run)
}

/// Not generic, so that the sort is compiled once.
fn sort(ranked: &mut [(Rank, usize)]) {
    ranked.sort_by_key(|(rank, _)| *rank);
}

pub(crate) fn in_order_added<'a, R>(
    rules: &'a [Rule<R>],
    error: &'a AppError,
) -> impl Iterator<Item = &'a R> {
    ranked(rules, error).map(|(_, place)| &rules[place].run)
}

fn ranked<R>(rules: &[Rule<R>], error: &AppError) -> impl Iterator<Item = (Rank, usize)> {
    let nodes = LazyCell::new(|| chain::by_meaning(error).collect::<Vec<_>>());
    rules.iter().enumerate().filter_map(move |(place, rule)| {
        let rank = match &rule.target {
            Target::Type { is_at, .. } => Rank::Type { depth: nodes.iter().position(is_at)? },
            Target::Code(code) => (error.code() == code).then_some(Rank::Code)?,
            Target::Kind(kind) => {
                Rank::Kind { generations: error.kind().lineage().position(|it| it == *kind)? }
            }
            Target::Any => Rank::Any,
        };
        Some((rank, place))
    })
}
