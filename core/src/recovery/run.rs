//! Runs a call, and the rules if it fails.

use std::any::{TypeId, type_name};

use super::handlers::{Erased, Handler};
use super::{AnyRequest, Recovery};
use crate::error::AppError;
use crate::rules::{self, Once, Rule};

const HANDLER: &str = "a recovery handler";
const ACTION: &str = "an action";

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

    /// [`call`](Self::call) for synchronous code. An async handler or action that matches is logged
    /// and skipped.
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
            for handler in self.handlers::<Res>(&request, &error) {
                if let Some(response) =
                    handler.answer_now(HANDLER, &request, &error).and_then(unerase)
                {
                    return Ok(response);
                }
            }
            for action in matching(&self.0.actions, &request, &error) {
                action.answer_now(ACTION, &request, &error);
            }
            Err(error)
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
            let answer = handler.answer(HANDLER, request, &error, yielded).await;
            if let Some(response) = answer.and_then(unerase) {
                answered.is_first(&handler.run);
                return Ok(response);
            }
        }
        for action in matching(&self.0.actions, request, &error) {
            action.answer(ACTION, request, &error, yielded).await;
        }
        Err(error)
    }

    fn handlers<Res: 'static>(&self, request: &AnyRequest, error: &AppError) -> Vec<&Handler> {
        let mut handlers = matching(&self.0.handlers, request, error);
        handlers.retain(|handler| answers_with::<Res>(handler));
        handlers
    }
}

fn matching<'r>(
    rules: &'r [Rule<Handler>],
    request: &AnyRequest,
    error: &AppError,
) -> Vec<&'r Handler> {
    let mut once = Once::default();
    rules::most_specific_first(rules, error)
        .filter(|rule| (rule.is_for)(request) && once.is_first(&rule.run))
        .collect()
}

fn unerase<Res: 'static>(answer: Erased) -> Option<Res> {
    answer.downcast().ok().map(|response| *response)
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
