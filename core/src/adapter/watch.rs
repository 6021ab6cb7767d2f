//! A response whose head has left, and whose body can still fail.

use std::panic::resume_unwind;
use std::task::Poll;

use bytes::Bytes;
use http::response::Parts;
use http_body::Frame;

use super::Call;
use super::grpc::GRPC_STATUS;
use crate::error::AppError;
use crate::guard;
use crate::pipeline::current::{self, Visit};
use crate::pipeline::engine::Mappers;
use crate::pipeline::nest::Nest;
use crate::pipeline::panic::panicked;
use crate::pipeline::{FailedRequest, Outcome, Reporter, Untouched};

pub(crate) struct Watch {
    pub(super) visit: Option<Visit>,
    /// It is a gRPC call, whose status is still to come in the trailers.
    awaits_status: bool,
    /// The body panicked, and must not be polled again.
    pub(super) has_ended: bool,
}

pub(super) type Polled<E> = Poll<Option<Result<Frame<Bytes>, E>>>;

pub(super) type Cause<E> = fn(&E) -> AppError;

impl Watch {
    pub(super) fn of(call: &mut Call, head: &Parts) -> Self {
        let awaits_status =
            call.is_grpc() && head.status == 200 && !head.headers.contains_key(GRPC_STATUS);
        let mut watch = Self { awaits_status, ..Self::of_body(call) };
        watch.visit.take_if(|_| head.extensions.get::<Untouched>().is_some());
        watch
    }

    pub(crate) fn of_body(call: &mut Call) -> Self {
        let mut watch = Self { visit: call.visit.take(), awaits_status: false, has_ended: false };
        watch.settle();
        watch
    }

    /// Reports what was sent inside the body, and a failure whose response was dropped.
    fn settle(&mut self) {
        let Some(visit) = &mut self.visit else { return };
        Reporter::report_embedded(visit);
        if let Some(raised) = visit.raised.take() {
            _ = current::enter(&mut self.visit, || drop(raised));
        }
    }

    pub(super) fn poll<E>(
        &mut self,
        poll: impl FnOnce() -> Polled<E>,
        cause: Cause<E>,
    ) -> Polled<E> {
        match self.awaits_status && self.visit.is_some() {
            _ if self.has_ended => Poll::Ready(None),
            #[cfg(feature = "tonic")]
            true => super::grpc::poll(self, poll, cause),
            _ => self.poll_data(poll, cause),
        }
    }

    /// Reports the error or the panic that ends the body, and lets it go on to the server, which
    /// then cuts the connection.
    pub(crate) fn poll_data<T, E>(
        &mut self,
        poll: impl FnOnce() -> Poll<Option<Result<T, E>>>,
        cause: Cause<E>,
    ) -> Poll<Option<Result<T, E>>> {
        let polled = self.enter(poll).unwrap_or_else(|why| {
            self.broke_off(panicked(why.clone()));
            resume_unwind(Box::new(why.trim_start_matches("panicked: ").to_owned()))
        });
        self.see(&polled, cause);
        polled
    }

    pub(super) fn enter<T>(&mut self, poll: impl FnOnce() -> T) -> Result<T, String> {
        self.visit.iter_mut().for_each(|visit| visit.seen_end = None);
        let polled = current::enter(&mut self.visit, poll);
        self.settle();
        polled
    }

    pub(super) fn see<T, E>(&mut self, polled: &Poll<Option<Result<T, E>>>, cause: Cause<E>) {
        if let Poll::Ready(Some(Err(error))) = polled {
            self.broke_off(guard::contain(|| cause(error)).unwrap_or_else(panicked));
        }
    }

    fn broke_off(&mut self, error: AppError) {
        let Some(mut visit) = self.end("") else { return };
        tell_of_end(&mut visit, "");
        if let Some(nest) = Nest::of(current::snapshots(Some(&mut visit))) {
            let request = FailedRequest::new(nest, error);
            request.report_unsent(Outcome::Interrupted, Mappers::ForLevel, None);
        }
    }

    /// The visit, unless a pipeline further in has seen to the failure with this gRPC message.
    pub(super) fn end(&mut self, message: &str) -> Option<Visit> {
        self.visit.take().filter(|visit| visit.seen_end.as_deref() != Some(message))
    }
}

pub(super) fn tell_of_end(visit: &mut Visit, message: &str) {
    current::each(Some(visit), |it| it.seen_end = Some(message.into()));
}
