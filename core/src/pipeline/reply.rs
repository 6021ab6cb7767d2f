use std::fmt::{self, Display};

use http::header::CONTENT_TYPE;
use http::{HeaderName, HeaderValue, StatusCode};
use serde::ser::{Error, Serialize, Serializer};

use crate::guard;
use crate::json::Json;
use crate::problem::parse_header;
use crate::text::media_type;

/// A body with its media type and headers: [your own](crate::Pipeline::body_with) for every failure,
/// a [catcher's](crate::Pipeline::catch) answer to some, or [one item](crate::Reporter::report) of a batch.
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
/// Unless it sets a status, your own body has the failure's, and a catcher's answer is a 500. One
/// whose status is no final status, or whose JSON fails to serialize, is logged and not sent.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reply {
    pub(crate) status: Option<StatusCode>,
    pub(crate) content_type: Option<HeaderValue>,
    pub(crate) headers: Vec<(HeaderName, HeaderValue)>,
    pub(crate) body: Vec<u8>,
    pub(crate) is_json: bool,
    /// Why it cannot be sent at all.
    defect: Option<String>,
    pub(crate) faults: Vec<String>,
}

impl Reply {
    /// No body, and no `Content-Type`.
    pub fn empty() -> Self {
        Self {
            status: None,
            content_type: None,
            headers: Vec::new(),
            body: Vec::new(),
            is_json: false,
            defect: None,
            faults: Vec::new(),
        }
    }

    /// A `text/plain` body.
    pub fn text(text: impl Into<String>) -> Self {
        let content_type = Some(const { HeaderValue::from_static("text/plain; charset=utf-8") });
        Self { content_type, body: text.into().into_bytes(), ..Self::empty() }
    }

    /// An `application/json` body.
    pub fn json(body: impl Serialize) -> Self {
        let mut reply = Self::written(
            const { HeaderValue::from_static("application/json") },
            Vec::with_capacity(256),
        );
        if let Err(why) = guard::attempt(|| serde_json::to_writer(&mut reply.body, &body)) {
            reply.defect = Some(format!("its body failed to serialize: {why}"));
        }
        reply
    }

    /// A body of any media type. It is sent as it is, so escape the text that you put in it.
    pub fn bytes(content_type: impl Display, body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..Self::empty() }.with_header(CONTENT_TYPE, content_type)
    }

    /// The status, if it has one. One from a [`Reporter`](crate::Reporter) has the failure's.
    pub fn status(&self) -> Option<StatusCode> {
        self.status
    }

    /// Sets the status, which need not be an error's.
    pub fn with_status(mut self, status: impl TryInto<StatusCode>) -> Self {
        match status.try_into() {
            Ok(status) if (200..600).contains(&status.as_u16()) => self.status = Some(status),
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
                Ok(value) => self.content_type = Some(value),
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

    pub(crate) fn written(content_type: HeaderValue, json: Vec<u8>) -> Self {
        Self { content_type: Some(content_type), body: json, is_json: true, ..Self::empty() }
    }

    pub(crate) fn or_status(self, status: StatusCode) -> Self {
        Self { status: self.status.or(Some(status)), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        self.defect.clone().map_or(Ok(()), Err)
    }
}

/// The body as text, for an event of a stream or a message of a WebSocket.
impl Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.body))
    }
}

/// A body of JSON as that JSON, and any other as a string.
impl Serialize for Reply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.check().map_err(S::Error::custom)?;
        let label = self.content_type.as_ref().map(media_type).unwrap_or_default();
        let is_json = self.is_json || label.ends_with("/json") || label.ends_with("+json");
        match is_json.then(|| serde_json::from_slice::<Json>(&self.body)) {
            Some(Ok(json)) => json.serialize(serializer),
            _ => serializer.collect_str(self),
        }
    }
}
