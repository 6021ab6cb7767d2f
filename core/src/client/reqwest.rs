use super::headers::Headers;
use super::response::{BODY_LIMIT, is_failure, read};
use crate::versions::for_each_version;
use crate::wire::RemoteError;

mod sealed {
    pub trait Sealed {}

    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub(super) use Send as SendIfNative;
    /// The futures of a browser are not `Send`.
    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    pub(super) use Sized as SendIfNative;
}

/// Reads a failed `reqwest::Response`.
pub trait ResponseExt: sealed::Sealed + Sized {
    /// Turns a response with a status of 400 or more into a [`RemoteError`], as
    /// [`error_for_response`](super::error_for_response) does. Any other comes back unread.
    ///
    /// A body that is no JSON object, is cut off or is over 1 MiB still gives the status, and
    /// [says why](RemoteError::unreadable).
    ///
    /// ```
    /// use thisproblem::client::ResponseExt;
    /// use thisproblem::{AppError, NotFound, kind};
    ///
    /// async fn fetch(url: &str) -> Result<Option<String>, AppError> {
    ///     match reqwest::get(url).await?.or_remote_error().await {
    ///         Ok(response) => Ok(Some(response.text().await?)),
    ///         Err(error) if error.is(kind!(NotFound)) => Ok(None),
    ///         Err(error) => Err(error.into()), // a private 502
    ///     }
    /// }
    /// ```
    fn or_remote_error(
        self,
    ) -> impl Future<Output = Result<Self, RemoteError>> + sealed::SendIfNative;
}

const _: () = for_each_version!(reqwest, {
    impl sealed::Sealed for reqwest::Response {}

    impl ResponseExt for reqwest::Response {
        async fn or_remote_error(self) -> Result<Self, RemoteError> {
            if !is_failure(self.status()) {
                return Ok(self);
            }
            let (status, headers) = (self.status(), Headers::new(self.headers()));
            let mut body = Vec::new();
            let broken = receive(self, &mut body).await.err().map(|why| {
                let why = crate::error::chain::sources(&why).last().map(ToString::to_string);
                format!(
                    "the body was cut off after {} bytes: {}",
                    body.len(),
                    why.unwrap_or_default()
                )
            });
            Err(read(status, headers, &body, broken))
        }
    }

    /// Stops once it has more than is read.
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    async fn receive(mut response: reqwest::Response, body: &mut Vec<u8>) -> reqwest::Result<()> {
        while body.len() <= BODY_LIMIT
            && let Some(chunk) = response.chunk().await?
        {
            body.extend_from_slice(&chunk);
        }
        Ok(())
    }

    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    async fn receive(response: reqwest::Response, body: &mut Vec<u8>) -> reqwest::Result<()> {
        use futures_core::Stream;

        let mut chunks = std::pin::pin!(response.bytes_stream());
        while body.len() <= BODY_LIMIT
            && let Some(chunk) = std::future::poll_fn(|cx| chunks.as_mut().poll_next(cx)).await
        {
            body.extend_from_slice(&chunk?);
        }
        Ok(())
    }
});
