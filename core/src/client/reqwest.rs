use std::time::{Duration, SystemTime};

use http::HeaderMap;
use http::header::{CONTENT_TYPE, RETRY_AFTER};

use crate::problem::status;
use crate::wire::RemoteError;

/// The most bytes read of a failure's body.
const BODY_LIMIT: usize = 1 << 20;

mod sealed {
    pub trait Sealed {}
    impl Sealed for reqwest::Response {}
}

/// Reads a failed `reqwest::Response`.
pub trait ResponseExt: sealed::Sealed + Sized {
    /// Turns a 4xx or 5xx into a [`RemoteError`], from a problem or an envelope. Any other
    /// response comes back unread.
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
    fn or_remote_error(self) -> impl Future<Output = Result<Self, RemoteError>> + Send;
}

impl ResponseExt for reqwest::Response {
    async fn or_remote_error(mut self) -> Result<Self, RemoteError> {
        if !status::is_error(self.status()) {
            return Ok(self);
        }
        let retry_after = retry_after(self.headers());
        let body = read_body(&mut self).await;
        let content_type = self.headers().get(CONTENT_TYPE).and_then(|it| it.to_str().ok());
        Err(RemoteError::read(self.status(), content_type, retry_after, body))
    }
}

async fn read_body(response: &mut reqwest::Response) -> Result<Vec<u8>, String> {
    let mut body = Vec::new();
    loop {
        match response.chunk().await {
            Ok(None) => return Ok(body),
            Ok(Some(chunk)) if body.len() + chunk.len() <= BODY_LIMIT => {
                body.extend_from_slice(&chunk)
            }
            Ok(Some(_)) => return Err(format!("the body is larger than {BODY_LIMIT} bytes")),
            Err(why) => {
                let why = crate::error::chain::sources(&why).last().map(ToString::to_string);
                let read = body.len();
                return Err(format!(
                    "the body was cut off after {read} bytes: {}",
                    why.unwrap_or_default()
                ));
            }
        }
    }
}

/// RFC 9110, section 10.2.3: seconds, or a date.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = headers.get(RETRY_AFTER)?.to_str().ok()?.trim();
    if value.bytes().all(|byte| byte.is_ascii_digit()) {
        return value.parse().ok().map(Duration::from_secs);
    }
    let date = httpdate::parse_http_date(value).ok()?;
    Some(date.duration_since(SystemTime::now()).unwrap_or_default())
}
