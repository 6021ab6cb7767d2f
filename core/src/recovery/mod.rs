//! Fallbacks and observers for service calls and streams. It needs no HTTP and no async runtime.
//!
//! ```
//! use std::sync::Arc;
//! use thisproblem::recovery::{AnyRequest, Recovery};
//! use thisproblem::rules::On;
//! use thisproblem::{AppError, GatewayTimeout, kind};
//!
//! struct GetPrice(&'static str);
//!
//! let recovery = Recovery::new()
//!     .handle(kind!(GatewayTimeout), async |query: Arc<GetPrice>, _| (query.0 == "tea").then_some(4_u32))
//!     .observe(On::any(), |request: &AnyRequest, error| println!("{}: {error}", request.type_name()));
//!
//! async fn live_price(_: &GetPrice) -> Result<u32, AppError> {
//!     Err(GatewayTimeout::default().into())
//! }
//!
//! # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
//! assert_eq!(recovery.call(GetPrice("tea"), live_price).await.unwrap(), 4);
//! assert!(recovery.call(GetPrice("milk"), live_price).await.is_err());
//! # });
//! ```

mod arguments;
mod handlers;
mod run;
#[cfg(feature = "stream")]
mod stream;

use std::fmt;
use std::sync::Arc;

pub use self::arguments::{AnyRequest, Handle};
use self::handlers::{Answer, Handler};
#[cfg(feature = "stream")]
pub use self::stream::Recovered;
use crate::rules::{On, Rule};

/// Handlers, which may answer in place of a failed call, and actions, which see what none answered.
///
/// Both run [most specific first](crate::rules). The first answer is the call's success, and
/// nothing else runs. One that panics is logged and skipped.
///
/// A rule is for the request type that its closure names, or for all with [`AnyRequest`]. A handler
/// is also for one response type: write `4_u32`, since a bare `4` answers calls that return `i32`.
#[derive(Clone, Default)]
#[must_use]
pub struct Recovery(Arc<Rules>);

#[derive(Clone, Default)]
struct Rules {
    handlers: Vec<Rule<Handler>>,
    /// Handlers that never answer.
    actions: Vec<Rule<Handler>>,
}

impl Recovery {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an async handler, which supplies the response or declines with `None`.
    pub fn handle<Req, Res, E, Fut>(
        self,
        on: impl Into<On<E>>,
        handler: impl FnOnce(Arc<Req>, Handle<E>) -> Fut + Clone + Send + Sync + 'static,
    ) -> Self
    where
        Req: Send + Sync + 'static,
        Res: Send + 'static,
        E: 'static,
        Fut: Future<Output = Option<Res>> + Send + 'static,
    {
        self.add(Handler::rule::<_, Res, _>(on.into(), true, move |request, error, _| {
            Answer::later(handler.clone()(request, error))
        }))
    }

    /// Adds a handler that does not wait. It serves [`call_sync`](Self::call_sync) as well.
    pub fn handle_sync<Req, Res, E>(
        self,
        on: impl Into<On<E>>,
        handler: impl Fn(&Req, &E) -> Option<Res> + Send + Sync + 'static,
    ) -> Self
    where
        Req: Send + Sync + 'static,
        Res: Send + 'static,
        E: 'static,
    {
        self.add(Handler::rule::<Req, Res, _>(on.into(), false, move |request, error, _| {
            Answer::now(handler(&request, &error))
        }))
    }

    /// Adds an action that does not wait, for calls and streams alike.
    pub fn observe<Req: Send + Sync + 'static, E: 'static>(
        self,
        on: impl Into<On<E>>,
        action: impl Fn(&Req, &E) + Send + Sync + 'static,
    ) -> Self {
        self.add_action(Handler::rule::<Req, (), _>(on.into(), false, move |request, error, _| {
            action(&request, &error);
            Answer::Now(None)
        }))
    }

    /// Adds an async action. The caller gets its error once the action has ended.
    pub fn observe_async<Req, E, Fut>(
        self,
        on: impl Into<On<E>>,
        action: impl FnOnce(Arc<Req>, Handle<E>) -> Fut + Clone + Send + Sync + 'static,
    ) -> Self
    where
        Req: Send + Sync + 'static,
        E: 'static,
        Fut: Future<Output = ()> + Send + 'static,
    {
        self.add_action(Handler::rule::<_, (), _>(on.into(), true, move |request, error, _| {
            let work = action.clone()(request, error);
            Answer::later(async {
                work.await;
                None::<()>
            })
        }))
    }

    /// Adds the rules of `other` after these. A rule that is in both still runs once.
    pub fn merge(mut self, other: Self) -> Self {
        let (own, Rules { handlers, actions }) =
            (Arc::make_mut(&mut self.0), Arc::unwrap_or_clone(other.0));
        own.handlers.extend(handlers);
        own.actions.extend(actions);
        self
    }

    fn add(mut self, handler: Rule<Handler>) -> Self {
        Arc::make_mut(&mut self.0).handlers.push(handler);
        self
    }

    fn add_action(mut self, action: Rule<Handler>) -> Self {
        Arc::make_mut(&mut self.0).actions.push(action);
        self
    }
}

impl fmt::Debug for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovery")
            .field("handlers", &self.0.handlers.len())
            .field("actions", &self.0.actions.len())
            .finish()
    }
}
