use std::fmt;
use std::sync::Arc;

use super::scope::{Mapper, Run, Scope};
use super::{ErrorBody, FailedRequest, Mapping, Reply};
use crate::error::AppError;
use crate::rules::{On, Rule};

/// The settings and rules by which every failure becomes a response and one log event.
///
/// `layer()` (features `axum`, `tower`) and `middleware()` (feature `actix`) put it in a server.
/// With no framework, call [`respond`](Self::respond):
///
/// ```
/// use thisproblem::{Format, NotFound, Pipeline, Validation, http, kind};
///
/// let pipeline = Pipeline::new().format(Format::Envelope).map(kind!(Validation), 422);
///
/// let (request, ()) = http::Request::get("/orders/42").body(())?.into_parts();
/// let response = pipeline.respond(&request, NotFound::new("Order", 42));
/// assert_eq!(response.status(), 404);
/// assert!(response.headers().contains_key("x-request-id"));
/// # Ok::<(), http::Error>(())
/// ```
///
/// Pipelines nest: one on a router or a route adds its rules ahead of the application's, and its
/// settings win. A rule that panics is logged and skipped.
#[derive(Clone)]
#[must_use]
pub struct Pipeline(pub(crate) Arc<Scope>);

/// # Rules
impl Pipeline {
    /// A pipeline that writes problems and has no rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Changes the status of some errors, or whatever else a [`Mapping`] sets.
    ///
    /// Mappers run in the order added, and the first answer wins.
    pub fn map<E>(self, on: impl Into<On<E>>, mapping: impl Into<Mapping>) -> Self {
        let mapping = mapping.into();
        self.change(|scope| {
            scope.mistakes.extend(mapping.mistake.map(str::to_owned));
            let run = Mapper::Fixed(Arc::new(mapping));
            scope.mappers.push(Rule { target: on.into().target, run });
        })
    }

    /// Answers with another error in place of some errors; `None` declines. The log keeps both.
    ///
    /// ```
    /// use std::num::ParseIntError;
    /// use thisproblem::rules::On;
    /// use thisproblem::{ClientError, Pipeline};
    ///
    /// let pipeline = Pipeline::new().map_with(On::foreign::<ParseIntError>(), |_, _| {
    ///     Some(ClientError::new("That is not a number.").into())
    /// });
    /// ```
    pub fn map_with<E: 'static>(
        self,
        on: impl Into<On<E>>,
        mapper: impl Fn(&E, &FailedRequest) -> Option<AppError> + Send + Sync + 'static,
    ) -> Self {
        let Rule { target, run } = rule(on.into(), mapper);
        self.change(|scope| scope.mappers.push(Rule { target, run: Mapper::Computed(run) }))
    }

    /// Answers some errors with a [`Reply`] of your own; `None` declines, and the next one runs.
    ///
    /// Catchers run innermost pipeline first, then [most specific first](crate::rules).
    pub fn catch<E: 'static>(
        self,
        on: impl Into<On<E>>,
        catcher: impl Fn(&E, &FailedRequest) -> Option<Reply> + Send + Sync + 'static,
    ) -> Self {
        self.change(|scope| scope.catchers.push(rule(on.into(), catcher)))
    }

    /// Runs an action, such as an alert, for errors that no catcher answered. To count failures,
    /// use [`on_failure`](Self::on_failure).
    pub fn observe<E: 'static>(
        self,
        on: impl Into<On<E>>,
        action: impl Fn(&E, &FailedRequest) + Send + Sync + 'static,
    ) -> Self {
        let run = move |error: &E, request: &FailedRequest| {
            action(error, request);
            Some(())
        };
        self.change(|scope| scope.actions.push(rule(on.into(), run)))
    }

    /// Edits every JSON object that a format or [`Reply::json`] wrote, just before it is sent.
    pub fn edit(
        self,
        edit: impl Fn(&mut ErrorBody, &FailedRequest) + Send + Sync + 'static,
    ) -> Self {
        self.change(|scope| scope.edits.push(Arc::new(edit)))
    }

    /// Adds the rules and translators of `other` after these. What `other` sets wins.
    pub fn merge(self, other: Self) -> Self {
        self.change(|scope| scope.merge(Arc::unwrap_or_clone(other.0)))
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn change(mut self, change: impl FnOnce(&mut Scope)) -> Self {
        let scope = Arc::make_mut(&mut self.0);
        change(scope);
        scope.prepare();
        self
    }
}

impl Default for Pipeline {
    fn default() -> Self {
        Self(Arc::default()).change(|_| {})
    }
}

fn rule<E: 'static, T>(
    On { target, find }: On<E>,
    run: impl Fn(&E, &FailedRequest) -> Option<T> + Send + Sync + 'static,
) -> Rule<Run<T>> {
    Rule { target, run: Arc::new(move |request| run(find(request.error())?, request)) }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Scope { settings, mappers, catchers, actions, .. } = &*self.0;
        f.debug_struct("Pipeline")
            .field("format", &settings.format())
            .field("debug", &settings.is_debug())
            .field("mappers", &mappers.len())
            .field("catchers", &catchers.len())
            .field("actions", &actions.len())
            .finish_non_exhaustive()
    }
}
