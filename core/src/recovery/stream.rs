use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use pin_project_lite::pin_project;

use super::handlers::{Answer, Handler};
use super::{AnyRequest, Handle, Recovery};
use crate::error::AppError;
use crate::rules::{On, Once};

type Replacement<T> = Pin<Box<dyn Stream<Item = Result<T, AppError>> + Send>>;

/// A stream's response type, which no plain call can have.
struct Replaced<T>(Replacement<T>);

type Outcome<T> = (Result<Replaced<T>, AppError>, Attempts);

impl Recovery {
    /// Adds a handler for streams of `T`, which supplies a stream to carry on with or declines.
    ///
    /// Its third argument is the number of items yielded so far. It answers at most once for each
    /// stream, so replacements that fail in turn come to an end.
    pub fn handle_stream<Req, T, E, S, Fut>(
        self,
        on: impl Into<On<E>>,
        handler: impl FnOnce(Arc<Req>, Handle<E>, usize) -> Fut + Clone + Send + Sync + 'static,
    ) -> Self
    where
        Req: Send + Sync + 'static,
        T: 'static,
        E: 'static,
        S: Stream<Item = Result<T, AppError>> + Send + 'static,
        Fut: Future<Output = Option<S>> + Send + 'static,
    {
        self.add(Handler::rule::<_, Replaced<T>, _>(
            on.into(),
            true,
            move |request, error, yielded| {
                let answer = handler.clone()(request, error, yielded);
                Answer::later(async { Some(Replaced(Box::pin(answer.await?))) })
            },
        ))
    }

    /// Makes a stream, and recovers if that fails or the stream does later.
    ///
    /// A later failure that no handler answers is the stream's last item.
    ///
    /// # Errors
    ///
    /// The original error, if the stream could not be made and no handler answers.
    pub async fn stream<Req, T, E, S>(
        &self,
        request: Req,
        make: impl AsyncFnOnce(&Req) -> Result<S, AppError>,
    ) -> Result<Recovered<Req, S, T>, AppError>
    where
        Req: Send + Sync + 'static,
        T: 'static,
        E: Into<AppError>,
        S: Stream<Item = Result<T, E>>,
    {
        let (request, state) = match make(&request).await {
            Ok(stream) => (Some(request), State::Original { stream }),
            Err(error) => {
                let (replaced, attempts) =
                    Attempts::new(request).next(self.clone(), error, 0).await;
                (None, State::Replaced { stream: replaced?.0, attempts: Some(attempts) })
            }
        };
        Ok(Recovered { state, request, recovery: self.clone(), yielded: 0 })
    }
}

/// The request of a stream that has failed, and the handlers that have answered for it.
struct Attempts {
    request: AnyRequest,
    answered: Once,
}

impl Attempts {
    fn new(request: impl Send + Sync + 'static) -> Self {
        Self { request: AnyRequest::new(request), answered: Once::default() }
    }

    async fn next<T: 'static>(
        mut self,
        recovery: Recovery,
        error: AppError,
        yielded: usize,
    ) -> Outcome<T> {
        (recovery.recover(&self.request, error, yielded, &mut self.answered).await, self)
    }
}

pin_project! {
    /// The stream of [`Recovery::stream`].
    #[must_use = "streams do nothing unless polled"]
    pub struct Recovered<Req, S, T> {
        #[pin]
        state: State<S, T>,
        request: Option<Req>,
        recovery: Recovery,
        yielded: usize,
    }
}

pin_project! {
    #[project = StateProjection]
    enum State<S, T> {
        Original { #[pin] stream: S },
        Recovering { outcome: Pin<Box<dyn Future<Output = Outcome<T>> + Send>> },
        Replaced { stream: Replacement<T>, attempts: Option<Attempts> },
        Ended,
    }
}

impl<Req, S, T, E> Stream for Recovered<Req, S, T>
where
    Req: Send + Sync + 'static,
    T: 'static,
    E: Into<AppError>,
    S: Stream<Item = Result<T, E>>,
{
    type Item = Result<T, AppError>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut this = self.project();
        loop {
            let (error, attempts) = match this.state.as_mut().project() {
                StateProjection::Original { stream } => match ready!(stream.poll_next(cx)) {
                    Some(Ok(item)) => break yielding(item, this.yielded),
                    Some(Err(error)) => {
                        (Some(error.into()), this.request.take().map(Attempts::new))
                    }
                    None => (None, None),
                },
                StateProjection::Replaced { stream, attempts } => {
                    match ready!(stream.as_mut().poll_next(cx)) {
                        Some(Ok(item)) => break yielding(item, this.yielded),
                        last => (last.and_then(Result::err), attempts.take()),
                    }
                }
                StateProjection::Recovering { outcome } => {
                    match ready!(outcome.as_mut().poll(cx)) {
                        (Ok(Replaced(stream)), attempts) => {
                            this.state.set(State::Replaced { stream, attempts: Some(attempts) });
                            continue;
                        }
                        (Err(error), _) => (Some(error), None),
                    }
                }
                StateProjection::Ended => (None, None),
            };
            match (error, attempts) {
                (Some(error), Some(attempts)) => {
                    let outcome =
                        Box::pin(attempts.next(this.recovery.clone(), error, *this.yielded));
                    this.state.set(State::Recovering { outcome });
                }
                (last, _) => {
                    this.state.set(State::Ended);
                    break Poll::Ready(last.map(Err));
                }
            }
        }
    }
}

fn yielding<T>(item: T, yielded: &mut usize) -> Poll<Option<Result<T, AppError>>> {
    *yielded += 1;
    Poll::Ready(Some(Ok(item)))
}

impl<Req, S, T> FusedStream for Recovered<Req, S, T>
where
    Self: Stream,
{
    fn is_terminated(&self) -> bool {
        matches!(self.state, State::Ended)
    }
}

impl<Req, S, T> fmt::Debug for Recovered<Req, S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovered").field("yielded", &self.yielded).finish_non_exhaustive()
    }
}
