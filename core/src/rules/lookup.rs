use std::cell::LazyCell;
use std::error::Error;

use super::Target;
use crate::error::{AppError, OneOff, chain};
use crate::problem::Speaker;

#[derive(Clone)]
pub(crate) struct Rule<R> {
    pub(crate) target: Target,
    pub(crate) run: R,
}

/// Declared from most to least specific.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Type {
        depth: usize,
    },
    Code,
    Kind {
        generations: usize,
    },
    Status,
    Framework,
    /// `ClientError` or `Internal`.
    RootKind,
    Any,
}

pub(crate) fn most_specific_first<'r, R>(
    rules: &'r [Rule<R>],
    error: &AppError,
) -> impl Iterator<Item = &'r R> + use<'r, R> {
    // Few rules match one error, and a sort is much code to compile.
    let mut sorted = Vec::new();
    for rule in ranked(rules, error) {
        sorted.insert(sorted.partition_point(|earlier| *earlier < rule), rule);
    }
    sorted.into_iter().map(|(_, place)| &rules[place].run)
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
                let generations = error.kind().lineage().position(|it| it == *kind)?;
                kind.parent().map_or(Rank::RootKind, |_| Rank::Kind { generations })
            }
            Target::Status(status) => (error.status() == *status).then_some(Rank::Status)?,
            Target::Framework => is_frameworks(error).then_some(Rank::Framework)?,
            Target::Any => Rank::Any,
        };
        Some((rank, place))
    })
}

fn is_frameworks(error: &AppError) -> bool {
    let speaker = chain::last_speaker(error);
    match speaker.__speaker() {
        // Only a framework's errors have words for the caller.
        Speaker::Foreign(foreign) => foreign.explanation().is_some(),
        _ => (speaker as &dyn Error).downcast_ref().is_some_and(|it: &OneOff| it.is_frameworks),
    }
}
