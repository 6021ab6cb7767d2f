use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use actix_web::dev::ResourceMap;
use pin_project_lite::pin_project;

use crate::adapter::Call;
use crate::error::AppError;

pin_project! {
    /// The inner service's work on a request. It gives the call back with the outcome.
    pub(super) struct Work<F> {
        #[pin]
        pub(super) future: Option<F>,
        pub(super) call: Option<Call>,
        // For the route of a request that never comes back. Actix cannot route one that is shared.
        pub(super) routes: Rc<ResourceMap>,
    }

    impl<F> PinnedDrop for Work<F> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            if let Some(call) = this.call {
                find_route(call, this.routes);
                call.drop_work(|| this.future.set(None));
            }
        }
    }
}

pub(super) fn find_route(call: &mut Call, routes: &ResourceMap) {
    let route = call.visit.as_ref().and_then(|it| routes.match_pattern(it.snapshot.target.path()));
    route.iter().for_each(|route| call.set_route(route));
}

impl<T, F: Future<Output = Result<T, AppError>>> Future for Work<F> {
    type Output = (Result<T, AppError>, Call);

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        // A future that is polled after its end has nothing more to give.
        let (Some(call), Some(future)) = (this.call.as_mut(), this.future.as_pin_mut()) else {
            return Poll::Pending;
        };
        let polled = call.guard(|| future.poll(cx)).unwrap_or_else(|panic| Poll::Ready(Err(panic)));
        let outcome = std::task::ready!(polled);
        this.call.take().map_or(Poll::Pending, |call| Poll::Ready((outcome, call)))
    }
}
