use std::fmt;
use std::marker::PhantomData;

use http::StatusCode;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};

use super::{Outcome, Response, Success};
use crate::json::{Json, Members};
use crate::problem::BUILT_IN_MEMBERS;
use crate::validation::ValidationErrors;
use crate::wire::ProblemDetails;
use crate::wire::problem_details::read_status;
use crate::wire::timestamp::Timestamp;

const MEMBERS: [&str; 9] = [
    "success",
    "messageKey",
    "message",
    "statusCode",
    "errorCode",
    "timestamp",
    "traceId",
    "data",
    "details",
];

/// A failed envelope as it was read, and the same as a problem.
#[derive(Clone, Debug)]
pub(super) struct ReceivedFailure {
    pub(super) members: Members,
    pub(super) problem: ProblemDetails,
}

impl ReceivedFailure {
    fn new(mut members: Members) -> Self {
        members.retain(|_, value| *value != Json::Null);
        let status = status_of(&members).map(|status| Json::Number(status.as_u16().into()));
        let mut pairs = Vec::new();
        if let Some(Json::Object(details)) = members.get("details") {
            pairs.extend(details.iter().filter(|(name, _)| !BUILT_IN_MEMBERS.contains(name)));
        }
        pairs.extend(members.iter().filter_map(|(name, value)| match (name, value) {
            ("success" | "timestamp", _) | ("details", Json::Object(_)) => None,
            ("message", _) => Some(("detail", value)),
            ("statusCode", _) => Some(("status", status.as_ref()?)),
            ("status", _) if status.is_some() => None,
            ("data", _) if value.read_as::<ValidationErrors>().is_ok() => Some(("errors", value)),
            _ => Some((name, value)),
        }));
        Self { problem: ProblemDetails::received(pairs), members }
    }
}

/// Other stacks write `409` as `"409"`, `"Conflict"` or `"409 CONFLICT"`.
fn status_of(members: &Members) -> Option<StatusCode> {
    let text = match members.get("statusCode")? {
        Json::String(text) => text.trim(),
        Json::Number(number) if number.is_u64() => &number.to_string(),
        other => return read_status(other),
    };
    let is_named = |status: &StatusCode| {
        let name = |phrase: &str| phrase.replace([' ', '_'], "").to_ascii_lowercase();
        status.canonical_reason().is_some_and(|phrase| name(phrase) == name(text))
    };
    let mut all = (100..600).filter_map(|status| StatusCode::from_u16(status).ok());
    text.split(' ').next()?.parse().ok().or_else(|| all.find(|it| text.len() < 40 && is_named(it)))
}

/// Other stacks write `StatusCode` for `statusCode`.
fn canonical(name: String) -> String {
    let known = MEMBERS.iter().chain(&["errors"]).find(|known| known.eq_ignore_ascii_case(&name));
    known.map_or(name, |known| (*known).to_owned())
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Response<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Envelope(PhantomData))
    }
}

struct Envelope<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Envelope<T> {
    type Value = Response<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a response envelope")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut success = None;
        let mut data = None;
        let mut pairs = Vec::new();
        while let Some(name) = map.next_key().map(|name| name.map(canonical))? {
            match name.as_str() {
                "success" if success.is_some() => return Err(Error::duplicate_field("success")),
                "success" => {
                    success = map.next_value::<Option<bool>>()?;
                    pairs.push((name, success.map_or(Json::Null, Json::Bool)));
                }
                "data" if success == Some(true) => data = Some(map.next_value::<T>()?),
                // Until `success` is known, `data` may be a `T` or the field errors.
                _ => pairs.push((name, map.next_value()?)),
            }
        }

        let members: Members = pairs.into_iter().collect();
        let status = status_of(&members);
        let is_success = success.or(status.map(|status| status.is_success()));
        let timestamp = members.text("timestamp").map(|text| Timestamp::Read(text.to_owned()));
        let outcome = if is_success.ok_or_else(|| Error::missing_field("success"))? {
            let data = data.map_or_else(|| read_data(&members), Ok)?;
            Outcome::Success(read_success(&members, status)?, data)
        } else {
            Outcome::Received(Box::new(ReceivedFailure::new(members)))
        };
        Ok(Response::at(outcome, timestamp))
    }
}

fn read_data<'de, T: Deserialize<'de>, E: Error>(members: &Members) -> Result<T, E> {
    match members.get("data") {
        Some(data) => data.read_as().map_err(|why| E::custom(format_args!("in `data`: {why}"))),
        None => Json::Null.read_as().map_err(|_| E::missing_field("data")),
    }
}

fn read_success<E: Error>(members: &Members, status: Option<StatusCode>) -> Result<Success, E> {
    // Beside `"success":true`, a number above 599 is the application's own code.
    let status = status.filter(|status| status.as_u16() < 600);
    let mut success = Success::new(status.unwrap_or(StatusCode::OK));
    if crate::problem::status::is_error(success.status) {
        let status = success.status.as_u16();
        return Err(E::custom(format_args!("`success` is true, but `statusCode` is {status}")));
    }
    if let Some(key) = members.text("messageKey") {
        success.message_key = key.to_owned().into();
    }
    if let Some(message) = members.text("message") {
        success.message = message.to_owned().into();
    }
    Ok(success)
}
