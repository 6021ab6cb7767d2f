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
        let mut visit = call.visit.take();
        if let Some(visit) = &mut visit {
            visit.raised = None;
            Reporter::report_embedded(visit);
        }
        Self { visit, awaits_status: false, has_ended: false }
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
        let polled = current::enter(&mut self.visit, poll);
        self.visit.iter_mut().for_each(Reporter::report_embedded);
        polled
    }

    pub(super) fn see<T, E>(&mut self, polled: &Poll<Option<Result<T, E>>>, cause: Cause<E>) {
        if let Poll::Ready(Some(Err(error))) = polled {
            self.broke_off(guard::contain(|| cause(error)).unwrap_or_else(panicked));
        }
    }

    fn broke_off(&mut self, error: AppError) {
        if let Some(nest) =
            self.end().and_then(|mut it| Nest::of(current::snapshots(Some(&mut it))))
        {
            FailedRequest::new(nest, error).report_unsent(
                Outcome::Interrupted,
                Mappers::ForLevel,
                None,
            );
        }
    }

    /// The visit, unless a pipeline further in has seen to the end of the body.
    pub(super) fn end(&mut self) -> Option<Visit> {
        let mut visit = self.visit.take().filter(|visit| !visit.has_body_ended)?;
        current::each(Some(&mut visit), |it| it.has_body_ended = true);
        Some(visit)
    }
}
