//! Runs a call, and the rules if it fails.

use std::any::{TypeId, type_name};

use super::handlers::{Answer, Erased, Handler};
use super::{AnyRequest, Recovery};
use crate::error::AppError;
use crate::guard::{self, run_rule};
use crate::rules::{self, Once};

const ROLE: &str = "a recovery handler";

impl Recovery {
    /// Runs `work`, and recovers if it fails. A success allocates nothing.
    ///
    /// # Errors
    ///
    /// The original error, after the actions have run, if no handler answers.
    pub async fn call<Req: Send + Sync + 'static, Res: 'static>(
        &self,
        request: Req,
        work: impl AsyncFnOnce(&Req) -> Result<Res, AppError>,
    ) -> Result<Res, AppError> {
        let error = match work(&request).await {
            Ok(response) => return Ok(response),
            Err(error) => error,
        };
        self.recover(&AnyRequest::new(request), error, 0, &mut Once::default()).await
    }

    /// [`call`](Self::call) for synchronous code. An async handler that matches is logged and
    /// skipped.
    ///
    /// # Errors
    ///
    /// The original error, after the actions have run, if no handler answers.
    pub fn call_sync<Req: Send + Sync + 'static, Res: 'static>(
        &self,
        request: Req,
        work: impl FnOnce(&Req) -> Result<Res, AppError>,
    ) -> Result<Res, AppError> {
        work(&request).or_else(|error| {
            let request = AnyRequest::new(request);
            let answer = self.handlers::<Res>(&request, &error).into_iter().find_map(|handler| {
                if handler.is_async {
                    guard::skipped(
                        ROLE,
                        "it is async, and `call_sync` cannot wait; use `handle_sync`",
                    );
                    return None;
                }
                match run_rule(ROLE, || (handler.run)(&request, &error, 0))?? {
                    Answer::Now(response) => response,
                    Answer::Later(_) => None,
                }
            });
            self.conclude(answer, &request, error)
        })
    }

    /// Skips the handlers in `answered`, and adds the one that answers.
    pub(super) async fn recover<Res: 'static>(
        &self,
        request: &AnyRequest,
        error: AppError,
        yielded: usize,
        answered: &mut Once,
    ) -> Result<Res, AppError> {
        for handler in self.handlers::<Res>(request, &error) {
            if answered.has_seen(&handler.run) {
                continue;
            }
            let answer = match run_rule(ROLE, || (handler.run)(request, &error, yielded)).flatten()
            {
                None => None,
                Some(Answer::Now(response)) => response,
                Some(Answer::Later(response)) => {
                    guard::contain_async(response).await.unwrap_or_else(|why| {
                        guard::skipped(ROLE, &why);
                        None
                    })
                }
            };
            if answer.is_some() {
                answered.is_first(&handler.run);
                return self.conclude(answer, request, error);
            }
        }
        self.conclude(None, request, error)
    }

    fn handlers<Res: 'static>(&self, request: &AnyRequest, error: &AppError) -> Vec<&Handler> {
        let mut once = Once::default();
        rules::most_specific_first(&self.0.handlers, error)
            .filter(|handler| (handler.is_for)(request) && answers_with::<Res>(handler))
            .filter(|handler| once.is_first(&handler.run))
            .collect()
    }

    fn conclude<Res: 'static>(
        &self,
        answer: Option<Erased>,
        request: &AnyRequest,
        error: AppError,
    ) -> Result<Res, AppError> {
        if let Some(response) = answer.and_then(|answer| answer.downcast().ok()) {
            return Ok(*response);
        }
        let mut once = Once::default();
        for action in rules::most_specific_first(&self.0.actions, &error) {
            if once.is_first(action) {
                run_rule("an action", || action(request, &error));
            }
        }
        Err(error)
    }
}

/// A `&str` for a `String` is easy to write, and nothing else would tell.
fn answers_with<Res: 'static>(handler: &Handler) -> bool {
    let is_same = handler.response == TypeId::of::<Res>();
    if !is_same {
        tracing::debug!(
            target: "thisproblem::recovery",
            answers = handler.response_name,
            wanted = type_name::<Res>(),
            "a handler for another response type was skipped"
        );
    }
    is_same
}
