//! Reads what was sent into the fields of a variant.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use http::StatusCode;
use serde::de::DeserializeOwned;

use super::{DecodeError, Source};
use crate::json::{Json, Members};
use crate::problem::FREE_IN_OWN_BODY;
use crate::validation::ValidationErrors;
use crate::wire::RemoteError;

/// What was sent for one variant.
#[doc(hidden)]
#[derive(Debug)]
pub struct Sent<'a> {
    pub(super) source: &'a Source<'a>,
    /// Its extensions, and the object that has them.
    pub(super) names: &'static [&'static str],
    pub(super) members: &'a Members,
}

impl Sent<'_> {
    /// A `null` is never sent, so a missing member is one.
    pub fn extension<T: DeserializeOwned>(&self, name: &'static str) -> Result<T, DecodeError> {
        if self.source.own_body.is_none() && FREE_IN_OWN_BODY.contains(&name) {
            return Err(
                self.error(name, "has a built-in member's name, so only an own body sends it")
            );
        }
        match self.member(name) {
            Some(value) => {
                read(value, self.remote().is_grpc()).map_err(|why| self.misfit(name, why))
            }
            None => {
                self.check_whole(name)?;
                Json::Null.read_as().map_err(|_| self.missing(name))
            }
        }
    }

    pub fn header<T: FromStr>(&self, name: &'static str) -> Result<T, DecodeError> {
        let text = self.remote().header(name).ok_or_else(|| self.missing(name))?;
        let why = || format!("{text:?} is no `{}`", std::any::type_name::<T>());
        text.parse().map_err(|_| self.misfit(name, why()))
    }

    pub fn has_header(&self, name: &'static str) -> Result<bool, DecodeError> {
        match self.remote().header(name) {
            Some(_) => Ok(true),
            None => self.check_whole(name).map(|()| false),
        }
    }

    pub fn wait(&self, name: &'static str) -> Result<Duration, DecodeError> {
        let read = self.remote().retry_after().filter(|_| name == "retry-after");
        read.map_or_else(|| self.header(name).map(Duration::from_secs), Ok)
    }

    pub fn status(&self) -> Result<StatusCode, DecodeError> {
        match self.remote().is_grpc() {
            true => Err(self.error("status", "is not sent over gRPC")),
            false => Ok(self.remote().status()),
        }
    }

    pub fn errors(&self) -> ValidationErrors {
        self.source.field_errors(self).unwrap_or_default()
    }

    pub(super) fn remote(&self) -> &RemoteError {
        self.source.remote
    }

    fn member(&self, name: &str) -> Option<&Json> {
        #[cfg(feature = "tonic")]
        if self.remote().is_grpc() {
            return self.remote().metadata(name);
        }
        match self.source.own_body {
            Some(_) => self.members.loosely(name),
            None => self.members.get(name),
        }
    }

    /// What did not fit in gRPC's trailers must not be taken for `None`.
    #[cfg_attr(not(feature = "tonic"), expect(unused_variables))]
    fn check_whole(&self, name: &'static str) -> Result<(), DecodeError> {
        #[cfg(feature = "tonic")]
        if self.remote().has_omitted_entries() {
            return Err(self.error(name, "is missing from a gRPC status that was cut short"));
        }
        Ok(())
    }

    fn missing(&self, name: &'static str) -> DecodeError {
        self.error(name, "is missing")
    }

    fn misfit(&self, name: &'static str, why: impl Display) -> DecodeError {
        self.error(name, format_args!("does not fit: {why}"))
    }

    fn error(&self, name: &'static str, why: impl Display) -> DecodeError {
        DecodeError::of_member(name, self.source.code(), why)
    }
}

/// gRPC sends text as it is and all else as JSON in a string, and a gateway relays those strings.
/// So the field's type decides. One that takes either gets text, unless gRPC sent a list or a map.
fn read<T: DeserializeOwned>(value: &Json, is_grpc: bool) -> serde_json::Result<T> {
    let Some(text) = value.as_str() else { return value.read_as() };
    let inside = || {
        let is_json = !text.trim_start().starts_with(['"', 'n']);
        is_json.then(|| serde_json::from_str(text).ok()).flatten()
    };
    if is_grpc && text.starts_with(['[', '{']) {
        return inside().map_or_else(|| value.read_as(), Ok);
    }
    value.read_as().or_else(|why| inside().ok_or(why))
}
