//! Handlers and actions with their types erased.

use std::any::{Any, TypeId, type_name};
use std::pin::Pin;
use std::sync::Arc;

use super::{AnyRequest, Handle};
use crate::error::AppError;
use crate::rules::{On, Rule};

pub(super) type Erased = Box<dyn Any + Send>;
pub(super) type Action = Arc<dyn Fn(&AnyRequest, &AppError) + Send + Sync>;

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
}

pub(super) fn action<Req: Send + Sync + 'static, E: 'static>(
    On { target, find }: On<E>,
    action: impl Fn(&Req, &E) + Send + Sync + 'static,
) -> Rule<Action> {
    let run = move |request: &AnyRequest, error: &AppError| {
        if let Some((request, error)) = request.for_rule().zip(find(error)) {
            action(&request, error);
        }
    };
    Rule { target, run: Arc::new(run) }
}
