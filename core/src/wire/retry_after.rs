use std::time::Duration;

/// RFC 9110, section 10.2.3: seconds, or a date.
#[cfg(feature = "client")]
pub(crate) fn retry_after(value: &str) -> Option<Duration> {
    seconds(value).or_else(|| {
        let date = httpdate::parse_http_date(value).ok()?;
        Some(date.duration_since(crate::host::now()?).unwrap_or_default())
    })
}

/// `2`, or `1.5` as some servers write.
pub(super) fn seconds(text: &str) -> Option<Duration> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let is_digits = |it: &str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit());
    if !(is_digits(whole) && is_digits(fraction)) {
        return None;
    }
    Some(Duration::new(whole.parse().ok()?, format!("{fraction:0<9.9}").parse().ok()?))
}
