use bytes::Bytes;
use http::StatusCode;
use http::header::CONTENT_TYPE;
use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use super::{Outcome, Response, SUCCESS_KEY, SUCCESS_MESSAGE, Success, can_carry_success};
use crate::error::AppError;
use crate::guard::log_fault;
use crate::json::{self, Members};
use crate::wire::marks::{FailedEnvelope, SuccessfulEnvelope, Unwritable};
use crate::wire::timestamp::Timestamp;
use crate::wire::{Format, RemoteError, View, Written};

impl<T: Serialize> Serialize for Response<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let timestamp = self.timestamp.as_ref();
        match &self.outcome {
            Outcome::Success(success, data) => {
                let data = Some(data).filter(|data| !json::is_null(data));
                SuccessBody { success, timestamp, data }.serialize(serializer)
            }
            Outcome::Failure(error) => {
                let written = write_failure(error, timestamp);
                written.faults.iter().for_each(|fault| log_fault(fault));
                Members::parse(&written.body).map_err(S::Error::custom)?.serialize(serializer)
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

/// The response, with its status, content type and headers. Data that fails to serialize gives a
/// clean 500.
impl<T: Serialize> From<Response<T>> for http::Response<Bytes> {
    fn from(response: Response<T>) -> Self {
        let (error, timestamp, is_unwritable) = match response.outcome {
            Outcome::Success(success, data) => {
                match success_response(success, response.timestamp.as_ref(), &data) {
                    Ok(response) => return response,
                    Err(why) => (Unwritable::error::<T>(&why), None, true),
                }
            }
            Outcome::Failure(error) => (error, response.timestamp, false),
            Outcome::Received(failure) => (RemoteError::from(failure.problem).into(), None, false),
        };
        let mut response = write_failure(&error, timestamp.as_ref()).into_response(error);
        response.extensions_mut().insert(FailedEnvelope);
        if is_unwritable {
            response.extensions_mut().insert(Unwritable);
        }
        response
    }
}

fn write_failure(error: &AppError, timestamp: Option<&Timestamp>) -> Written {
    let mut view = View::of(&**error);
    view.timestamp = timestamp;
    view.write(Format::Envelope)
}

fn success_response<T: Serialize>(
    mut success: Success,
    timestamp: Option<&Timestamp>,
    data: &T,
) -> Result<http::Response<Bytes>, String> {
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

    let is_stock = success.message_key == SUCCESS_KEY && success.message == SUCCESS_MESSAGE;
    let mut response = http::Response::new(Bytes::from(body));
    *response.status_mut() = success.status;
    response.headers_mut().insert(CONTENT_TYPE, Format::Envelope.header_value());
    response.extensions_mut().insert(SuccessfulEnvelope { is_stock });
    Ok(response)
}
