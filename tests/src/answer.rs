use bytes::Bytes;
use http::HeaderMap;
use serde_json::Value;
use thisproblem::{AppError, Pipeline};

/// A response as a caller gets it.
#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    pub fn of(response: impl Into<http::Response<Bytes>>) -> Self {
        let (head, body) = response.into().into_parts();
        let text = String::from_utf8_lossy(&body).into_owned();
        Self { status: head.status.as_u16(), headers: head.headers, text }
    }

    pub fn problem(error: impl Into<AppError>) -> Self {
        Self::of(error.into())
    }

    pub fn envelope(error: impl Into<AppError>) -> Self {
        Self::of(thisproblem::Response::<()>::error(error))
    }

    /// For `GET /here`.
    pub fn through(pipeline: &Pipeline, error: impl Into<AppError>) -> Self {
        Self::with_headers(pipeline, &[], error)
    }

    pub fn with_headers(
        pipeline: &Pipeline,
        headers: &[(&str, &str)],
        error: impl Into<AppError>,
    ) -> Self {
        let request =
            headers.iter().fold(http::Request::get("/here"), |it, (k, v)| it.header(*k, *v));
        Self::of(pipeline.respond(&request.body(()).unwrap().into_parts().0, error))
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|why| panic!("{why}: {self:?}"))
    }

    #[track_caller]
    pub fn member(&self, name: &str) -> String {
        self.json()[name].as_str().unwrap_or_else(|| panic!("no `{name}`: {self:?}")).to_owned()
    }

    /// Every value, joined by `, `.
    pub fn header(&self, name: &str) -> String {
        let values =
            self.headers.get_all(name).iter().map(|it| String::from_utf8_lossy(it.as_bytes()));
        values.collect::<Vec<_>>().join(", ")
    }

    pub fn mentions(&self, text: &str) -> bool {
        format!("{self:?}").contains(text)
    }
}
