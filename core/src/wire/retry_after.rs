use std::time::{Duration, SystemTime};

/// RFC 9110, section 10.2.3: seconds, or a date.
pub(crate) fn retry_after(value: &str) -> Option<Duration> {
    if value.bytes().all(|byte| byte.is_ascii_digit()) {
        return value.parse().ok().map(Duration::from_secs);
    }
    let date = httpdate::parse_http_date(value).ok()?;
    Some(date.duration_since(SystemTime::now()).unwrap_or_default())
}
