use std::fmt::Display;

use http::header::CONTENT_TYPE;
use http::{HeaderName, HeaderValue, StatusCode};
use serde::Serialize;

use crate::guard;
use crate::problem::parse_header;

/// A [catcher's](crate::pipeline::Pipeline::catch) answer. Its status and body replace the error's, and its
/// headers are merged in.
///
/// ```
/// use thisproblem::pipeline::Reply;
/// use thisproblem::{Pipeline, Unauthorized, kind};
///
/// let pipeline = Pipeline::new().catch(kind!(Unauthorized), |_, request| {
///     let reply = Reply::text("Sign in first.").with_status(303).with_header("location", "/login");
///     request.path().starts_with("/account").then_some(reply)
/// });
/// ```
///
/// One whose status is no final status, or whose JSON fails to serialize, is logged and skipped.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reply {
    pub(in crate::pipeline) status: StatusCode,
    pub(in crate::pipeline) content_type: HeaderValue,
    pub(in crate::pipeline) headers: Vec<(HeaderName, HeaderValue)>,
    pub(in crate::pipeline) body: Vec<u8>,
    pub(in crate::pipeline) is_json: bool,
    /// Why it cannot be sent at all.
    pub(in crate::pipeline) defect: Option<String>,
    pub(in crate::pipeline) faults: Vec<String>,
}

impl Reply {
    /// A 500 with a `text/plain` body.
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            status: StatusCode::INTERNAL_SERVER_ERROR,
            content_type: HeaderValue::from_static("text/plain; charset=utf-8"),
            headers: Vec::new(),
            body: text.into().into_bytes(),
            is_json: false,
            defect: None,
            faults: Vec::new(),
        }
    }

    /// A 500 with an `application/json` body.
    pub fn json(body: impl Serialize) -> Self {
        let content_type = HeaderValue::from_static("application/json");
        let empty = Self { content_type, is_json: true, ..Self::text("") };
        match guard::attempt(|| serde_json::to_vec(&body)) {
            Ok(body) => Self { body, ..empty },
            Err(why) => {
                Self { defect: Some(format!("its body failed to serialize: {why}")), ..empty }
            }
        }
    }

    /// Sets the status, which need not be an error's.
    pub fn with_status(mut self, status: impl TryInto<StatusCode>) -> Self {
        match status.try_into() {
            Ok(status) if (200..600).contains(&status.as_u16()) => self.status = status,
            _ => self.defect = Some("its status is not 200 to 599".to_owned()),
        }
        self
    }

    /// Adds a header, in place of the response's own of that name. `Set-Cookie` and `Vary` are
    /// added to. One that is not legal is logged and left out.
    pub fn with_header(mut self, name: impl AsRef<str>, value: impl Display) -> Self {
        let name = name.as_ref();
        if name.eq_ignore_ascii_case(CONTENT_TYPE.as_str()) {
            match HeaderValue::try_from(guard::text(value)) {
                Ok(value) => self.content_type = value,
                Err(why) => self.faults.push(format!("header `{name}` was left out: {why}")),
            }
            return self;
        }
        match parse_header(name, value) {
            Ok(header) => self.headers.push(header),
            Err(fault) => self.faults.push(fault),
        }
        self
    }
}
