//! The clock and random numbers, which `std` does not have on `wasm32-unknown-unknown`.

use std::cell::Cell;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub(crate) use source::now;

thread_local! {
    /// The live guards of tests that want the same responses on every run.
    pub(crate) static PINS: Cell<usize> = const { Cell::new(0) };
}

/// The time to write in a response.
pub(crate) fn stamp() -> Option<SystemTime> {
    const YEAR_2000: Duration = Duration::from_secs(946_684_800);
    if PINS.get() > 0 { Some(UNIX_EPOCH + YEAR_2000) } else { now() }
}

pub(crate) fn random() -> u64 {
    if PINS.get() > 0 { 0x1111_1111_1111_1111 } else { source::random() }
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod source {
    use std::time::SystemTime;

    pub(crate) fn now() -> Option<SystemTime> {
        Some(SystemTime::now())
    }

    pub(crate) fn random() -> u64 {
        fastrand::u64(..)
    }
}

#[cfg(all(target_family = "wasm", target_os = "unknown", feature = "js"))]
mod source {
    use std::time::{Duration, SystemTime, UNIX_EPOCH};

    pub(crate) fn now() -> Option<SystemTime> {
        UNIX_EPOCH.checked_add(Duration::from_millis(js_sys::Date::now() as u64))
    }

    pub(crate) fn random() -> u64 {
        let half = || (js_sys::Math::random() * 2f64.powi(32)) as u64;
        half() << 32 | half()
    }
}

/// A module that links `js-sys` cannot be loaded by a host with no JavaScript, so that is a choice.
#[cfg(all(target_family = "wasm", target_os = "unknown", not(feature = "js")))]
mod source {
    use std::sync::Once;
    use std::time::SystemTime;

    pub(crate) fn now() -> Option<SystemTime> {
        warn();
        None
    }

    pub(crate) fn random() -> u64 {
        warn();
        fastrand::u64(..)
    }

    fn warn() {
        static WARNED: Once = Once::new();
        let fault = "this target has no clock or random numbers; turn on the feature `js`";
        WARNED.call_once(|| crate::guard::log_fault(fault));
    }
}
