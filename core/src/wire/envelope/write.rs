use http::StatusCode;
use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use super::{Outcome, Response, SUCCESS_KEY, SUCCESS_MESSAGE, Success, can_carry_success};
use crate::error::AppError;
use crate::guard::log_fault;
use crate::json::{self, Members};
use crate::problem::{Extras, Wanted};
use crate::wire::timestamp::Timestamp;
use crate::wire::{Failure, Format, RemoteError};

impl<T: Serialize> Response<T> {
    /// Its own 5xx, the first time that it is asked.
    pub(crate) fn unlogged_server_error(&self) -> Option<&AppError> {
        let Outcome::Failure(error) = &self.outcome else { return None };
        (error.status().is_server_error() && self.was_serialized.set(()).is_ok()).then_some(error)
    }

    pub(crate) fn serialize_members<S: Serializer>(
        &self,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let timestamp = self.timestamp.as_ref();
        match &self.outcome {
            Outcome::Success(success, data) => {
                let data = Some(data).filter(|data| !json::is_null(data));
                SuccessBody { success, timestamp, data }.serialize(serializer)
            }
            Outcome::Failure(error) => {
                let mut extras = Extras::of(&**error, Wanted::SENT);
                let mut failure = Failure::of(&**error, None, &mut extras);
                failure.timestamp = timestamp;
                extras.faults.iter().for_each(|fault| log_fault(fault));
                let body = failure.write(Format::Envelope);
                Members::parse(&body).map_err(S::Error::custom)?.serialize(serializer)
            }
            Outcome::Received(failure) => failure.members.serialize(serializer),
        }
    }
}

struct SuccessBody<'a, T> {
    success: &'a Success,
    timestamp: Option<&'a Timestamp>,
    data: Option<&'a T>,
}

impl<T: Serialize> Serialize for SuccessBody<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let len = 4 + usize::from(self.timestamp.is_some()) + usize::from(self.data.is_some());
        let mut map = serializer.serialize_map(Some(len))?;
        map.serialize_entry("success", &true)?;
        map.serialize_entry("messageKey", &self.success.message_key)?;
        map.serialize_entry("message", &self.success.message)?;
        map.serialize_entry("statusCode", &self.success.status.as_u16())?;
        if let Some(timestamp) = self.timestamp {
            map.serialize_entry("timestamp", &format_args!("{timestamp}"))?;
        }
        if let Some(data) = self.data {
            map.serialize_entry("data", data)?;
        }
        map.end()
    }
}

/// An envelope that is to be sent as a response.
pub(crate) enum Sendable {
    Success {
        status: StatusCode,
        body: Vec<u8>,
        has_stock_message: bool,
    },
    /// Why the data failed to serialize.
    Unwritable(String),
    Failure(AppError, Option<Timestamp>),
}

impl<T: Serialize> Response<T> {
    pub(crate) fn into_sendable(self) -> Sendable {
        match self.outcome {
            Outcome::Success(success, data) => {
                write_success(success, self.timestamp.as_ref(), &data)
                    .unwrap_or_else(Sendable::Unwritable)
            }
            Outcome::Failure(error) => Sendable::Failure(error, self.timestamp),
            Outcome::Received(failure) => {
                Sendable::Failure(RemoteError::from(failure.problem).into(), None)
            }
        }
    }
}

fn write_success<T: Serialize>(
    mut success: Success,
    timestamp: Option<&Timestamp>,
    data: &T,
) -> Result<Sendable, String> {
    if !can_carry_success(success.status) {
        success.status = StatusCode::OK;
    }
    // `data` is serialized exactly once here, and taken back if it proves to be `null`.
    const NO_DATA: &[u8] = br#","data":null}"#;
    let mut body = Vec::with_capacity(256);
    json::write_unless_null(
        &mut body,
        &SuccessBody { success: &success, timestamp, data: Some(data) },
    )?;
    if body.ends_with(NO_DATA) {
        body.splice(body.len() - NO_DATA.len().., *b"}");
    }

    let has_stock_message =
        success.message_key == SUCCESS_KEY && success.message == SUCCESS_MESSAGE;
    Ok(Sendable::Success { status: success.status, body, has_stock_message })
}

impl Response {
    /// Puts another message in a written success, unless a layer has since changed its start.
    #[cfg(feature = "http-body")]
    pub(crate) fn with_stock_message_replaced(body: &[u8], message: &str) -> Option<Vec<u8>> {
        let opening = format!(r#"{{"success":true,"messageKey":"{SUCCESS_KEY}","message":"#);
        let rest = body.strip_prefix(format!(r#"{opening}"{SUCCESS_MESSAGE}""#).as_bytes())?;
        let mut replaced = opening.into_bytes();
        json::write_str(&mut replaced, message);
        replaced.extend_from_slice(rest);
        Some(replaced)
    }
}
