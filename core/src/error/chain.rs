//! Walks an error and everything that it wraps.

use std::collections::HashSet;
use std::error::Error;
use std::sync::Arc;
use std::{io, iter};

use super::note::Note;
use super::{AppError, Overlay, registry};
use crate::guard;
use crate::problem::{Link, Origin, Problem};
use crate::redact::without_url_secrets;

/// The most errors visited in one walk, which also ends a chain that loops.
pub(crate) const LIMIT: usize = 1024;

pub(crate) struct Node<'a> {
    pub(crate) error: &'a (dyn Error + 'static),
    pub(crate) problem: Option<&'a dyn Problem>,
    pub(crate) origin: Option<&'a Origin>,
    /// The type that its holder has it as, which may be a box.
    pub(super) held_as: Option<&'static str>,
    /// Whether a 5xx wraps it, so that its own meaning no longer counts.
    pub(crate) is_hidden: bool,
}

impl<'a> Node<'a> {
    pub(crate) fn downcast<E: Error + 'static>(&self) -> Option<&'a E> {
        #[cfg(feature = "async-graphql")]
        if let Some(erased) = self.error.downcast_ref::<super::Erased>() {
            return erased.downcast();
        }
        // `#[source] Box<E>` shows as the box, whose own source skips the `E`.
        let boxed = || self.error.downcast_ref::<Box<E>>().map(|it| &**it);
        let shared = || self.error.downcast_ref::<Arc<E>>().map(|it| &**it);
        self.error.downcast_ref().or_else(boxed).or_else(shared)
    }
}

/// The error and what `source()` leads to.
pub(crate) fn sources<'a>(
    error: &'a (dyn Error + 'static),
) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    iter::successors(Some(error), |&error| error.source()).take(LIMIT)
}

/// Outermost first. Of an `anyhow` error, the problem that gives it its meaning comes first.
pub(crate) fn by_meaning(error: &AppError) -> impl Iterator<Item = Node<'_>> {
    walk(error, false)
}

/// In the order that the log tells them: what a mapper replaced comes before its answer.
pub(super) fn by_cause(error: &AppError) -> impl Iterator<Item = Node<'_>> {
    walk(error, true)
}

fn walk(error: &AppError, wrapped_first: bool) -> impl Iterator<Item = Node<'_>> {
    let mut next = Some((Link::Problem(error.as_inner()), false));
    let mut later = Vec::new();
    let step = move || {
        let (link, is_hidden) = next.take().or_else(|| later.pop())?;
        let link = recognized(link);
        let (forward, wrapped, origin) = match link {
            Link::Foreign(error) | Link::Typed(error, _) => {
                (None, source_of(error).map(|it| (it, is_hidden)), None)
            }
            Link::Problem(inner) => {
                let problem = inner.problem;
                let forward = problem.__speaker().inner().map(|it| (Link::Problem(it), is_hidden));
                let source = || if forward.is_some() { None } else { source_of(problem) };
                let wrapped = problem.__about().wrapped.or_else(source);
                let hides = || is_hidden || !problem.status().is_client_error();
                (forward, wrapped.map(|it| (it, hides())), inner.origin)
            }
        };
        let mut links = if wrapped_first { [wrapped, forward] } else { [forward, wrapped] }
            .into_iter()
            .flatten();
        next = links.next();
        later.extend(links);
        let (error, problem, held_as) = match link {
            Link::Problem(inner) => (inner.problem as _, Some(inner.problem as _), None),
            Link::Foreign(error) => (error, None, None),
            Link::Typed(error, type_name) => (error, None, Some(type_name)),
        };
        Some(Node { error, problem, origin, held_as, is_hidden })
    };
    iter::from_fn(step).take(LIMIT)
}

fn recognized<'a>(link: Link<'a, 'static>) -> Link<'a, 'static> {
    match link {
        Link::Foreign(error) | Link::Typed(error, _) => {
            registry::recognize(error).map_or(link, Link::Problem)
        }
        Link::Problem(_) => link,
    }
}

fn source_of<'a>(error: &'a (dyn Error + 'static)) -> Option<Link<'a, 'static>> {
    // An `io::Error` leaves the error that it holds out of `source()`.
    match error.downcast_ref::<io::Error>().and_then(io::Error::get_ref) {
        Some(held) => Some(Link::Foreign(held)),
        None => error.source().map(Link::Foreign),
    }
}

/// All the text of an error, for the log. Text that one error repeats from another stands once.
pub(crate) struct Story {
    pub(crate) context: Vec<String>,
    pub(crate) error: String,
    pub(crate) causes: Vec<String>,
}

impl Story {
    pub(crate) fn of(error: &AppError) -> Self {
        let nodes: Vec<Node<'_>> = by_cause(error).collect();
        let mut context = Vec::new();
        let mut lines = Vec::new();
        let mut seen = HashSet::new();
        for node in &nodes {
            for note in Overlay::of(node.error).iter().flat_map(|it| it.notes.iter().rev()) {
                if let Note::Context(line) = note {
                    context.push(without_url_secrets(line).into_owned());
                }
            }
            if node.problem.is_some_and(|it| it.__about().is_echo) {
                continue;
            }
            let line = without_url_secrets(&guard::text(node.error)).into_owned();
            if seen.insert(line.clone()) {
                lines.push(line);
            }
        }
        if nodes.len() == LIMIT {
            lines.push(format!("<the chain is cut off after {LIMIT} errors>"));
        }
        let mut lines = lines.into_iter();
        Self { context, error: lines.next().unwrap_or_default(), causes: lines.collect() }
    }
}
