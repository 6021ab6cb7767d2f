//! The details of a gRPC status in JSON, as Google's APIs and gRPC gateways send them (AIP-193).

use std::time::Duration;

use crate::json::Json;
use crate::wire::retry_after::seconds;

pub(super) fn reason<'a>(details: &[&'a Json]) -> Option<&'a str> {
    member(details, "google.rpc.ErrorInfo", "reason").filter(|reason| !reason.is_empty())
}

/// Such as `1.5s`.
pub(super) fn wait(details: &[&Json]) -> Option<Duration> {
    seconds(member(details, "google.rpc.RetryInfo", "retryDelay")?.strip_suffix('s')?)
}

fn member<'a>(details: &[&'a Json], of_type: &str, name: &str) -> Option<&'a str> {
    let mut details = details.iter().filter_map(|it| it.as_object());
    let detail = details.find(|it| it.text("@type").is_some_and(|it| it.ends_with(of_type)))?;
    detail.loosely(name)?.as_str()
}
