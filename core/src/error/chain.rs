//! Walks an error and everything that it wraps.

use std::error::Error;
use std::sync::Arc;
use std::{io, iter};

use super::{AppError, registry};
use crate::problem::{About, Inner, Link, Origin, Problem};

/// The most errors visited in one walk, which also ends a chain that loops.
pub(crate) const LIMIT: usize = 1024;

pub(crate) struct Node<'a> {
    pub(crate) error: &'a (dyn Error + 'static),
    pub(crate) problem: Option<&'a dyn Problem>,
    pub(super) about: Option<About<'a, 'static>>,
    pub(crate) origin: Option<&'a Origin>,
    /// The type that its holder has it as, which may be a box.
    pub(super) held_as: Option<&'static str>,
    /// Whether a 5xx wraps it, so that its own meaning no longer counts.
    pub(crate) is_hidden: bool,
}

impl<'a> Node<'a> {
    fn foreign(
        error: &'a (dyn Error + 'static),
        held_as: Option<&'static str>,
        is_hidden: bool,
    ) -> Self {
        Self { error, problem: None, about: None, origin: None, held_as, is_hidden }
    }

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
    by_meaning_from(error.as_inner())
}

pub(crate) fn by_meaning_from<'a>(error: Inner<'a, 'static>) -> impl Iterator<Item = Node<'a>> {
    walk(error, false)
}

/// In the order that the log tells them: what a mapper replaced comes before its answer.
pub(super) fn by_cause(error: &AppError) -> impl Iterator<Item = Node<'_>> {
    walk(error.as_inner(), true)
}

fn walk<'a>(error: Inner<'a, 'static>, wrapped_first: bool) -> impl Iterator<Item = Node<'a>> {
    let mut next = Some((Link::Problem(error), false));
    let mut later = Vec::new();
    let step = move || {
        let (link, is_hidden) = next.take().or_else(|| later.pop())?;
        let (node, forward, wrapped) = match recognized(link) {
            Link::Problem(Inner { problem, origin }) => {
                let (about, forward) = (problem.__about(), problem.__speaker().inner());
                let source = || if forward.is_some() { None } else { source_of(problem) };
                let hides = || is_hidden || !problem.status().is_client_error();
                let wrapped = about.wrapped.or_else(source).map(|it| (it, hides()));
                let node = Node::foreign(problem, None, is_hidden);
                let node = Node { problem: Some(problem), about: Some(about), origin, ..node };
                (node, forward.map(|it| (Link::Problem(it), is_hidden)), wrapped)
            }
            Link::Foreign(error) => {
                let node = Node::foreign(error, None, is_hidden);
                (node, None, source_of(error).map(|it| (it, is_hidden)))
            }
            Link::Typed(error, type_name) => {
                let node = Node::foreign(error, Some(type_name), is_hidden);
                (node, None, source_of(error).map(|it| (it, is_hidden)))
            }
        };
        let (first, second) = if wrapped_first { (wrapped, forward) } else { (forward, wrapped) };
        next = first.or(second);
        later.extend(first.and(second));
        Some(node)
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

/// The problem that says what the error means, behind all that only forwards to it.
pub(crate) fn last_speaker(error: &AppError) -> &(dyn Problem + 'static) {
    let speakers = iter::successors(Some(error.as_inner()), |it| it.problem.__speaker().inner());
    speakers.take(LIMIT).last().map_or(&**error, |it| it.problem)
}
