//! Handlers and actions with their types erased.

use std::any::{Any, TypeId, type_name};
use std::pin::Pin;
use std::sync::Arc;

use super::{AnyRequest, Handle};
use crate::error::AppError;
use crate::guard::{self, run_rule};
use crate::rules::{On, Rule};

pub(super) type Erased = Box<dyn Any + Send>;

/// Also takes the number of items that a stream has yielded.
type Run = dyn Fn(&AnyRequest, &AppError, usize) -> Option<Answer> + Send + Sync;

#[derive(Clone)]
pub(super) struct Handler {
    pub(super) response: TypeId,
    pub(super) response_name: &'static str,
    pub(super) is_for: fn(&AnyRequest) -> bool,
    pub(super) is_async: bool,
    pub(super) run: Arc<Run>,
}

pub(super) enum Answer {
    Now(Option<Erased>),
    Later(Pin<Box<dyn Future<Output = Option<Erased>> + Send>>),
}

impl Answer {
    pub(super) fn now(response: Option<impl Any + Send>) -> Self {
        Self::Now(response.map(erase))
    }

    pub(super) fn later<Res: Any + Send>(
        response: impl Future<Output = Option<Res>> + Send + 'static,
    ) -> Self {
        Self::Later(Box::pin(async { response.await.map(erase) }))
    }
}

fn erase(response: impl Any + Send) -> Erased {
    Box::new(response)
}

impl Handler {
    pub(super) fn rule<Req: Send + Sync + 'static, Res: 'static, E: 'static>(
        On { target, find }: On<E>,
        is_async: bool,
        answer: impl Fn(Arc<Req>, Handle<E>, usize) -> Answer + Send + Sync + 'static,
    ) -> Rule<Self> {
        let handler = Self {
            response: TypeId::of::<Res>(),
            response_name: type_name::<Res>(),
            is_for: |request| request.for_rule::<Req>().is_some(),
            is_async,
            run: Arc::new(move |request, error, yielded| {
                Some(answer(request.for_rule()?, Handle::new(error, find)?, yielded))
            }),
        };
        Rule { target, run: handler }
    }

    /// Runs it to its end. One that panics is logged, under its `role`, and gives nothing.
    pub(super) async fn answer(
        &self,
        role: &str,
        request: &AnyRequest,
        error: &AppError,
        yielded: usize,
    ) -> Option<Erased> {
        match run_rule(role, || (self.run)(request, error, yielded))?? {
            Answer::Now(response) => response,
            Answer::Later(response) => guard::contain_async(response)
                .await
                .map_err(|why| guard::skipped(role, &why))
                .ok()?,
        }
    }

    /// [`answer`](Self::answer) with no waiting. An async one is logged and skipped.
    pub(super) fn answer_now(
        &self,
        role: &str,
        request: &AnyRequest,
        error: &AppError,
    ) -> Option<Erased> {
        if self.is_async {
            let remedy = "use `handle_sync` or `observe`";
            guard::skipped(role, &format!("it is async, and `call_sync` cannot wait; {remedy}"));
            return None;
        }
        match run_rule(role, || (self.run)(request, error, 0))?? {
            Answer::Now(response) => response,
            Answer::Later(_) => None,
        }
    }
}
