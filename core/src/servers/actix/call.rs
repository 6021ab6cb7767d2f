use std::pin::Pin;
use std::rc::Rc;

use actix_web::dev::ResourceMap;
use pin_project_lite::pin_project;

use crate::pipeline::in_flight::InFlight;

pin_project! {
    /// The inner service's work on a request.
    pub(super) struct Call<F> {
        #[pin]
        pub(super) future: Option<F>,
        pub(super) in_flight: InFlight,
        // For the route of a request that never comes back. Actix cannot route one that is shared.
        pub(super) routes: Rc<ResourceMap>,
    }

    impl<F> PinnedDrop for Call<F> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            this.in_flight.find_route(|path| this.routes.match_pattern(path));
            this.in_flight.abandon(|| this.future.set(None));
        }
    }
}

impl<F: Future> Call<F> {
    /// Gives the future's output, and what is needed to answer.
    pub(super) async fn run(self: Pin<&mut Self>) -> (F::Output, &mut InFlight, &ResourceMap) {
        let this = self.project();
        // Only `drop` takes the future.
        let Some(future) = this.future.as_pin_mut() else { return std::future::pending().await };
        (future.await, this.in_flight, this.routes)
    }
}
