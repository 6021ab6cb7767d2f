use axum::Router;
use axum::http::{Method, Uri};
use thisproblem::client::ResponseExt;
use thisproblem::{AppError, Format, Pipeline};

/// Its callers get envelopes, although the server sends problems.
pub(crate) fn app(http: reqwest::Client, server: String) -> Router {
    let forward = async move |method: Method, uri: Uri| -> Result<String, AppError> {
        let response = http.request(method, format!("{server}{}", uri.path())).send().await?;
        match response.or_remote_error().await {
            Ok(response) => Ok(response.text().await?),
            Err(error) if error.status().is_client_error() => Err(error.relay()),
            Err(error) => Err(error.into()), // a private 502
        }
    };
    Router::new().fallback(forward).layer(Pipeline::new().format(Format::Envelope).layer())
}
