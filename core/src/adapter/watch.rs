//! A response whose head has left, and whose body can still fail.

use std::any::type_name;
use std::panic::resume_unwind;
use std::task::Poll;

use bytes::Bytes;
use http::response::Parts;
use http_body::Frame;

use super::Call;
use super::grpc::GRPC_STATUS;
use crate::error::AppError;
use crate::pipeline::current::{self, Visit};
use crate::pipeline::engine::Mappers;
use crate::pipeline::nest::Nest;
use crate::pipeline::panic::panicked;
use crate::pipeline::{FailedRequest, Outcome, Untouched};

pub(crate) struct Watch {
    pub(super) visit: Option<Visit>,
    /// It is a gRPC call, whose status is still to come in the trailers.
    awaits_status: bool,
    /// The body panicked, and must not be polled again.
    pub(super) has_ended: bool,
}

pub(super) type Polled<E> = Poll<Option<Result<Frame<Bytes>, E>>>;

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
        visit.iter_mut().for_each(|visit| visit.raised = None);
        Self { visit, awaits_status: false, has_ended: false }
    }

    pub(super) fn poll<E>(&mut self, poll: impl FnOnce() -> Polled<E>) -> Polled<E> {
        match self.awaits_status && self.visit.is_some() {
            _ if self.has_ended => Poll::Ready(None),
            #[cfg(feature = "tonic")]
            true => super::grpc::poll(self, poll),
            _ => self.poll_data(poll, |_| None),
        }
    }

    /// Reports the error or the panic that ends the body, and lets it go on to the server, which
    /// then cuts the connection. `cause` reads an error, if its type allows.
    pub(crate) fn poll_data<T, E>(
        &mut self,
        poll: impl FnOnce() -> Poll<Option<Result<T, E>>>,
        cause: fn(&E) -> Option<AppError>,
    ) -> Poll<Option<Result<T, E>>> {
        let polled = self.enter(poll).unwrap_or_else(|why| {
            self.broke_off(panicked(why.clone()));
            resume_unwind(Box::new(why.trim_start_matches("panicked: ").to_owned()))
        });
        self.see(&polled, cause);
        polled
    }

    pub(super) fn enter<T>(&mut self, poll: impl FnOnce() -> T) -> Result<T, String> {
        current::enter(&mut self.visit, poll)
    }

    pub(super) fn see<T, E>(
        &mut self,
        polled: &Poll<Option<Result<T, E>>>,
        cause: fn(&E) -> Option<AppError>,
    ) {
        if let Poll::Ready(Some(Err(error))) = polled {
            let unread = || AppError::internal(format!("a `{}` ended the body", type_name::<E>()));
            self.broke_off(cause(error).unwrap_or_else(unread));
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
