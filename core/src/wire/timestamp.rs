use std::fmt::{self, Display};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::{host, json};

/// 9999-12-31T23:59:59Z, the last time that RFC 3339 can write.
const LAST_SECOND: u64 = 253_402_300_799;

#[derive(Clone, Debug)]
pub(crate) enum Timestamp {
    /// Whole seconds since 1970.
    Made(u64),
    /// Kept as it came, so that it is written back unchanged.
    Read(String),
}

impl Timestamp {
    pub(crate) fn now() -> Self {
        let elapsed = host::stamp().and_then(|now| now.duration_since(UNIX_EPOCH).ok());
        Self::Made(elapsed.unwrap_or_default().as_secs().min(LAST_SECOND))
    }

    /// Appends it as a JSON string.
    pub(crate) fn write(&self, json: &mut Vec<u8>) {
        json::write_str(json, &self.to_string());
    }

    pub(crate) fn time(&self) -> Option<SystemTime> {
        match self {
            Self::Made(seconds) => Some(UNIX_EPOCH + Duration::from_secs(*seconds)),
            Self::Read(text) => parse(text),
        }
    }
}

impl Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Made(seconds) => {
                humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(*seconds)).fmt(f)
            }
            Self::Read(text) => f.write_str(text),
        }
    }
}

/// Reads RFC 3339. A time with no offset is UTC.
fn parse(text: &str) -> Option<SystemTime> {
    let text = text.to_ascii_uppercase();
    let after_seconds = text.get("2026-01-02T03:04:05".len()..)?;
    let zone = after_seconds.trim_start_matches(|c: char| c == '.' || c.is_ascii_digit());
    // `humantime` knows no offsets.
    let local = humantime::parse_rfc3339_weak(&text[..text.len() - zone.len()]).ok()?;
    match zone.split_at_checked(1) {
        None | Some(("Z", "")) => Some(local),
        Some(("+", offset)) => local.checked_sub(parse_offset(offset)?),
        Some(("-", offset)) => local.checked_add(parse_offset(offset)?),
        Some(_) => None,
    }
}

/// Reads `07:00`, `0700` or `07`.
fn parse_offset(offset: &str) -> Option<Duration> {
    let two_digits = |digits: &str, limit: u64| {
        let is_number = digits.len() == 2 && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|number: &u64| is_number && *number < limit)
    };
    let (hours, rest) = offset.split_at_checked(2)?;
    let minutes = if rest.is_empty() { "00" } else { rest.strip_prefix(':').unwrap_or(rest) };
    Some(Duration::from_secs(two_digits(hours, 24)? * 3600 + two_digits(minutes, 60)? * 60))
}
